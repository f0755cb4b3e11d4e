"""The System Operator's reserve auction: one buyer, whose need is met at least cost."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from .book import ONE_ZONE, Book, Ints
from .clearing import NO_QUOTE, Clearing, Quote, Ties, ZonePrice
from .minimum_award import enforce_minimum
from .pool import Curve, by_period
from .products import product_offers, product_spans, spread_awards
from .settlement import Trades, settle, value_cents

Pricing = Literal["uniform", "pay-as-bid"]


@dataclass(frozen=True)
class ReserveRules:
    """Products last `product_periods`, counted from period 1. No award is below the minimum."""

    pricing: Pricing = "uniform"
    product_periods: int = 1
    minimum_award_kw: int = 0
    ties: Ties = "pro-rata"
    period_minutes: int = 60

    def __post_init__(self) -> None:
        if self.pricing not in ("uniform", "pay-as-bid"):
            raise ValueError(f"pricing is 'uniform' or 'pay-as-bid', not {self.pricing!r}")
        if self.product_periods < 1 or self.minimum_award_kw < 0:
            raise ValueError("a product lasts a period or more, and no minimum award is negative")


def clear_reserve(
    book: Book, requirement_kw: Mapping[int, int], rules: ReserveRules | None = None
) -> tuple[Clearing, Trades]:
    """Buy each period's requirement from offers priced in cents a MW and hour.

    A product covers those of its periods that `requirement_kw` lists, and needs their largest.

    >>> from lonja.ontology import Bid, Step
    >>> offers = [Bid(unit, "sell", (Step(1, price, 10_000),))
    ...           for unit, price in (("A", 1000), ("B", 4000))]
    >>> clearing, trades = clear_reserve(Book.of(offers), {1: 15_000}, ReserveRules("pay-as-bid"))
    >>> trades.amount_cents.tolist(), clearing.prices[0].price_cents
    ([10000, 20000], 2000)
    """
    rules = rules or ReserveRules()
    check_offers(book, requirement_kw)
    live = {period: rows[book.power_kw[rows] > 0] for period, rows in by_period(book)}
    accepted = np.zeros(len(book.bid), np.int64)
    prices: list[ZonePrice] = []
    for periods in product_spans(sorted(requirement_kw), rules.product_periods):
        rows = [live.get(period, np.zeros(0, np.int64)) for period in periods]
        offers = product_offers(book, rows)
        awarded = _award(offers, max(requirement_kw[period] for period in periods), rules)
        spread_awards(book, rows, offers, awarded, accepted)
        for period, here in zip(periods, rows, strict=True):
            if rules.pricing == "uniform":
                quote = _marginal_quote(offers, awarded, len(periods))
            else:
                quote = _mean_quote(book.price_cents[here], accepted[here])
            prices += reserve_prices(book, accepted, here, period, quote, requirement_kw[period])
    clearing = Clearing(accepted, tuple(prices))
    pay = settle if rules.pricing == "uniform" else _pay_as_bid
    return clearing, pay(book, clearing, rules.period_minutes)


def check_offers(book: Book, requirement_kw: Mapping[int, int]) -> None:
    """Refuse what an auction with the System Operator as its only buyer cannot clear."""
    if not book.sells.all():
        raise ValueError("only the System Operator buys in this market: its bids must be sales")
    if not book.is_simple:
        raise ValueError("offers to the System Operator take no conditions, blocks or minimums")
    if min(requirement_kw.values(), default=0) < 0:
        raise ValueError("a requirement cannot be negative")


def reserve_prices(
    book: Book, accepted: Ints, rows: Ints, period: int, quote: Quote, need_kw: int
) -> Iterator[ZonePrice]:
    """A period's price in every zone. The shortfall is the system's, and goes with the first."""
    shortfall = max(0, need_kw - int(accepted[rows].sum()))
    for zone, name in enumerate(book.zones or (ONE_ZONE,)):
        sold = int(accepted[rows[book.zone[rows] == zone]].sum())
        yield ZonePrice(period, name, *quote, sold, sold, 0 if zone else shortfall)


def _award(offers: Book, need_kw: int, rules: ReserveRules) -> Ints:
    """The accepted power of each step of a product's offers."""
    awarded = np.zeros(len(offers.bid), np.int64)
    supply = Curve(offers, np.arange(len(awarded)), offers.price_cents)
    supply.fill(awarded, min(need_kw, supply.total), rules.ties)
    if rules.minimum_award_kw:
        return enforce_minimum(offers, awarded, need_kw, rules.minimum_award_kw, rules.ties)
    return awarded


def _marginal_quote(offers: Book, awarded: Ints, periods: int) -> Quote:
    """The dearest accepted offer, and the next one. Means round up, so that no offer loses."""
    if not awarded.any():
        return NO_QUOTE
    low = int(offers.price_cents[awarded > 0].max())
    left = offers.price_cents[awarded < offers.power_kw]
    high = max(low, int(left.min())) if len(left) else low
    low, high = -(-low // periods), -(-high // periods)
    return low, low, high


def _mean_quote(price_cents: Ints, accepted_kw: Ints) -> Quote:
    """The mean of the accepted prices by volume, the cheapest and the dearest."""
    paid, power = price_cents[accepted_kw > 0].tolist(), accepted_kw[accepted_kw > 0].tolist()
    if not paid:
        return NO_QUOTE
    worth = sum(price * kw for price, kw in zip(paid, power, strict=True))
    return (2 * worth + sum(power)) // (2 * sum(power)), min(paid), max(paid)


def _pay_as_bid(book: Book, clearing: Clearing, period_minutes: int) -> Trades:
    """Pay each accepted step its own price, rounding once for each unit and period."""
    trades = settle(book, replace(clearing, prices=()))
    worth: dict[tuple[str, int], int] = {}
    steps = np.column_stack((book.bid, book.period, book.price_cents, clearing.accepted_kw))
    for bid, period, price, power in steps[clearing.accepted_kw > 0].tolist():
        key = (book.headings[bid].unit, period)
        worth[key] = worth.get(key, 0) + price * power
    amounts = [
        value_cents(worth.get((book.headings[bid].unit, period), 0), 1, period_minutes)
        for bid, period in zip(trades.bid.tolist(), trades.period.tolist(), strict=True)
    ]
    return trades._replace(amount_cents=np.array(amounts, np.int64))
