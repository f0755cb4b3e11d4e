import subprocess
import sys

import pytest
from complex_books import awards_by_bid

from lonja.markets import Book, Link, Rules, clear, settle
from lonja.markets.complex.checks import fault_in
from lonja.ontology.bids import (
    Bid,
    Block,
    Conditions,
    LoadGradient,
    MinimumIncome,
    ScalableOrder,
    Step,
)


def step(mw, euros, period=1, **more):
    return Step(period, euros * 100, mw * 1000, **more)


def sell(unit, *steps, name="", **conditions):
    return Bid(unit, "sell", steps, name, Conditions(**conditions) if conditions else None)


def buy(unit, *steps, name="", **conditions):
    return Bid(unit, "buy", steps, name, Conditions(**conditions) if conditions else None)


def market_at(*prices):
    """A market so deep that a few hundred MW leave its prices where they are."""
    periods = range(1, len(prices) + 1)
    offers = [step(1000, price, period) for period, price in zip(periods, prices, strict=True)]
    return [sell("M", *offers), buy("D", *(step(500, 3000, period) for period in periods))]


def run(bids, zones=None, pool="symmetric", **rules):
    """MW by bid and step, prices in euros, and reasons by bid."""
    book = Book.of(bids, zones)
    clearing = clear(book, Rules(**rules), pool)
    awards = [[kw / 1000 for kw in award] for award in awards_by_bid(book, clearing)]
    prices = [at.price_cents and at.price_cents / 100 for at in clearing.prices]
    return awards, prices, dict(clearing.removals)


def test_a_minimum_that_would_lose_money_is_rejected():
    x = sell("X", step(12, 40, minimum_kw=11_000))
    awards, prices, why = run([x, sell("Y", step(13, 100)), buy("D", step(10, 300), step(14, 10))])
    assert (awards, prices) == ([[0], [10], [10, 0]], [100])
    assert why == {0: "minimum volume: if accepted, it would lose 330.00 EUR"}


@pytest.mark.parametrize(("first", "accepted"), [(41, 100), (39, 0)])
def test_a_block_trades_if_its_mean_price_is_met(first, accepted):
    block = sell("B", step(100, 45, 1), step(100, 45, 2), block=Block())
    others = sell(
        "S", step(1000, 100, 1), step(1000, first, 1), step(1000, 100, 2), step(1000, 50, 2)
    )
    awards, prices, why = run([block, others, buy("D", step(1000, 3000, 1), step(1000, 3000, 2))])
    assert (awards[0], prices) == ([accepted] * 2, [first, 50])
    assert why == (
        {} if accepted else {0: "block: at the clearing prices it would lose 100.00 EUR"}
    )


@pytest.mark.parametrize(
    ("parent", "child", "expected"), [(120, 75, [100, 100]), (130, 75, [0, 0]), (90, 120, [100, 0])]
)
def test_a_child_may_carry_its_parent_but_not_the_reverse(parent, child, expected):
    family = [
        sell("B", step(100, parent), name="p", block=Block()),
        sell("B", step(100, child), name="c", block=Block(parent="p")),
    ]
    awards, prices, why = run(family + market_at(100))
    assert (awards[0] + awards[1], prices) == (expected, [100])
    assert set(why) == {bid for bid in (0, 1) if not expected[bid]}


@pytest.mark.parametrize("minutes", [60, 15])
@pytest.mark.parametrize(("fixed", "expected"), [(7000, [100, 0, 100]), (8001, [0, 0, 0])])
def test_a_scalable_order_must_earn_its_fixed_term(fixed, expected, minutes):
    steps = [step(100, 50, period) for period in (1, 2, 3)]
    order = sell("S", *steps, scalable=ScalableOrder(fixed * 100 * minutes // 60))
    awards, prices, _ = run([order, *market_at(90, 30, 90)], period_minutes=minutes)
    assert (awards[0], prices) == (expected, [90, 30, 90])


def test_an_exclusive_group_gives_its_best_block_and_a_flexible_block_its_best_period():
    bids = [
        sell("E", step(100, 40, 1), name="early", block=Block(exclusive_group="g")),
        sell("E", step(100, 40, 2), name="late", block=Block(exclusive_group="g")),
        buy("F", *(step(50, 95, period) for period in (1, 2, 3)), block=Block(flexible=True)),
    ]
    awards, _, why = run(bids + market_at(60, 90, 50))
    assert awards[:3] == [[0], [100], [0, 0, 50]]
    assert why == {0: "exclusive group: 'late' trades instead"}


@pytest.mark.parametrize(
    ("permille", "expected", "price"), [(500, [60, 30], 40), (700, [0, 0], 100)]
)
def test_a_block_is_cut_no_further_than_its_ratio(permille, expected, price):
    block = sell("B", step(100, 40, 1), step(50, 40, 2), block=Block(permille))
    others = sell("S", step(99, 100, 1), step(99, 100, 2))
    awards, prices, _ = run([block, others, buy("D", step(60, 300, 1), step(30, 300, 2))])
    assert (awards[0], prices) == (expected, [price] * 2)


def test_the_price_rises_within_its_interval_to_keep_a_block_from_loss():
    others = sell("S", step(5, 20), step(10, 100))
    awards, prices, _ = run(
        [sell("B", step(10, 40), block=Block()), others, buy("D", step(15, 300))]
    )
    assert (awards[0], prices) == ([10], [40])


def test_minimum_income_removes_the_worst_first_which_can_save_the_next():
    bids = [
        sell("A", step(50, 10), minimum_income=MinimumIncome(variable_cents=9000)),
        sell("B", step(50, 10), minimum_income=MinimumIncome(100_000, 2000)),
        sell("C", step(100, 60)),
        buy("D", step(100, 300)),
    ]
    awards, prices, why = run(bids)
    assert (awards[:3], prices) == ([[0], [50], [50]], [60])
    assert why == {0: "minimum income: it would earn 500.00 EUR and needs 4500.00 EUR"}


def test_a_scheduled_stop_outlives_its_bid_and_still_ramps_down():
    steps = [step(185, 0, period, scheduled_stop=period < 3) for period in (1, 2, 3)]
    income, gradient = MinimumIncome(variable_cents=12_000), LoadGradient(2000, 2000)
    plant = sell("P", *steps, minimum_income=income, gradient=gradient)
    awards, _, why = run([plant, *market_at(80, 80, 80)])
    assert (awards[0], list(why)) == ([185, 120, 0], [0])


def test_a_gradient_starts_a_plant_early_when_the_peak_pays_for_it():
    plant = sell("P", step(200, 50, 1), step(200, 50, 2), gradient=LoadGradient(1000))
    assert run([plant, *market_at(45, 90)])[0][0] == [140, 200]
    assert run([plant, *market_at(5, 90)])[0][0] == [0, 60]


def test_an_indivisible_step_leaves_only_the_period_where_it_would_be_cut():
    plant = sell("P", step(600, 10, 1, indivisible=True), step(400, 10, 2, indivisible=True))
    awards, prices, why = run([plant, *market_at(70, 70)])
    assert (awards[0], prices) == ([0, 400], [70, 70])
    assert why == {0: "indivisible: a step would be cut in period 1"}


def test_a_full_link_splits_the_market_and_earns_rent():
    bids = [sell("S1", step(1000, 100)), sell("S2", step(1000, 50))]
    bids += [buy("D1", step(1000, 3000)), buy("D2", step(200, 3000))]
    book = Book.of(bids, {bid.unit: bid.unit[1] for bid in bids})
    clearing = clear(book, Rules(links=(Link("1", "2", 1, 500_000, 500_000),)))
    assert clearing.accepted_kw[:2].tolist() == [500_000, 700_000]
    assert [at.price_cents for at in clearing.prices] == [10_000, 5000]
    assert clearing.flows[0].flow_kw == -500_000
    assert settle(book, clearing).rent_cents == 2_500_000


@pytest.mark.parametrize(("limit", "shares"), [(500, [[25], [75]]), (40, [[60], [40]])])
def test_ties_are_shared_across_zones_as_far_as_links_allow(limit, shares):
    bids = [sell("A", step(100, 30)), sell("B", step(300, 30)), buy("D", step(100, 90))]
    links = (Link("y", "via", 1, limit * 1000, 0), Link("via", "x", 1, 500_000, 0))
    awards, prices, _ = run(bids, {"A": "x", "B": "y", "D": "x"}, links=links)
    assert (awards[:2], prices) == (shares, [30, 30, 30])


def test_an_asymmetric_pool_buys_a_dear_block_before_it_falls_short():
    bids = [
        sell("B", step(50, 500), block=Block()),
        sell("S", step(30, 20)),
        buy("D", step(100, 0)),
    ]
    (at,) = clear(Book.of(bids), Rules(), "asymmetric").prices
    assert (at.price_cents, at.sold_kw, at.shortfall_kw) == (50_000, 80_000, 20_000)


def test_books_with_no_steps_or_no_counterpart_trade_nothing():
    link = (Link("x", "y", 1, 5, 5),)
    assert run([], links=link) == ([], [], {})
    assert run([sell("B", block=Block())]) == ([[]], [], {})
    awards, prices, why = run([sell("B", step(5, 5), block=Block())])
    assert (awards, prices, list(why)) == ([[0]], [None], [0])


def test_simple_books_and_the_checks_never_load_the_solver():
    code = """
import sys
import lonja.markets.complex.checks
from lonja.markets import Book, clear
from lonja.ontology import Bid, Step
clear(Book.of([Bid("A", "sell", (Step(1, 1, 1),))]))
print({"highspy", "lonja.markets.complex.auction"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize(
    ("bids", "words"),
    [
        ([sell("A", step(5, 5, minimum_kw=5001))], "minimum above its quantity in period 1"),
        ([sell("A", step(5, 5), step(5, 6), block=Block())], "several steps in period 1"),
        ([sell("A", step(5, 5, indivisible=True), block=Block())], "minimum acceptance ratio"),
        ([sell("A", block=Block(), gradient=LoadGradient())], "cannot also have"),
        ([sell("A", minimum_income=MinimumIncome(), scalable=ScalableOrder())], "choose one"),
        ([buy("A", minimum_income=MinimumIncome())], "is a purchase"),
        ([sell("A", scalable=ScalableOrder(-1))], "negative fixed term"),
        ([sell("A", step(5, 5, scheduled_stop=True), scalable=ScalableOrder())], "scheduled stop"),
        ([sell("A", block=Block(parent="p")), sell("B", name="p", block=Block())], "no block of"),
        ([sell("A", name="p", block=Block(parent="p"))], "descends from itself"),
        (
            [sell("A", name=own, block=Block(parent=other)) for own, other in ("xp", "pq", "qp")],
            "descends from itself",
        ),
        (
            [sell("A", block=Block(parent="p")), *[sell("A", name="p", block=Block())] * 2],
            "several blocks",
        ),
    ],
)
def test_ill_formed_conditions_are_named_and_never_cleared(bids, words):
    assert words in fault_in(bids)
    with pytest.raises(ValueError, match=words):
        clear(Book.of(bids))
