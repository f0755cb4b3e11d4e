from random import Random

import numpy as np
import pytest
from scipy.optimize import linprog
from small_books import awards_kw, awards_mw, bid, random_bids, sales, shuffled

from lonja.markets import Book, Rules, clear, settle
from lonja.ontology import Bid, Step
from lonja.ontology.concept import MAX_PERIODS, MAX_POWER_KW, MAX_PRICE_CENTS

LADDERS = {"A": "20@50 20@60 5@100", "B": "50@50 30@55 10@80"}


def pool(sellers, purchase):
    return Book.of([*sales(**sellers), bid("load", "buy", purchase)])


@pytest.mark.parametrize(
    ("kind", "sellers", "purchase", "sold", "price_cents"),
    [
        ("asymmetric", LADDERS, "115@0", [35, 80], 6000),
        ("asymmetric", LADDERS, "120@0", [40, 80], 6000),
        ("asymmetric", LADDERS, "35@0", [10, 25], 5000),
        (
            "symmetric",
            {"A": "200@50", "B": "230@60", "C": "300@100"},
            "400@3000",
            [200, 200, 0],
            6000,
        ),
        ("symmetric", {"A": "100@20"}, "150@50", [100], 5000),
        ("symmetric", {"A": "0.3@10 5@1000"}, "0.1@3000 0.2@3000", [0.3], 1000),
        ("symmetric", {"A": "2@6"}, "2@5", [0], None),
        ("symmetric", {"A": "10@20 0@500"}, "5@100", [5], 2000),
        ("symmetric", {"A": "10@-20 10@-5"}, "15@100", [15], -500),
        ("symmetric", {"A": "100@30", "B": "100@30"}, "100@100", [50, 50], 3000),
        ("symmetric", {"A": "10@20", "B": "10@90"}, "5@100", [5, 0], 2000),
    ],
)
def test_pools_with_known_answers(kind, sellers, purchase, sold, price_cents):
    book = pool(sellers, purchase)
    clearing = clear(book, pool=kind)
    assert list(awards_mw(book, clearing).values()) == [*sold, -sum(sold)]
    assert [at.price_cents for at in clearing.prices] == [price_cents]


@pytest.mark.parametrize(
    ("rules", "price_cents"),
    [
        (Rules(), 6000),
        (Rules(price_rule="midpoint"), 7000),
        (Rules(price_rule="reference", references={1: 8000}), 8000),
        (Rules(price_rule="reference", references={1: 8001}), 7000),
        (Rules(price_rule="reference"), 7000),
    ],
)
def test_the_price_rule_picks_in_the_interval(rules, price_cents):
    (at,) = clear(pool(LADDERS, "120@0"), rules, "asymmetric").prices
    assert (at.price_cents, at.low_cents, at.high_cents) == (price_cents, 6000, 8000)


def test_first_come_fills_tied_steps_in_their_order():
    book = pool({"C": "60@30", "A": "60@30", "B": "60@30"}, "100@100")
    assert clear(book, Rules("first-come")).accepted_kw.tolist() == [60_000, 40_000, 0, 100_000]


@pytest.mark.parametrize("ties", ["pro-rata", "first-come"])
def test_buyers_share_a_shortage_pro_rata(ties):
    book = Book.of([*sales(A="30@20 30@90"), bid("X", "buy", "80@0"), bid("Y", "buy", "40@500")])
    clearing = clear(book, Rules(ties), "asymmetric")
    assert awards_mw(book, clearing) == {"A": 60, "X": -40, "Y": -20}
    assert (clearing.prices[0].price_cents, clearing.prices[0].shortfall_kw) == (9000, 60_000)


def test_an_empty_book_has_no_prices():
    assert clear(Book.of([])).prices == ()


def test_the_largest_steps_stay_exact():
    step = Step(MAX_PERIODS, MAX_PRICE_CENTS, MAX_POWER_KW)
    sellers = [Bid(f"S{number}", "sell", (step,)) for number in range(3)]
    book = Book.of([*sellers, Bid("load", "buy", (step, step))])
    clearing = clear(book)
    assert clearing.accepted_kw[:3].tolist() == [6_666_666_667, 6_666_666_667, 6_666_666_666]
    assert settle(book, clearing).amount_cents[-1] == -2 * 10**15


def random_pool(random):
    return random_bids(random, "ABCD", "sell", 2) + random_bids(random, "XYZ", "buy", 2)


def optimum(price, power, sign):
    """Least cost, then most volume, and the lowest and highest price that are dual optima."""
    cost, bounds = sign * price, [(0, most) for most in power]
    best = round(linprog(cost, A_eq=[sign], b_eq=[0], bounds=bounds).fun)
    volume = round(-linprog(-1 * (sign > 0), [cost], [best], [sign], [0], bounds).fun)
    # The dual's variables are the price and each step's surplus a kilowatt.
    surplus = np.vstack([np.column_stack([sign, -np.eye(len(sign))]), [0, *power]])
    free, only_price = [(None, None)] + [(0, None)] * len(sign), np.eye(len(sign) + 1)[0]
    if not volume:
        return best, 0, None, None
    low, high = (linprog(way * only_price, surplus, [*cost, -best], bounds=free) for way in (1, -1))
    return best, volume, round(low.x[0]), round(high.x[0])


@pytest.mark.parametrize("seed", range(60))
def test_welfare_volume_and_prices_agree_with_a_linear_programme(seed):
    book = Book.of(random_pool(Random(seed)))
    clearing = clear(book, Rules(["pro-rata", "first-come"][seed % 2]))
    for at in clearing.prices:
        rows = book.period == at.period
        price, sign = book.price_cents[rows], np.where(book.sells[rows], 1, -1)
        cost = (sign * price) @ clearing.accepted_kw[rows]
        expected = optimum(price, book.power_kw[rows], sign)
        assert (cost, at.sold_kw, at.low_cents, at.high_cents) == expected


@pytest.mark.parametrize("seed", range(40))
def test_the_asymmetric_pool_buys_at_least_cost(seed):
    book = Book.of(random_pool(Random(seed)))
    clearing = clear(book, pool="asymmetric")
    for at in clearing.prices:
        rows = (book.period == at.period) & book.sells
        price, power, sold = book.price_cents[rows], book.power_kw[rows], clearing.accepted_kw[rows]
        demand = book.power_kw[(book.period == at.period) & ~book.sells].sum()
        assert (at.sold_kw, at.sold_kw + at.shortfall_kw) == (min(demand, power.sum()), demand)
        if at.sold_kw:
            bounds = [(0, most) for most in power]
            best = linprog(price, A_eq=[np.ones(len(price))], b_eq=[at.sold_kw], bounds=bounds)
            assert price @ sold == round(best.fun)
            assert at.price_cents == price[sold > 0].max()


@pytest.mark.parametrize("kind", ["symmetric", "asymmetric"])
def test_energy_balances_and_row_order_changes_nothing(kind):
    for random in map(Random, range(150)):
        bids = random_pool(random)
        book, other = Book.of(bids), Book.of(shuffled(random, bids))
        first, second = clear(book, pool=kind), clear(other, pool=kind)
        assert first.prices == second.prices
        assert ((first.accepted_kw >= 0) & (first.accepted_kw <= book.power_kw)).all()
        for period in (1, 2):
            assert sum(awards_kw(book, first, period).values()) == 0
            assert awards_kw(book, first, period) == awards_kw(other, second, period)
        assert np.array_equal(settle(book, first)[1:], settle(other, second)[1:])
