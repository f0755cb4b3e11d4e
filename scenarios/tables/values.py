"""The values of a table's columns. Each distinct cell is read once."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain
from pathlib import Path
from typing import Any

from ..faults import Fault, InputError, warn
from .cells import as_flag, as_keyword, as_name, unprotected
from .columns import NUMERIC_KINDS, Column, Spelling
from .conventions import Readings, is_ambiguous, settle, usual_decimal, witnessed
from .dates import ambiguous_date, date_readings, not_a_date
from .neighbours import marks_in
from .numbers import ambiguous_number, number_readings
from .periods import period_number
from .quantities import Scale
from .sheet import Broken, Cell, Percentage, Stack
from .words import quoted, trimmed

# How R, databases and numpy write an empty cell. As text, these are names like any other.
_NO_VALUE = ("na", "n/a", "nan", "null")


class Source:
    """A column with its cells, and what each number or date among them may mean."""

    def __init__(
        self, column: Column, stack: Stack, heading: str = "", period_minutes: int | None = None
    ) -> None:
        self.column = column
        self.stack = stack
        self.period_minutes = period_minutes
        self.in_percent = column.kind == "number" and "%" in heading
        self.scale = Scale(column) if column.kind in NUMERIC_KINDS else None
        self.texts: dict[Cell, str] = {
            cell: f"{cell:f}" if isinstance(cell, Decimal) else trimmed(cell)
            for cell in stack.distinct
            if not isinstance(cell, Broken)
        }
        self.readings: dict[Cell, Readings] = {}
        if column.kind == "date" or self.scale:
            self.readings = {cell: self._read(cell, text) for cell, text in self.texts.items()}

    def _read(self, cell: Cell, text: str) -> Readings:
        if self.column.kind == "date":
            return date_readings(text)
        if self.column.kind == "period":
            text = period_number(text, self.period_minutes)
        if isinstance(cell, Decimal):
            readings = {"point": cell, "comma": cell} if cell.is_finite() else {}
        else:
            readings = number_readings(text, self.column.kind)
        if self.in_percent and not (text.endswith("%") or isinstance(cell, Percentage)):
            return {mark: number / 100 for mark, number in readings.items()}
        return readings


def _numbers_in(stack: Stack) -> Iterable[Readings]:
    """What an ignored column's cells may mean, if all are numbers. Codes such as 007 are text."""
    source = Source(Column("", "number"), stack)
    filled = [(cell, text) for cell, text in source.texts.items() if text]
    numeric = all(source.readings[cell] and not re.match(r"0\d", text) for cell, text in filled)
    return source.readings.values() if numeric else ()


@dataclass
class Interpreter:
    """Gives the cells of one file their values. `ignored` are the columns not asked for."""

    path: Path
    lines: list[int]
    delimiter: str | None
    spelling: Spelling
    sources: list[Source]
    ignored: list[Stack]
    faults: list[Fault] = field(default_factory=list)
    rounded: list[tuple[Source, Cell]] = field(default_factory=list)

    def values(self, source: Source) -> list[Any]:
        """The column's values. A bad cell adds a fault and gives None."""
        convention = self._convention(source)
        values: dict[Cell, Any] = {}
        problems: dict[Cell, str] = {}
        for cell in source.stack.distinct:
            try:
                values[cell] = self._value(cell, source, convention)
            except ValueError as error:
                problems[cell] = str(error)
        if problems:
            self.faults += [
                Fault(problems[cell], self.path, line, source.column.name)
                for line, cell in zip(self.lines, source.stack.cells, strict=True)
                if cell in problems
            ]
        return list(map(values.get, source.stack.cells))

    def warn_of_rounding(self) -> None:
        """Say once that the file was finer than cents and kW."""
        if self.rounded:
            source, cell = self.rounded[0]
            example = quoted(source.texts[cell])
            message = f"{example} and any like it are rounded to whole cents or kW"
            warn(self._fault(message, source, cell))

    def _fault(self, message: str, source: Source, cell: Cell) -> Fault:
        line = self.lines[source.stack.cells.index(cell)]
        return Fault(message, self.path, line, source.column.name)

    def _convention(self, source: Source) -> str:
        """How to read the column's ambiguous cells, or nothing if it has none."""
        doubtful = [cell for cell, readings in source.readings.items() if is_ambiguous(readings)]
        if not doubtful:
            return ""
        cell, text = doubtful[0], source.texts[doubtful[0]]
        is_date = source.column.kind == "date"
        alike = [other for other in self.sources if (other.column.kind == "date") == is_date]
        in_file = witnessed(readings for other in alike for readings in other.readings.values())
        stated = self.spelling.dates if is_date else self.spelling.decimal
        usual = None
        if not (is_date or in_file or stated):
            usual = self._usual_decimal(source, doubtful)
        convention = settle(witnessed(source.readings.values()), in_file, stated, usual)
        if convention is None:
            message = (ambiguous_date if is_date else ambiguous_number)(text, self.spelling)
            raise InputError(self._fault(message, source, cell))
        if stated and convention != stated:
            self._warn_of_reading(
                source, cell, convention, f"other cells show {convention}, not {stated}"
            )
        return convention

    def _usual_decimal(self, source: Source, doubtful: list[Cell]) -> str | None:
        """The decimal mark of a table whose own numbers show none, and of which none is stated."""
        usual = usual_decimal("".join(source.texts[cell] for cell in doubtful), self.delimiter)
        others = (path for path in self.spelling.scenario if path != self.path)
        beside = marks_in(others, self.delimiter) if self.delimiter else {}
        if usual:
            return usual if beside.keys() <= {usual} else None
        # The last resorts, because 1,2 in a column that nobody reads may not be a number.
        if ignored := witnessed(chain.from_iterable(map(_numbers_in, self.ignored))):
            return min(ignored) if len(ignored) == 1 else None
        if len(beside) != 1:
            return None
        ((mark, path),) = beside.items()
        self._warn_of_reading(source, doubtful[0], mark, f"{path.name} has a decimal {mark}")
        return mark

    def _warn_of_reading(self, source: Source, cell: Cell, convention: str, reason: str) -> None:
        message = (
            f"read {quoted(source.texts[cell])} as {source.readings[cell][convention]}: {reason}"
        )
        warn(self._fault(message, source, cell))

    def _value(self, cell: Cell, source: Source, convention: str) -> Any:
        if isinstance(cell, Broken):
            raise ValueError(str(cell))
        column, text = source.column, source.texts[cell]
        if readings := source.readings.get(cell):
            value = readings[convention if convention in readings else next(iter(readings))]
            if not source.scale:
                return value
            quantity, rounded = source.scale.quantity(value)
            if rounded:
                self.rounded.append((source, cell))
            return quantity
        if not text and column.required:
            raise ValueError("the cell is empty; give it a value")
        if not text or column.kind == "remark":
            return column.default
        if column.kind in ("text", "keyword"):
            return self._word(text, source)
        if text.lower() in _NO_VALUE and not column.required:
            return column.default
        if column.kind == "flag":
            return as_flag(text)
        if column.kind == "period":
            raise ValueError(f"{quoted(text)} is not a period; number them from 1")
        raise ValueError(not_a_date(text) if column.kind == "date" else _not_a_number(text))

    def _word(self, text: str, source: Source) -> str:
        if self.delimiter:
            text = unprotected(text)
        if source.column.kind == "keyword":
            return as_keyword(text, source.column.choices)
        return as_name(text)


def _not_a_number(text: str) -> str:
    infinite = text.lower().lstrip("+-") in ("inf", "infinity", "∞")
    return f"{quoted(text)} is not a {'finite ' if infinite else ''}number"
