"""Result tables read a few thousand rows at a time, so that memory does not grow with them."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...scenarios.faults import Fault, InputError

Floats = NDArray[np.float64]

# Rows become columns in small batches, which stay in the processor's cache.
_BATCH_ROWS, _BATCHES = 200, 40


class Chunk:
    """Some rows of a table. `cells` has each column as text, and indexing gives it as numbers."""

    def __init__(self, cells: Mapping[str, Sequence[str]]) -> None:
        self.cells = cells
        self._numbers: dict[str, Floats] = {}

    def __len__(self) -> int:
        return len(next(iter(self.cells.values())))

    def __getitem__(self, column: str) -> Floats:
        if column not in self._numbers:
            cells = self.cells[column]
            filled = [cell or "nan" for cell in cells] if "" in cells else cells
            self._numbers[column] = np.fromiter(map(float, filled), float, len(cells))
        return self._numbers[column]


def chunks_of(path: Path) -> Iterator[Chunk]:
    """A CSV file's rows, in order."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = filter(None, csv.reader(file))
        header = next(rows, [])
        while True:
            columns: list[list[str]] = [[] for _ in header]
            for batch in islice(iter(lambda: [*islice(rows, _BATCH_ROWS)], []), _BATCHES):
                for column, cells in zip(columns, zip(*batch, strict=True), strict=True):
                    column += cells
            if not any(columns):
                return
            yield Chunk(dict(zip(header, columns, strict=True)))


@contextmanager
def reading(path: Path) -> Iterator[Path]:
    """A context in which whatever is wrong with a file is told as a fault of that file."""
    try:
        yield path
    except FileNotFoundError:
        raise InputError(Fault("the run wrote this file, but it is gone", path)) from None
    except KeyError as error:
        raise InputError(Fault(f"the column {error} is missing", path)) from None
    except (ValueError, csv.Error) as error:
        advice = f"the file is not as Lonja wrote it ({error}); restore it, or run again"
        raise InputError(Fault(advice, path)) from None
