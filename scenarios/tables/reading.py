"""From a user's file to a table."""

from collections.abc import Sequence
from itertools import compress
from pathlib import Path
from typing import Any

from ..faults import Fault, InputError, by_line, warn
from .columns import UNSTATED, Column, Spelling
from .decoding import decode
from .delimited import open_delimited
from .files import read_bytes
from .header import MOST_COLUMNS, place_columns
from .sheet import Sheet, Stack, is_blank, stack_columns
from .table import Table
from .totals import ends_in_totals
from .values import Interpreter, Source
from .words import quoted
from .workbook import is_workbook, open_workbook

MOST_BYTES = 2_000_000_000

_OVERLONG = "the row has more cells than the header; put quotes around any value that holds {!r}"


def read_table(path: Path | str, columns: Sequence[Column], spelling: Spelling = UNSTATED) -> Table:
    """Read a text or xlsx table.

    Trouble with the whole file raises InputError at once. Bad cells are gathered in the table's
    faults, so that the caller can add its own before it calls `check`.
    """
    path = Path(path)
    sheet = _open(path, columns, spelling)
    places = place_columns(sheet, columns, path, spelling.period_minutes)
    lines, stacks, overlong = stack_columns(sheet.rows, len(sheet.headings))
    given = {
        column.name: Source(column, stacks[at], sheet.headings[at], spelling.period_minutes)
        for column in columns
        if (at := places.get(column.name)) is not None
    }
    ignored = [stack for at, stack in enumerate(stacks) if at not in places.values()]
    interpreter = Interpreter(path, lines, sheet.delimiter, spelling, [*given.values()], ignored)
    values = {
        column.name: interpreter.values(given[column.name])
        if column.name in given
        else [column.default] * len(lines)
        for column in columns
    }
    interpreter.warn_of_rounding()
    _warn_of_ignored(sheet, stacks, set(places.values()), path)
    faults = interpreter.faults
    faults += [Fault(_OVERLONG.format(sheet.delimiter), path, line) for line in overlong]
    table = Table(path, lines, values, frozenset(given), by_line(faults))
    if ends_in_totals(table, columns):
        table.fault(lines[-1], "", "this row is the total of those above it; remove it")
    _drop_faulty_rows(table)
    return table


def _open(path: Path, columns: Sequence[Column], spelling: Spelling) -> Sheet:
    content = read_bytes(path, MOST_BYTES)
    if is_workbook(content):
        sheet = open_workbook(content, path, columns)
    else:
        sheet = open_delimited(decode(content, path, spelling), path, columns)
    if not sheet.headings:
        names = ", ".join(column.name for column in columns if column.required)
        advice = f"; it must begin with the columns {names}" if names else ""
        raise InputError(Fault(f"the file has no header{advice}", path))
    if sum(map(bool, sheet.headings)) > MOST_COLUMNS:
        message = f"the table has more than the limit of {MOST_COLUMNS:,} columns"
        raise InputError(Fault(message, path, sheet.header_line))
    return sheet


def _warn_of_ignored(sheet: Sheet, stacks: list[Stack], read: set[int], path: Path) -> None:
    ignored = [
        quoted(heading) if heading else f"column {place + 1}, which has no heading"
        for place, heading in enumerate(sheet.headings)
        if place not in read and (heading or not all(map(is_blank, stacks[place].distinct)))
    ]
    if ignored:
        names = ", ".join(ignored[:10]) + (" and others" if len(ignored) > 10 else "")
        fault = Fault(f"ignored {names}", path, sheet.header_line)
        warn(fault)


def _drop_faulty_rows(table: Table) -> None:
    if faulty := {fault.line for fault in table.faults}:
        good = [line not in faulty for line in table.lines]
        columns: list[list[Any]] = [table.lines, *table.columns.values()]
        for column in columns:
            column[:] = compress(column, good)
