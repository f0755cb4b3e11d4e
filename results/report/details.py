"""The rows that the page keeps one by one: all of a small table, and a sample of a large one."""

from collections.abc import Sequence
from itertools import groupby
from math import ceil, log2

import numpy as np

from .chunks import Chunk
from .packing import coded, pack

# For each table, the columns of text and the columns of numbers that the page shows.
DETAILED = {
    "prices": ("market zone", "period price volume bought shortfall"),
    "awards": ("market player side", "period offered accepted"),
    "steps": ("market player unit zone side", "period price quantity accepted"),
    "reserve_costs": ("consumer", "period load ens df group share cost"),
    "settlement": ("player item", "amount"),
    "contracts": ("day market seller buyer until status", "quantity price"),
    "events": ("day market player kind reason", "period"),
    "flows": ("line", "period flow limit"),
    "published": ("zone", "period price published"),
}


class Details:
    """A table's rows in packed blocks, each within one day, which the page opens when asked.

    A table that is `excess` times too large keeps one day in so many, and if one day alone is too
    large, one period in so many.
    """

    def __init__(self, table: str, days: Sequence[str], excess: float) -> None:
        self._text, self._numbers = (names.split() for names in DETAILED[table])
        self.day_stride = _stride(excess) if len(days) > 1 else 1
        self.period_stride = _stride(excess / len(days)) if "period" in self._numbers else 1
        self._skipped = set(days) - set(days[:: self.day_stride])
        self._first_period = 0
        self.blocks: list[tuple[str, str]] = []

    def add(self, chunk: Chunk) -> None:
        """Keep those of these rows that are in the sample."""
        end = 0
        for day, cells in groupby(chunk.cells["day"]):
            start, end = end, end + len([*cells])
            if day not in self._skipped and (rows := self._sampled(chunk, np.arange(start, end))):
                text = {n: coded([*map(chunk.cells[n].__getitem__, rows)]) for n in self._text}
                numbers = {name: chunk[name][rows].tolist() for name in self._numbers}
                self.blocks.append((day, pack(text | numbers)))

    def _sampled(self, chunk: Chunk, rows: np.ndarray) -> list[int]:
        if self.period_stride == 1:
            return rows.tolist()
        periods = np.nan_to_num(chunk["period"][rows], nan=self._first_period or 1)
        self._first_period = self._first_period or int(periods[0])
        return rows[(periods - self._first_period) % self.period_stride == 0].tolist()


def _stride(excess: float) -> int:
    """A power of two, so that the days kept of a larger table are kept of every smaller one.

    >>> _stride(0.2), _stride(1), _stride(2.5)
    (1, 1, 4)
    """
    return 2 ** ceil(log2(max(excess, 1)))
