"""Sums over a whole table, gathered chunk by chunk. They leave out no row."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from .chunks import Chunk
from .columns import Column, Floats, Places, groups_of, numbering
from .packing import coded

Measures = Callable[[Chunk, Floats], Mapping[str, Floats]]

_EXTREMES = {"lowest": np.fmin, "highest": np.fmax}


class Digest(NamedTuple):
    """What to gather from a table for each combination of `keys`.

    `measures` takes the rows and the hours that each lasts. Its figures are summed, but for
    `lowest` and `highest`, which keep their extreme. With `best`, only that value of the last key
    is kept for which the named figure is greatest.
    """

    table: str
    keys: tuple[str, ...]
    measures: Measures
    best: str = ""


class Totals:
    """A digest's running figures."""

    def __init__(self, digest: Digest) -> None:
        self._digest = digest
        self._places: dict[tuple[str, ...], int] = numbering()
        self._figures: dict[str, Floats] = {}

    def add(self, chunk: Chunk, hours: Floats) -> None:
        """Count these rows in. Empty cells count for nothing."""
        places = self._places_of(chunk)
        for name, values in self._digest.measures(chunk, hours).items():
            known = self._figures.get(name, np.empty(0))
            room = np.full(len(self._places) - len(known), np.nan if name in _EXTREMES else 0.0)
            figures = self._figures[name] = np.concatenate([known, room])
            if name in _EXTREMES:
                _EXTREMES[name].at(figures, places, values)
            else:
                figures += np.bincount(places, np.nan_to_num(values), len(figures))

    def _places_of(self, chunk: Chunk) -> Places:
        """Where each row counts among the running figures."""
        columns = [chunk.columns[key] for key in self._digest.keys]
        first, group = groups_of(*(column.codes for column in columns))
        keys = zip(*(column.cells(first) for column in columns), strict=True)
        return np.array([self._places[key] for key in keys])[group]

    def columns(self) -> Mapping[str, object]:
        """The figures as a table, in the order in which their keys first came."""
        keys = [*self._places]
        kept = [*range(len(keys))]
        if keys and self._digest.best:
            rising = np.argsort(self._figures[self._digest.best], kind="stable").tolist()
            kept = sorted({keys[place][:-1]: place for place in rising}.values())
        names = {
            name: coded(Column.of(keys[place][at] for place in kept))
            for at, name in enumerate(self._digest.keys)
        }
        return names | {name: sums[kept].round(5).tolist() for name, sums in self._figures.items()}
