"""DC power flow: a grid's sparse matrices, factorised once."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from ...ontology.grid import BASE_KW, Grid, Line
from ..book import Floats, Ints

Injections = Mapping[tuple[str, int], int]
"""Kilowatts put into the grid, by bus and period. A load is negative."""


class GridError(ValueError):
    """The grid has no power flow, or something is placed at a bus that it lacks."""


class LineFlow(NamedTuple):
    """What a line carries in one period, positive from its source to its target."""

    period: int
    line: str
    flow_kw: int
    limit_kw: int | None

    @property
    def overloaded(self) -> bool:
        return self.limit_kw is not None and abs(self.flow_kw) > self.limit_kw


class Network:
    """A grid ready for power flows. Buses and lines are held in the order of their names.

    The direct line has half the reactance of the way round, so it takes two thirds:

    >>> lines = (Line("ab", "a", "b", 0.1), Line("ac", "a", "c", 0.1), Line("cb", "c", "b", 0.1))
    >>> flows = Network(Grid(lines)).flows({("a", 1): 900, ("b", 1): -900})
    >>> [flow.flow_kw for flow in flows]
    [600, 300, 300]
    """

    def __init__(self, grid: Grid) -> None:
        self.lines = lines = tuple(sorted(grid.lines, key=lambda line: line.name))
        _check(lines)
        ends = [bus for line in lines for bus in (line.source, line.target)]
        self.buses = tuple(sorted({*ends, *(bus.name for bus in grid.buses)}))
        self._numbers = {bus: number for number, bus in enumerate(self.buses)}
        self.limits_kw: Floats = np.array(
            [np.inf if line.limit_kw is None else line.limit_kw for line in lines], float
        )
        places = np.arange(len(ends)) // 2, np.array([self._numbers[bus] for bus in ends], int)
        incidence = sparse.csr_array(
            (np.tile([1.0, -1.0], len(lines)), places), shape=(len(lines), len(self.buses))
        )
        count, labels = connected_components(incidence.T @ incidence, directed=False)
        self.island: Ints = labels.astype(np.int64)
        self.islands = tuple(
            tuple(self.buses[bus] for bus in np.flatnonzero(labels == n)) for n in range(count)
        )
        susceptance = np.array([1 / (line.reactance * line.ratio) for line in lines])
        # Each island's first bus is its reference, at angle zero.
        self._free = np.delete(np.arange(len(labels)), np.unique(labels, return_index=True)[1])
        self._branch = sparse.csr_array(sparse.diags_array(susceptance) @ incidence[:, self._free])
        try:
            self._factors = splu(sparse.csc_array(incidence[:, self._free].T @ self._branch))
        except RuntimeError:
            raise GridError("the grid has no power flow: some reactances cancel out") from None
        shifted = susceptance * np.radians([line.shift_degrees for line in lines]) * BASE_KW
        self.loop_flows_kw: Floats = self.transfer(incidence.T @ shifted) - shifted

    def flows(self, injections: Injections) -> tuple[LineFlow, ...]:
        """Every line's flow in every period. What an island cannot match does not flow."""
        return tuple(
            flow
            for period, by_bus in self.by_period(injections).items()
            for flow in self.labelled(period, self.carried(self.matched(by_bus)))
        )

    def number(self, bus: str, unit: str = "an injection") -> int:
        """The bus's place in `buses`."""
        if bus not in self._numbers:
            some = ", ".join(self.buses[:10]) + (", ..." if len(self.buses) > 10 else "")
            raise GridError(f"{unit} is at bus {bus!r}, which is not in the grid (buses: {some})")
        return self._numbers[bus]

    def by_period(self, injections: Injections) -> dict[int, Ints]:
        """Each period's injections as an array over the buses."""
        arrays: dict[int, Ints] = defaultdict(lambda: np.zeros(len(self.buses), np.int64))
        for (bus, period), power_kw in injections.items():
            arrays[period][self.number(bus)] = power_kw
        return dict(sorted(arrays.items()))

    def surplus(self, injections_kw: NDArray) -> Floats:
        """The sum of each island's injections."""
        return np.bincount(self.island, injections_kw, len(self.islands)).astype(float)

    def matched(self, injections_kw: Ints, unmatched_kw: NDArray | None = None) -> Floats:
        """The injections with each island's surplus, or the given part of it, taken off.

        It comes pro rata off the exporting buses; a deficit comes off the importing ones.
        """
        by_island = self.surplus(injections_kw) if unmatched_kw is None else unmatched_kw
        excess = by_island[self.island]
        weights = np.maximum(injections_kw * np.sign(excess), 0)
        return injections_kw - excess * weights / np.maximum(self.surplus(weights), 1)[self.island]

    def transfer(self, injections_kw: NDArray) -> Floats:
        """The flows that balanced injections add."""
        return self._branch @ self._factors.solve(injections_kw[self._free].astype(float))

    def carried(self, injections_kw: NDArray) -> Floats:
        """The flows under balanced injections, with those that phase shifters drive."""
        return self.transfer(injections_kw) + self.loop_flows_kw

    def shift_factors(self, lines: Ints) -> Floats:
        """For these lines, the flow that one kilowatt from each bus to its reference adds."""
        factors = np.zeros((len(lines), len(self.buses)))
        if len(lines):
            factors[:, self._free] = self._factors.solve(self._branch[lines].toarray().T).T
        return factors

    def labelled(self, period: int, flows_kw: Floats) -> list[LineFlow]:
        """One period's flows by line, to the nearest kilowatt."""
        whole = np.rint(flows_kw).astype(np.int64).tolist()
        return [
            LineFlow(period, line.name, flow, line.limit_kw)
            for line, flow in zip(self.lines, whole, strict=True)
        ]


def _check(lines: tuple[Line, ...]) -> None:
    names = Counter(line.name for line in lines)
    for line in lines:
        if names[line.name] > 1:
            raise GridError(f"several lines are named {line.name!r}")
        if line.source == line.target:
            raise GridError(f"line {line.name!r} joins bus {line.source!r} to itself")
        if not 0 < abs(line.reactance * line.ratio) < np.inf or not np.isfinite(line.shift_degrees):
            raise GridError(
                f"line {line.name!r} needs a finite phase shift, and a finite reactance and ratio "
                "other than zero"
            )
