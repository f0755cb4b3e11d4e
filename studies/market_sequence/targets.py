"""The paper's figures and findings, set beside ours."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ..comparison import Comparison, Status, finding, not_reproducible, within
from .columns import (
    DA_OFFERED,
    DA_PRICE,
    RC_OFFERED,
    RC_PRICE,
    SC_PRICE,
    TC_PRICE,
    WATCHED_DA,
    WATCHED_RC,
)
from .designs import CASES, CRITICAL_COST, HIGHER_CRITICAL_COST, PLAIN, SPLIT, Design
from .fleets import WATCHED, bundled

# Each design's means over its last rounds, by the columns of the results table.
Means = Mapping[Design, Mapping[str, float]]

_CAPACITY_MW = 108_855
_LABELS = {
    DA_PRICE: "day-ahead price (€/MWh)",
    RC_PRICE: "reserve price (€/MW/h)",
    DA_OFFERED: "day-ahead offers (MW)",
    RC_OFFERED: "reserve offers (MW)",
}
_FITTED_TOLERANCES = {DA_PRICE: 1, RC_PRICE: 2, DA_OFFERED: 3000, RC_OFFERED: 3000}
# Two of these are accounting identities; none depends on the fleet.
_EXACT = {("B", DA_OFFERED), ("C", RC_OFFERED), ("C", RC_PRICE)}
_HIGHER = f"critical cost {HIGHER_CRITICAL_COST:g}, not {CRITICAL_COST:g}"
_A, _B, _C = PLAIN


def _falls(means: Means) -> list[float]:
    """How much each price that is not zero falls with the higher critical cost."""
    return [
        means[Design(case)][price] - means[Design(case, HIGHER_CRITICAL_COST)][price]
        for case in CASES
        for price in (DA_PRICE, RC_PRICE)
        if means[Design(case)][price] >= 0.01
    ]


def _gaps(means: Means) -> list[float]:
    return [abs(means[design][SC_PRICE] - means[design][TC_PRICE]) for design in SPLIT]


def _rises(means: Means) -> list[float]:
    return [means[Design(at, split=True)][RC_PRICE] - means[Design(at)][RC_PRICE] for at in "AB"]


def _by_case(means: Means, column: str) -> list[float]:
    return [means[design][column] for design in PLAIN]


class Finding(NamedTuple):
    """What the paper says, the figures that bear on it, and the test that they must pass."""

    published: str
    figures: Callable[[Means], list[float]]
    holds: Callable[[list[float]], bool]


FINDINGS = {
    "case C's reserve price reaches zero": Finding(
        "0",
        lambda means: [means[_C][RC_PRICE]],
        lambda prices: prices[0] < 0.01,
    ),
    "day-ahead price: A > B > C": Finding(
        "70, 67, 66",
        lambda means: _by_case(means, DA_PRICE),
        lambda prices: prices[0] > prices[1] > prices[2],
    ),
    f"{_HIGHER}, lowers every price above 0": Finding(
        "all fall",
        _falls,
        lambda falls: min(falls) > 0,
    ),
    "secondary and tertiary prices converge": Finding(
        "gaps below 1", _gaps, lambda gaps: max(gaps) < 1
    ),
    "the split raises the reserve price in A and B": Finding(
        "by almost 5",
        _rises,
        lambda rises: min(rises) > 0,
    ),
}


def holding(means: Means) -> dict[str, bool]:
    """Whether each finding holds for one fleet."""
    return {name: each.holds(each.figures(means)) for name, each in FINDINGS.items()}


def fitted_fleet(means: Means) -> Iterator[Comparison]:
    """Table 2, the final prices and the findings, on the fleet that was picked for its prices."""
    for case, published in bundled("published_results").to_dict("index").items():
        for column, label in _LABELS.items():
            exact = (case, column) in _EXACT
            tolerance = 0.01 if exact else _FITTED_TOLERANCES[column]
            status = Status.EXACT if exact else Status.FITTED
            ours = means[Design(str(case))][column]
            yield within(f"case {case}: {label}", published[column], ours, tolerance, status)
    total = means[_A][DA_OFFERED] + means[_A][RC_OFFERED]
    yield within("case A: all offers (MW)", _CAPACITY_MW, total, 0.01)
    for name, (published, figures, holds) in FINDINGS.items():
        ours = figures(means)
        yield finding(f"fitted fleet: {name}", published, _listed(ours), holds(ours))
    energy, reserve = means[_A][WATCHED_DA], means[_A][WATCHED_RC]
    yield finding(
        f"fitted fleet: unit {WATCHED} moves wholly to reserve in case A (MW of energy, reserve)",
        "0, 162",
        _listed([energy, reserve]),
        energy == 0 and reserve > 0,
    )


def drawn_fleets(fleets: Sequence[Means]) -> Iterator[Comparison]:
    """The findings that should not depend on the fleet, and the two that do."""
    verdicts, count = [holding(means) for means in fleets], len(fleets)
    for name in FINDINGS:
        held = sum(verdict[name] for verdict in verdicts)
        row = finding(f"drawn fleets: {name}", "yes", f"{held} of {count}", 10 * held >= 9 * count)
        yield row._replace(tolerance="9 in 10")
    dearer = sum(means[_A][RC_PRICE] > means[_B][RC_PRICE] for means in fleets)
    yield not_reproducible("drawn fleets: reserve price A > B", "yes", f"{dearer} of {count}")
    least = sum(means[_B][RC_OFFERED] == min(_by_case(means, RC_OFFERED)) for means in fleets)
    yield not_reproducible("drawn fleets: least reserve offered in B", "yes", f"{least} of {count}")


def _listed(figures: Sequence[float]) -> str:
    return ", ".join(f"{figure:.2f}" for figure in figures)
