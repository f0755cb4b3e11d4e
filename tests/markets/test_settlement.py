from fractions import Fraction
from random import Random

import pytest
from small_books import bid, random_bids, sales

from lonja.markets import Book, Clearing, clear, settle
from lonja.markets.clearing import ZonePrice
from lonja.markets.settlement import value_cents


@pytest.mark.parametrize(
    ("price_cents", "power_kw", "minutes", "expected"),
    [(1, 500, 60, 1), (-1, 500, 60, -1), (1, 499, 60, 0), (5000, 1000, 15, 1250)],
)
def test_half_a_cent_rounds_away_from_zero(price_cents, power_kw, minutes, expected):
    assert value_cents(price_cents, power_kw, minutes) == expected


def test_a_rejected_seller_is_listed_once_with_nothing():
    book = Book.of([*sales(A="10@20", B="4@90 6@95"), bid("load", "buy", "5@100")])
    trades = settle(book, clear(book))
    assert trades.offered_kw.tolist() == [10_000, 10_000, 5000]
    assert trades.accepted_kw.tolist() == [5000, 0, 5000]
    assert trades.amount_cents.tolist() == [10_000, 0, -10_000]


def test_sellers_pay_at_a_negative_price():
    book = Book.of([*sales(A="10@-20 10@-5"), bid("load", "buy", "15@100")])
    assert settle(book, clear(book)).amount_cents.tolist() == [-7500, 7500]


def test_different_prices_leave_a_rent():
    book = Book.of([*sales(A="500@50"), bid("load", "buy", "500@200")], {"A": "S", "load": "N"})
    prices = (
        ZonePrice(1, "N", 10_000, 10_000, 10_000, 0, 500_000),
        ZonePrice(1, "S", 5000, 5000, 5000, 500_000, 0),
    )
    assert settle(book, Clearing(book.power_kw, prices)).rent_cents == 2_500_000


@pytest.mark.parametrize("minutes", [15, 60])
def test_money_balances_in_every_period_and_is_right_to_the_cent(minutes):
    for random in map(Random, range(100)):
        bids = random_bids(random, "ABCD", "sell", 3, 9999) + random_bids(
            random, "AXY", "buy", 3, 9999
        )
        book = Book.of(bids, {"A": "ES", "X": "ES"})
        clearing = clear(book)
        trades = settle(book, clearing, minutes)
        prices = {at.period: at.price_cents or 0 for at in clearing.prices}
        assert not any(trades.amount_cents[trades.period == period].sum() for period in prices)
        for heading, period, _, accepted, amount in zip(*map(list, trades), strict=True):
            sign = 1 if book.headings[heading].side == "sell" else -1
            exact = Fraction(sign * prices[period] * int(accepted) * minutes, 60_000)
            # The side's total is rounded by up to half a cent before it is shared.
            assert abs(int(amount) - exact) < 1.5
