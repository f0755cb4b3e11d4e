"""Result tables read a few thousand rows at a time, so that memory does not grow with them."""

import csv
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

import numpy as np

from ...scenarios.faults import Fault, InputError
from .columns import Column, Floats, numbering

_ROWS = 8000


class Chunk:
    """Some rows of a table. Indexing gives a column as numbers."""

    def __init__(self, columns: Mapping[str, Column]) -> None:
        self.columns = columns

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())).codes)

    def __getitem__(self, column: str) -> Floats:
        own = self.columns[column]
        return own.values[own.codes]


def chunks_of(path: Path) -> Iterator[Chunk]:
    """A CSV file's rows, in order."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        header = next(filter(None, csv.reader(file)), [])
        while chunk := _next_chunk(file, header):
            yield chunk


def _next_chunk(file: TextIO, header: Sequence[str]) -> Chunk | None:
    """NumPy's parser is nearly as fast as pandas', needs no import, and leaves NA and 007 alone."""
    words = [numbering() for _ in header]
    with warnings.catch_warnings():
        # It warns of blank lines, and of the file's end.
        warnings.filterwarnings("ignore", ".*contained no data")
        codes = np.loadtxt(
            file,
            np.intp,
            comments=None,
            delimiter=",",
            quotechar='"',
            converters={at: known.__getitem__ for at, known in enumerate(words)},
            max_rows=_ROWS,
            ndmin=2,
        )
    if not len(codes):
        return None
    columns = zip(header, words, codes.T.copy(), strict=True)
    return Chunk({name: Column([*known], own) for name, known, own in columns})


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
        # NumPy counts rows from the chunk's start, and advises on its own arguments.
        reason = str(error).partition(" at row ")[0]
        advice = f"the file is not as Lonja wrote it ({reason}); restore it, or run again"
        raise InputError(Fault(advice, path)) from None
