"""The capacity between zones on a given day."""

from collections.abc import Iterable
from datetime import date

from ..ontology.operations import Interconnection
from .clearing import Link


class Interconnections:
    """A scenario's links. A figure for one day or period comes before one for all."""

    def __init__(self, stated: Iterable[Interconnection]) -> None:
        self._stated: dict[tuple[str, str], dict[tuple, Interconnection]] = {}
        for at in stated:
            self._stated.setdefault((at.source, at.target), {})[at.day, at.period] = at

    def links(self, day: date | None, periods: Iterable[int]) -> tuple[Link, ...]:
        """Every link's capacity in these periods. Where none is stated, the link is closed."""
        links = []
        for period in periods:
            for ends, stated in sorted(self._stated.items()):
                keys = ((day, period), (day, None), (None, period), (None, None))
                at = next((stated[key] for key in keys if key in stated), None)
                capacities = (at.forward_kw, at.backward_kw) if at else (0, 0)
                links.append(Link(*ends, period, *capacities))
        return tuple(links)
