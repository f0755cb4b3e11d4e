"""The rows that the page keeps one by one: all of a small table, and a sample of a large one."""

from collections.abc import Sequence
from math import ceil, log2

import numpy as np

from .chunks import Chunk
from .columns import Column, Places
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
        days = chunk.columns["day"]
        for code, day in enumerate(days.words):
            if day in self._skipped:
                continue
            rows = self._sampled(chunk, np.flatnonzero(days.codes == code))
            if len(rows):
                self.blocks.append((day, pack(self._block(chunk, rows))))

    def _block(self, chunk: Chunk, rows: Places) -> dict[str, object]:
        """Numbers are coded like text, since writing each one out would take far longer."""
        block: dict[str, object] = {}
        for name in self._text + self._numbers:
            column = chunk.columns[name]
            used, codes = column.used_by(rows)
            if name in self._text:
                block[name] = coded(Column([column.words[int(at)] for at in used], codes))
            else:
                block[name] = {"words": column.values[used].tolist(), "codes": codes.tolist()}
        return block

    def _sampled(self, chunk: Chunk, rows: Places) -> Places:
        if self.period_stride == 1:
            return rows
        periods = np.nan_to_num(chunk["period"][rows], nan=self._first_period or 1)
        self._first_period = self._first_period or int(periods[0])
        return rows[(periods - self._first_period) % self.period_stride == 0]


def _stride(excess: float) -> int:
    """A power of two, so that the days kept of a larger table are kept of every smaller one.

    >>> _stride(0.2), _stride(1), _stride(2.5)
    (1, 1, 4)
    """
    return 2 ** ceil(log2(max(excess, 1)))
