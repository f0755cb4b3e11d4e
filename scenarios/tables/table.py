"""A table that has been read."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..faults import Fault, InputError


@dataclass
class Table:
    """The good rows of a file, by column, and the faults of the others.

    `lines` has the file's line, or the sheet's row, of each good row. `given` names the declared
    columns that the header has, and `extras` holds the undeclared ones if they were asked for.
    """

    path: Path
    lines: list[int]
    columns: dict[str, list[Any]]
    given: frozenset[str]
    extras: dict[str, list[str | float | None]]
    faults: list[Fault]

    def __getitem__(self, name: str) -> list[Any]:
        return self.columns[name]

    def __len__(self) -> int:
        return len(self.lines)

    def rows(self) -> Iterator[tuple[Any, ...]]:
        """Each row's line, followed by its values in the order of the declared columns."""
        return zip(self.lines, *self.columns.values(), strict=True)

    def fault(self, line: int | None, field: str, message: str) -> None:
        """Add a fault that the caller found."""
        self.faults.append(Fault(message, self.path, line, field))

    def check(self) -> None:
        """Raise all the faults, by line, if there are any."""
        if self.faults:
            raise InputError(sorted(self.faults, key=lambda fault: fault.line or 0))
