"""Finding a table's header, and which heading is which column."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from ..faults import Fault, InputError
from .columns import NUMERIC_KINDS, Column
from .sheet import Row, Sheet, is_blank
from .units import unit_problem
from .words import gist, quoted, snake_case, trimmed

LINES_SEARCHED = 100
MOST_COLUMNS = 5000

_LONGEST_HEADING = 300
_IN_BRACKETS = re.compile(r"(.+?)[(\[](.*)[)\]]", re.DOTALL)
_UNIT_AT_END = re.compile(
    r"(.+?)_(?:in_|en_|em_)?((?:(?:[ck]?eur(?:os?)?|usd|per|[kmg]wh?|(?<=w_)min)_?)+)"
)
# Spelt like `node`, but never meant as it.
_REMARKS = ("note", "notes", "nota", "notas")


class Candidate(NamedTuple):
    """A row that may be the header. The greater its merit, the likelier."""

    merit: tuple[int, bool]
    line: int
    headings: list[str]


def likeliest_header(rows: Iterable[Row], columns: Sequence[Column]) -> Candidate:
    """The first row that names most columns. A lone cell is more likely a title."""
    known = _by_heading(columns)
    best = Candidate((-1, False), 0, [])
    for line, cells in rows:
        headings = [trimmed(str(cell))[:_LONGEST_HEADING] for cell in cells]
        filled = [heading for heading in headings if not is_blank(heading)]
        matches = (_match(heading, known) for heading in filled[:MOST_COLUMNS])
        merit = len({column.name for column, _ in matches if column}), len(filled) > 1
        if filled and merit > best.merit:
            best = Candidate(merit, line, headings)
        if best.merit[0] == len(columns) > 1:
            break
    return best


def place_columns(
    sheet: Sheet, columns: Sequence[Column], path: Path, period_minutes: int | None
) -> dict[str, int]:
    """Where each column is. An alias counts only if no heading has the column's own name."""
    by_name = {gist(column.name): column for column in columns}
    matches = (_match(heading, by_name) for heading in sheet.headings)
    named = {column.name for column, _ in matches if column}
    known = _by_heading([column for column in columns if column.name not in named]) | by_name
    places: dict[str, int] = {}
    unknown: dict[str, str] = {}
    problems = []
    for place, heading in enumerate(sheet.headings):
        column, unit = _match(heading, known)
        if column is None:
            if name := snake_case(heading):
                unknown[name] = heading
        elif column.name in places:
            first = quoted(sheet.headings[places[column.name]])
            problems.append(f"{first} and {quoted(heading)} are the same column; keep only one")
        else:
            places[column.name] = place
            if unit and (problem := unit_problem(column, unit, heading, path, period_minutes)):
                problems.append(problem)
    absent = [column for column in columns if column.name not in places]
    problems += _absence_problems(absent, unknown)
    if problems:
        raise InputError(Fault(problem, path, sheet.header_line) for problem in problems)
    return places


def _by_heading(columns: Sequence[Column]) -> dict[str, Column]:
    aliases = {gist(alias): column for column in columns for alias in column.aliases}
    return aliases | {gist(column.name): column for column in columns}


def _match(heading: str, known: dict[str, Column]) -> tuple[Column | None, str]:
    """The column that a heading names, and the unit that it adds."""
    if column := known.get(gist(heading)):
        return column, "".join(sign for sign in "$£%" if sign in heading)
    parts = _IN_BRACKETS.fullmatch(heading)
    if parts and (column := known.get(gist(parts[1]))):
        return column, parts[2]
    parts = _UNIT_AT_END.fullmatch(snake_case(heading))
    if parts and (column := known.get(gist(parts[1]))) and column.kind in NUMERIC_KINDS:
        return column, parts[2]
    return None, ""


def _absence_problems(absent: list[Column], unknown: dict[str, str]) -> list[str]:
    meant = {}
    # An alias is another language's word or a loose one, and much is nearly like those.
    known = {gist(column.name): column for column in absent}
    known |= _by_heading([column for column in absent if column.required])
    for name, heading in unknown.items():
        # Stricter than other suggestions, because a match here refuses the file.
        close = get_close_matches(gist(re.split(r"[(\[]", heading)[0]), known, n=1, cutoff=0.75)
        if close and name not in _REMARKS:
            meant[known[close[0]].name] = heading
    problems = []
    for column in absent:
        if column.name in meant:
            heading = quoted(meant[column.name])
            problems.append(f"{heading} is not a known column; did you mean {column.name!r}?")
        elif column.required:
            spare = ", ".join(quoted(heading) for heading in list(unknown.values())[:10])
            advice = f"add it, or rename one of {spare}" if spare else "add it"
            problems.append(f"the header has no column {column.name!r}; {advice}")
    return problems
