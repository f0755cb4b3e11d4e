from random import Random

import numpy as np
import pytest
from scipy.optimize import linprog
from small_books import awards_kw, awards_mw, bid, random_bids, sales, shuffled

from lonja.markets import Book, Link, Rules, clear, settle
from lonja.markets.joint import Reserve, Room, clear_jointly
from lonja.ontology import Bid, Step

UNITS = "ABCD"
ZONES = {"A": "N", "B": "N", "X": "N", "C": "S", "D": "S", "Y": "S"}


def price(clearing):
    return clearing.prices[0].price_cents


@pytest.mark.parametrize("inelastic", [True, False])
def test_energy_and_two_reserves_share_capacity(inelastic):
    energy = Book.of([*sales(A="100@50", B="110@60"), bid("load", "buy", "195@3000")])
    fast, regulation = Book.of(sales(A="10@35", B="15@20")), Book.of(sales(B="15@30"))
    dispatch, [(held_fast, _), (held_regulation, paid)] = clear_jointly(
        energy,
        [Reserve(fast, {1: 10_000}), Reserve(regulation, {1: 10_000})],
        {("A", 1): Room(110_000), ("B", 1): Room(110_000)},
        inelastic=inelastic,
    )
    assert awards_mw(energy, dispatch) == {"A": 100, "B": 95, "load": -195}
    assert awards_mw(fast, held_fast) == {"A": 5, "B": 5}
    assert awards_mw(regulation, held_regulation) == {"B": 10}
    assert [price(dispatch), price(held_fast), price(held_regulation)] == [7500, 3500, 4500]
    assert paid.amount_cents.tolist() == [45_000]


@pytest.mark.parametrize(
    ("footroom_kw", "output", "price_cents"), [(0, 10, 1200), (10_000, 0, 200)]
)
def test_downward_reserve_needs_output(footroom_kw, output, price_cents):
    energy = Book.of([*sales(A="100@50", B="100@60"), bid("load", "buy", "50@0")])
    dispatch, [(held, _)] = clear_jointly(
        energy,
        [(Book.of(sales(B="20@2")), {1: 10_000}, "down")],
        {("B", 1): Room(100_000, footroom_kw)},
        inelastic=True,
    )
    assert awards_mw(energy, dispatch)["B"] == output
    assert (price(dispatch), price(held)) == (5000, price_cents)


@pytest.mark.parametrize(("load", "shortfalls"), [(95, [0, 5000]), (120, [20_000, 10_000])])
def test_inelastic_demand_is_met_before_reserve(load, shortfalls):
    dispatch, [(held, _)] = clear_jointly(
        Book.of([*sales(A="100@50"), bid("load", "buy", f"{load}@0")]),
        [Reserve(Book.of(sales(A="50@5")), {1: 10_000})],
        {("A", 1): Room(100_000)},
        inelastic=True,
    )
    assert [at.prices[0].shortfall_kw for at in (dispatch, held)] == shortfalls


@pytest.mark.parametrize(
    ("ties", "expected"), [("pro-rata", [20, 50, 50]), ("first-come", [20, 100, 0])]
)
def test_ties_are_shared_within_each_units_limit(ties, expected):
    energy = Book.of([*sales(A="100@30", B="100@30", C="100@30"), bid("load", "buy", "120@99")])
    reserve = Reserve(Book.of(sales(A="80@1")), {1: 80_000})
    dispatch, _ = clear_jointly(energy, [reserve], {("A", 1): Room(100_000)}, Rules(ties))
    assert (dispatch.accepted_kw[:3] / 1000).tolist() == expected


def test_a_full_link_splits_the_price():
    bids = [*sales(A="1000@100", C="1000@50"), bid("X", "buy", "1000@0"), bid("Y", "buy", "200@0")]
    energy, links = Book.of(bids, ZONES), (Link("N", "S", 1, 500_000, 500_000),)
    dispatch, _ = clear_jointly(energy, [], {}, Rules(links=links), inelastic=True)
    assert [at.price_cents for at in dispatch.prices] == [10_000, 5000]
    assert dispatch.flows[0].flow_kw == -500_000
    assert settle(energy, dispatch).rent_cents == 2_500_000


def test_nothing_offered_is_a_shortfall():
    dispatch, [(held, trades)] = clear_jointly(Book.of([]), [Reserve(Book.of([]), {1: 7})], {})
    assert (dispatch.prices, len(trades.bid)) == ((), 0)
    assert (price(held), held.prices[0].shortfall_kw) == (None, 7)


def test_conditions_are_refused():
    energy = Book.of([Bid("A", "sell", (Step(1, 100, 10, indivisible=True),))])
    with pytest.raises(ValueError, match="conditions"):
        clear_jointly(energy, [], {})


@pytest.mark.parametrize("pool", ["symmetric", "asymmetric"])
@pytest.mark.parametrize("price_rule", ["lowest", "midpoint"])
def test_without_reserve_it_is_the_pool(pool, price_rule):
    for random in map(Random, range(15)):
        book = Book.of(random_bids(random, UNITS, "sell", 2) + random_bids(random, "XY", "buy", 2))
        rules = Rules(price_rule=price_rule)
        dispatch, _ = clear_jointly(book, [], {}, rules, inelastic=pool == "asymmetric")
        assert dispatch.prices == clear(book, rules, pool).prices


def random_market(random):
    bids = random_bids(random, UNITS, "sell") + random_bids(random, "XY", "buy", prices=(2, 9))
    offers = [random_bids(random, UNITS, "sell", prices=(0, 4)) for _ in range(3)]
    needs = [random.randint(0, 9) for _ in offers]
    room = {(unit, 1): Room(random.randint(0, 14), random.randint(0, 3)) for unit in UNITS}
    links = (Link("N", "S", 1, random.randint(0, 5), random.randint(0, 5)),)
    return [bids, *offers], needs, room, Rules(links=links if random.random() < 0.5 else ())


def cleared(markets, needs, room, rules, inelastic):
    books = [Book.of(bids, ZONES) for bids in markets]
    reserves = zip(books[1:], [{1: need} for need in needs], ["up", "up", "down"], strict=True)
    dispatch, held = clear_jointly(books[0], list(reserves), room, rules, inelastic)
    return books, [dispatch, *(clearing for clearing, _ in held)]


def best_profit(steps, room):
    """The most that a unit could earn from its (market, margin, power) steps."""
    markets, margins, powers = map(np.array, zip(*steps, strict=True))
    limits = [markets < 3, (markets == 3) * 1 - (markets == 0)]
    return -linprog(-margins, limits, room, bounds=[(0, power) for power in powers]).fun


@pytest.mark.parametrize("seed", range(60))
def test_limits_hold_and_nobody_would_choose_otherwise_at_the_prices(seed):
    """With balanced markets, this proves that the awards are optimal and the prices their duals."""
    markets, needs, room, rules = random_market(Random(seed))
    books, clearings = cleared(markets, needs, room, rules, inelastic=seed % 2 == 1)
    energy, fast, slow, down = map(awards_kw, books, clearings)
    assert sum(energy.values()) == 0
    for link, flow_kw in clearings[0].flows:
        assert (
            -link.backward_kw <= flow_kw == sum(energy[unit] for unit in "ABX") <= link.forward_kw
        )
    for need, held in zip(needs, clearings[1:], strict=True):
        assert held.accepted_kw.sum() + sum(at.shortfall_kw for at in held.prices) == need
    for unit in UNITS:
        assert energy[unit] + fast[unit] + slow[unit] <= room[unit, 1].headroom_kw
        assert down[unit] - energy[unit] <= room[unit, 1].footroom_kw
        steps, earned = [], 0
        for market, (book, clearing) in enumerate(zip(books, clearings, strict=True)):
            paid = {at.zone: at.price_cents for at in clearing.prices}.get(ZONES[unit])
            for row in np.flatnonzero(book.bid == UNITS.index(unit)):
                assert 0 <= clearing.accepted_kw[row] <= book.power_kw[row] * (paid is not None)
                if paid is not None:
                    steps.append((market, paid - book.price_cents[row], book.power_kw[row]))
                    earned += steps[-1][1] * clearing.accepted_kw[row]
        if steps:
            assert earned == pytest.approx(best_profit(steps, room[unit, 1]))


@pytest.mark.parametrize("seed", range(20))
def test_row_order_changes_nothing(seed):
    random = Random(seed)
    markets, *rest = random_market(random)
    books, first = cleared(markets, *rest, inelastic=False)
    others, second = cleared([shuffled(random, bids) for bids in markets], *rest, inelastic=False)
    assert list(map(awards_kw, books, first)) == list(map(awards_kw, others, second))
    assert [at.prices for at in first] == [at.prices for at in second]


def test_an_optimum_in_half_kilowatts_is_rounded_within_the_limits():
    """At best A, B and C give half a kilowatt each, and hold the other half as reserve."""

    def book(**prices):
        side = {"X": "buy", "Y": "buy"}
        bids = [Bid(unit, side.get(unit, "sell"), (Step(1, at, 1),)) for unit, at in prices.items()]
        return Book.of(bids, ZONES)

    energy, up, down = book(A=0, B=900, C=200, D=100, X=0, Y=0), book(A=0, C=0), book(B=0, C=0)
    dispatch, held = clear_jointly(
        energy,
        [Reserve(up, {1: 1}), Reserve(down, {1: 1}, "down")],
        {(unit, 1): Room(1) for unit in "ABC"},
        Rules(links=(Link("N", "S", 1, 0, 0),)),
        inelastic=True,
    )
    assert awards_kw(energy, dispatch) == {"A": 0, "B": 1, "C": 0, "D": 1, "X": -1, "Y": -1}
    assert [clearing.accepted_kw.sum() for clearing, _ in held] == [1, 1]
    assert awards_kw(down, held[1][0]) == {"B": 1, "C": 0}
