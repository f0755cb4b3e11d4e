"""Replayed prices beside the published ones, which are read only here and only after clearing."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from ...ontology.sessions import MarketPrice
from ..omie.eras import count_periods
from ..omie.files import Kind
from ..omie.finder import Catalogue
from ..omie.prices import parse_prices


class Pair(NamedTuple):
    """One zone's replayed and published price in one period."""

    replayed: MarketPrice
    published_cents: int

    @property
    def error_cents(self) -> int | None:
        """The replayed price less the published one, if the replay has a price."""
        price = self.replayed.price_cents
        return None if price is None else price - self.published_cents

    @property
    def inside(self) -> bool:
        """Whether the published price lies in the replay's interval."""
        low, high = self.replayed.low_cents, self.replayed.high_cents
        return low is not None and high is not None and low <= self.published_cents <= high


class Score(NamedTuple):
    """How many prices were compared, were exact and were inside; and the absolute errors."""

    compared: int
    exact: int
    inside: int
    mean_error_cents: float | None
    largest_error_cents: int | None


def compare(
    catalogue: Catalogue, day: date, period_minutes: int, prices: Iterable[MarketPrice]
) -> tuple[Pair, ...]:
    """Pair the prices with the day's published ones, if these are in the catalogue."""
    file = catalogue.best(Kind.PRICES, day) or catalogue.best(Kind.PRICE_REPORT, day)
    if file is None:
        return ()
    table = parse_prices(file)
    places = zip(table.period.tolist(), table.zone.tolist(), strict=True)
    published = dict(zip(places, table.price_cents.tolist(), strict=True))
    found, periods = max(published)[0], count_periods(day, period_minutes)
    if found != periods:
        raise file.error(f"it has {found} periods, but the day's bids have {periods}")
    return tuple(
        Pair(at, published[at.period, at.zone])
        for at in prices
        if (at.period, at.zone) in published
    )


def score(pairs: Sequence[Pair]) -> Score:
    """Sum up a day's comparison."""
    errors = [abs(pair.error_cents) for pair in pairs if pair.error_cents is not None]
    mean = sum(errors) / len(errors) if errors else None
    inside = sum(pair.inside for pair in pairs)
    return Score(len(pairs), errors.count(0), inside, mean, max(errors, default=None))
