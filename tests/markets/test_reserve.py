from itertools import combinations
from random import Random

import pytest
from small_books import awards_kw, awards_mw, bid, random_bids, sales, shuffled

from lonja.markets import Book
from lonja.markets.reserve import ReserveRules, clear_reserve
from lonja.ontology import Bid, Step


def quotes(clearing):
    return [(at.price_cents, at.low_cents, at.high_cents) for at in clearing.prices]


@pytest.mark.parametrize(
    ("pricing", "quote", "amounts"),
    [
        ("uniform", (4000, 4000, 9000), [30_000, 10_000, 0]),
        ("pay-as-bid", (2000, 1000, 4000), [10_000, 10_000, 0]),
    ],
)
def test_pricing_of_a_quarter_hour(pricing, quote, amounts):
    book = Book.of(sales(A="20@10 10@20", B="10@40", C="10@90"))
    clearing, trades = clear_reserve(book, {1: 40_000}, ReserveRules(pricing, period_minutes=15))
    assert quotes(clearing) == [quote]
    assert trades.amount_cents.tolist() == amounts


def test_zones_share_one_auction_and_its_shortfall_is_reported_once():
    book = Book.of(sales(A=["10@5", "", "9@1"], B="10@7"), {"A": "ES", "B": "PT"})
    clearing, trades = clear_reserve(book, {1: 25_000, 2: 3000})
    found = [(*at[:3], at.sold_kw, at.shortfall_kw) for at in clearing.prices]
    assert found == [
        (1, "ES", 700, 10_000, 5000),
        (1, "PT", 700, 10_000, 0),
        (2, "ES", None, 0, 3000),
        (2, "PT", None, 0, 0),
    ]
    assert trades.amount_cents.tolist() == [7000, 0, 7000]


@pytest.mark.parametrize("rules", [ReserveRules(), ReserveRules("pay-as-bid", 2, 5)])
def test_an_auction_without_offers_has_no_price(rules):
    clearing, trades = clear_reserve(Book.of([]), {1: 5, 2: 5}, rules)
    assert [(at.price_cents, at.shortfall_kw) for at in clearing.prices] == [(None, 5)] * 2
    assert len(trades.bid) == 0


def test_a_product_takes_what_is_offered_throughout_at_its_mean_price():
    book = Book.of(sales(A=["10@10", "4@20.01 2@90", "10@1"], B=["10@30"] * 3, C=["10@0"]))
    clearing, _ = clear_reserve(book, {1: 2000, 2: 9000, 3: 1000}, ReserveRules(product_periods=2))
    awards = [list(awards_mw(book, clearing, period).values()) for period in (1, 2, 3)]
    assert awards == [[4, 5, 0], [4, 5, 0], [1, 0, 0]]
    assert [at.price_cents for at in clearing.prices] == [3000, 3000, 100]
    clearing, _ = clear_reserve(book, {1: 1, 2: 1}, ReserveRules(product_periods=2))
    assert clearing.prices[0].price_cents == 1501


@pytest.mark.parametrize(
    ("offers", "need", "expected"),
    [
        ({"A": "20@10", "B": "50@20"}, 30, [15, 15]),
        ({"A": "14@1", "B": "50@20"}, 30, [0, 30]),
        ({"A": "50@10", "B": "50@20"}, 5, [15, 0]),
        ({"A": "15@1", "B": "15@1", "C": "50@100"}, 20, [15, 15, 0]),
        ({"A": "50@-3", "B": "50@-2", "C": "50@-1"}, 20, [20, 0, 0]),
        ({"A": "14@1", "B": "20@2"}, 90, [0, 20]),
        ({"A": "14@1"}, 5, [0]),
    ],
)
def test_minimum_awards_of_15_mw(offers, need, expected):
    book = Book.of(sales(**offers))
    clearing, _ = clear_reserve(book, {1: need * 1000}, ReserveRules(minimum_award_kw=15_000))
    assert list(awards_mw(book, clearing).values()) == expected
    assert clearing.prices[0].shortfall_kw == max(0, need - sum(expected)) * 1000


@pytest.mark.parametrize(("ties", "winner"), [("pro-rata", "A"), ("first-come", "C")])
def test_of_equal_offers_too_small_to_share_the_first_wins(ties, winner):
    book = Book.of(sales(C="20@5", A="20@5 0@1", B="20@5", D="1@1"))
    clearing, _ = clear_reserve(book, {1: 16_000}, ReserveRules("uniform", 1, 15_000, ties))
    assert awards_mw(book, clearing)[winner] == 16


def least_cost(bids, periods, need, minimum):
    """The volume covered and its cost, by trying every set of winners a kilowatt at a time."""
    ladders = []
    for one in bids:
        by_period = [
            sorted(s.price_cents for s in one.steps if s.period == at for _ in range(s.power_kw))
            for at in range(1, periods + 1)
        ]
        ladders.append([sum(prices) for prices in zip(*by_period, strict=False)])
    ladders = [ladder for ladder in ladders if len(ladder) >= minimum]
    covered, costs = min(need, sum(map(len, ladders))), []
    for count in range(len(ladders) + 1):
        for winners in combinations(ladders, count):
            above = sorted(price for ladder in winners for price in ladder[minimum:])
            if len(above) >= (rest := max(0, covered - count * minimum)):
                costs.append(sum(sum(ladder[:minimum]) for ladder in winners) + sum(above[:rest]))
    return covered, min(costs)


@pytest.mark.parametrize("seed", range(120))
def test_awards_are_the_cheapest_that_the_rules_allow_in_any_row_order(seed):
    random, periods = Random(seed), 1 + seed % 2
    bids = random_bids(random, "ABCDE", "sell", periods, prices=(0, 6))
    need, minimum = random.randint(0, 20), random.randint(0, 6)
    requirement = {1: need} if periods == 1 else {1: need // 2, 2: need}
    book, other = Book.of(bids), Book.of(shuffled(random, bids))
    rules = ReserveRules("uniform", periods, minimum)
    clearing, _ = clear_reserve(book, requirement, rules)
    awards = awards_kw(book, clearing)
    assert awards == awards_kw(book, clearing, periods)
    assert awards == awards_kw(other, clear_reserve(other, requirement, rules)[0])
    assert not any(0 < award < minimum for award in awards.values())
    found = min(need, sum(awards.values())), book.price_cents @ clearing.accepted_kw
    assert found == least_cost(bids, periods, need, minimum)


@pytest.mark.parametrize(
    ("offer", "need", "message"),
    [
        (bid("A", "buy", "1@1"), 1, "sales"),
        (Bid("A", "sell", (Step(1, 1, 9, indivisible=True),)), 1, "conditions"),
        (bid("A", "sell", "1@1"), -1, "negative"),
    ],
)
def test_what_the_auction_cannot_clear_is_refused(offer, need, message):
    with pytest.raises(ValueError, match=message):
        clear_reserve(Book.of([offer]), {1: need})


@pytest.mark.parametrize("seed", range(10))
def test_a_minimum_award_keeps_first_come_order_among_equal_prices(seed):
    dice = Random(seed)
    sizes = [dice.randint(20, 90) for _ in range(8)]
    offers = {"tiny": "3@1", **{f"u{9 - n}": f"{size}@10" for n, size in enumerate(sizes)}}
    rules = ReserveRules(minimum_award_kw=15_000, ties="first-come")
    clearing, _ = clear_reserve(Book.of(sales(**offers)), {1: sum(sizes[:3]) * 1000}, rules)
    assert (clearing.accepted_kw // 1000).tolist() == [0, *sizes[:3], 0, 0, 0, 0, 0]
