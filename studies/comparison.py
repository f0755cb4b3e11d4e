"""One published figure or finding, set beside ours."""

from collections.abc import Iterable
from enum import StrEnum
from math import isnan
from typing import NamedTuple


class Status(StrEnum):
    """What agreement would show.

    An exact figure follows from printed data. A qualitative one is a direction or a pattern.
    A fitted one rests on an input tuned to the paper's output, so agreement is no replication.
    """

    EXACT = "exact"
    QUALITATIVE = "qualitative"
    FITTED = "fitted"
    NOT_REPRODUCIBLE = "not reproducible"


class Comparison(NamedTuple):
    """A row of comparison.csv. `holds` is None where nothing can be required."""

    quantity: str
    published: float | str | None
    ours: float | str | None
    tolerance: str
    status: Status
    holds: bool | None

    def cells(self, digits: int = 10) -> tuple[str, ...]:
        """The row as text, with numbers cut to that many significant digits."""
        published, ours = _shown(self.published, digits), _shown(self.ours, digits)
        holds = "" if self.holds is None else str(self.holds).lower()
        return self.quantity, published, ours, self.tolerance, self.status.value, holds


def within(
    quantity: str, published: float, ours: float, tolerance: float, status: Status = Status.EXACT
) -> Comparison:
    """Our figure must lie within `tolerance` of the published one.

    >>> within("price", 7.2, 7.26, 0.05).cells()
    ('price', '7.2', '7.26', '±0.05', 'exact', 'false')
    """
    holds = bool(abs(ours - published) <= tolerance)
    return Comparison(quantity, float(published), float(ours), f"±{tolerance:g}", status, holds)


def within_percent(
    quantity: str, published: float, ours: float, percent: float, status: Status = Status.EXACT
) -> Comparison:
    """Our figure must lie within a percentage of the published one."""
    row = within(quantity, published, ours, abs(published) * percent / 100, status)
    return row._replace(tolerance=f"±{percent:g}%")


def agreement(quantity: str, errors: Iterable[float], tolerance: float) -> Comparison:
    """The largest of some errors, all of which should be zero. One that is not a number fails."""
    largest = max((abs(error) for error in errors), key=lambda error: (isnan(error), error))
    return within(quantity, 0, largest, tolerance)


def finding(quantity: str, published: str, ours: str, holds: bool) -> Comparison:
    """A direction or a pattern that the paper reports."""
    return Comparison(quantity, published, ours, "", Status.QUALITATIVE, bool(holds))


def not_reproducible(quantity: str, published: float | str, ours: float | str | None) -> Comparison:
    """A figure that the paper's data do not determine, reported without a verdict."""
    return Comparison(quantity, published, ours, "", Status.NOT_REPRODUCIBLE, None)


def _shown(value: float | str | None, digits: int) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else f"{value:.{digits}g}"
