"""The two tables that only a replay has, in euros."""

from ...ontology.concept import euros
from .comparison import score
from .days import ReplayedDay

COMPARISON = (
    *("day", "source", "french_prices"),
    *("compared", "exact", "inside", "mean_error", "largest_error"),
)
PUBLISHED = ("day", "period", "zone", "price", "published", "error")


def comparison_row(one: ReplayedDay) -> tuple[object, ...]:
    """A day's line of comparison.csv."""
    *counts, mean, largest = score(one.pairs)
    source, french = str(one.source or "failed"), "yes" if one.french_prices else "no"
    errors = None if mean is None else round(mean / 100, 4), euros(largest)
    return one.day.isoformat(), source, french, *counts, *errors


def published_rows(one: ReplayedDay) -> list[tuple[object, ...]]:
    """A day's lines of published.csv."""
    rows = []
    for pair in one.pairs:
        at = pair.replayed
        prices = euros(at.price_cents), euros(pair.published_cents), euros(pair.error_cents)
        rows.append((one.day.isoformat(), at.period, at.zone, *prices))
    return rows
