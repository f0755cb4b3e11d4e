from random import Random

import pytest
from small_books import random_bids, sales

from lonja.markets import Book
from lonja.markets.balancing import Deviation, activate, settle_imbalances

UP = Book.of(sales(A=["10@60"] * 3, B=["10@90"] * 3))
DOWN = Book.of(sales(A=["10@-40"] * 3, B=["10@-10"] * 3))
SURPLUS_KW = {1: -15_000, 2: 15_000, 3: 0}


@pytest.mark.parametrize(
    ("pricing", "up", "down", "prices"),
    [
        ("uniform", [90_000, 45_000], [-10_000, -5000], {1: 9000, 2: 1000}),
        ("pay-as-bid", [60_000, 45_000], [-40_000, -5000], {1: 7000, 2: 3000}),
    ],
)
def test_energy_is_called_in_merit_order_against_the_imbalance(pricing, up, down, prices):
    called = activate(UP, DOWN, SURPLUS_KW, pricing)
    assert called.upward[1].amount_cents.tolist() == [up[0], 0, 0, up[1], 0, 0]
    assert called.downward[1].amount_cents.tolist() == [0, down[0], 0, 0, down[1], 0]
    assert called.energy_prices == prices


def test_what_cannot_be_balanced_is_reported():
    called = activate(UP, Book.of([]), {1: -25_000, 2: 3000})
    assert [[at.shortfall_kw for at in side.prices] for side, _ in called] == [[5000, 0], [0, 3000]]


@pytest.mark.parametrize(
    ("pricing", "reference", "prices", "residual"),
    [
        ("single", 5000, [9000, 9000, 1000, 1000, 5000, 5000], 0),
        ("dual", 5000, [9000, 5000, 1000, 5000, 5000, 5000], 40_000),
        ("dual", None, [9000, 9000, 1000, 1000, None, None], 0),
    ],
)
def test_imbalance_prices(pricing, reference, prices, residual):
    megawatts = [(1, -20), (1, 5), (2, 20), (2, -5), (3, 4), (3, -4)]
    deviations = [Deviation("X", period, power * 1000, reference) for period, power in megawatts]
    settled = settle_imbalances(deviations, activate(UP, DOWN, SURPLUS_KW), pricing)
    assert [charge.price_cents for charge in settled.charges] == prices
    assert settled.charges[0].amount_cents == -180_000
    assert settled.residual_cents == residual


def test_a_single_price_recovers_the_cost_and_a_dual_price_never_less():
    for random in map(Random, range(60)):
        up = Book.of(random_bids(random, "AB", "sell", 1, 9000) + sales(C="99@70"))
        down = Book.of(random_bids(random, "AB", "sell", 1, 9000) + sales(C="99@70"))
        deviations = [Deviation(unit, 1, random.randint(-9000, 9000), 300) for unit in "XYZ"]
        called = activate(
            up, down, {1: sum(one.surplus_kw for one in deviations)}, period_minutes=15
        )
        single, dual = (
            settle_imbalances(deviations, called, way, 15) for way in ("single", "dual")
        )
        assert abs(single.residual_cents) <= 2  # four amounts are rounded
        assert dual.residual_cents >= single.residual_cents
