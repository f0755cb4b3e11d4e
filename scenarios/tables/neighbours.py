"""The decimal marks in the other tables of a scenario."""

import csv
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from .conventions import witnessed
from .numbers import number_readings
from .words import trimmed

_BYTES_SEARCHED = 200_000


def marks_in(files: Iterable[Path], delimiter: str) -> dict[str, Path]:
    """Each decimal mark that cells between this delimiter show, and a file that shows it.

    A table with another delimiter was saved by another program, and so has no say.
    """
    marks: dict[str, Path] = {}
    for path in files:
        # A file's own faults are reported when it is read.
        with suppress(OSError, csv.Error), path.open("rb") as file:
            # Without their zeros, digits are the same in every encoding.
            text = file.read(_BYTES_SEARCHED).replace(b"\0", b"").decode("latin-1")
            rows = csv.reader(text.splitlines(), delimiter=delimiter)
            cells = {trimmed(cell) for row in rows if len(row) > 1 for cell in row}
            marks |= dict.fromkeys(witnessed(map(number_readings, cells)), path)
    return marks
