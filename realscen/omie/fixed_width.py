"""Fixed-width files, parsed a character column at a time so that 60,000 lines cost little."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from ...markets.book import Bools, Ints
from ...scenarios.faults import Fault, InputError, by_line, warn
from .files import DOWNLOAD_AGAIN, MOST_FAULTS_A_FIELD, MarketFile

Span = tuple[int, int]
"""A field's first and last position, counted from 1 as in OMIE's specification."""

_LARGEST = 1e12


class FixedWidth:
    """The lines of a file. Reading a field gathers its faults, and `check` raises them all."""

    def __init__(self, file: MarketFile, layouts: Collection[dict[str, Span]]) -> None:
        self.file = file
        self.lines = file.text().split("\n")
        self._faults: list[Fault] = []
        by_width = {max(last for _, last in layout.values()): layout for layout in layouts}
        width = len(self.lines[0])
        if width not in by_width or len(set(map(len, self.lines))) > 1:
            raise self._bad_width([width] if width in by_width else list(by_width))
        self.layout = by_width[width]
        content = "".join(self.lines).encode("latin-1", "replace")
        self._columns = np.frombuffer(content, np.uint8).reshape(-1, width).T.copy()

    def numbers(self, field: str, scale: int = 1) -> Ints:
        """The field times `scale`, in whole numbers. A field that the layout lacks is 0."""
        if field not in self.layout:
            return np.zeros(len(self.lines), np.int64)
        first, last = self.layout[field]
        values, bad = _decimals(self._columns[first - 1 : last])
        bad |= np.abs(values) >= _LARGEST
        scaled = np.where(bad, 0, values * scale)
        whole = np.rint(scaled)
        finer = np.abs(scaled - whole) > 0.01
        self.refuse(bad | (finer & (scale == 1)), field, "a number")
        if scale > 1 and finer.any():
            fault = self.file.fault("rounded to the cent", int(finer.argmax()) + 1, field)
            warn(fault)
        return whole.astype(np.int64)

    def sizes(self, field: str, scale: int = 1) -> Ints:
        values = self.numbers(field, scale)
        self.refuse(values < 0, field, "zero or more")
        return values

    def flags(self, field: str, yes: str, no: str) -> Bools:
        """Where a one-letter field is `yes`. A field that the layout lacks is false."""
        if field not in self.layout:
            return np.zeros(len(self.lines), np.bool_)
        letters = self._columns[self.layout[field][0] - 1]
        self.refuse((letters != ord(yes)) & (letters != ord(no)), field, f"{yes} or {no}")
        return letters == ord(yes)

    def texts(self, field: str) -> NDArray[np.str_]:
        first, last = self.layout[field]
        return np.array([line[first - 1 : last].strip() for line in self.lines])

    def refuse(self, bad: Bools, field: str, expected: str) -> None:
        first, last = self.layout.get(field, (1, 0))
        for row in np.flatnonzero(bad)[:MOST_FAULTS_A_FIELD].tolist():
            found = self.lines[row][first - 1 : last].strip()
            self._faults.append(self.file.fault(f"{found!r} is not {expected}", row + 1, field))

    def check(self) -> None:
        if self._faults:
            raise InputError(by_line(self._faults))

    def _bad_width(self, widths: list[int]) -> InputError:
        row, line = next((n, line) for n, line in enumerate(self.lines) if len(line) not in widths)
        return self.file.error(
            f"{len(line)} characters where a {self.file.kind} line has "
            f"{' or '.join(map(str, widths))}: the file is cut off or damaged; {DOWNLOAD_AGAIN}",
            row + 1,
        )


def _decimals(columns: NDArray[np.uint8]) -> tuple[NDArray[np.float64], Bools]:
    """Right-aligned dot-decimal numbers from their character columns, and which are malformed."""
    count = columns.shape[1]
    digits, places = np.zeros(count), np.zeros(count, np.uint8)
    begun, negative, dotted, has_digit, bad = np.zeros((5, count), np.bool_)
    for characters in columns:
        space = characters == ord(" ")
        bad |= space & begun
        if space.all():
            continue
        value = characters - np.uint8(ord("0"))
        digit, minus, dot = value < 10, characters == ord("-"), characters == ord(".")
        bad |= ~(space | digit | minus | dot) | (minus & begun) | (dot & dotted)
        digits *= digit * np.uint8(9) + np.uint8(1)
        digits += value * digit
        places += digit & dotted
        begun |= ~space
        negative |= minus
        dotted |= dot
        has_digit |= digit
    values = digits / (10.0 ** np.arange(len(columns)))[places]
    return np.where(negative, -values, values), bad | ~has_digit
