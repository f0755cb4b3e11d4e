"""A table that has been read."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..faults import Fault, InputError, by_line, warn
from .words import respelt


@dataclass
class Table:
    """The good rows of a file, by column, and the faults of the others.

    `lines` has the file's line, or the sheet's row, of each good row. `given` names the declared
    columns that the header has.
    """

    path: Path
    lines: list[int]
    columns: dict[str, list[Any]]
    given: frozenset[str]
    faults: list[Fault]

    def __getitem__(self, name: str) -> list[Any]:
        return self.columns[name]

    def __len__(self) -> int:
        return len(self.lines)

    def rows(self) -> Iterator[tuple[Any, ...]]:
        """Each row's line, followed by its values in the order of the declared columns."""
        return zip(self.lines, *self.columns.values(), strict=True)

    def respell(self, *columns: str, like: Iterable[str] = ()) -> None:
        """Make one name of those in these columns that differ only in case or spaces."""
        meant = respelt((name for column in columns for name in self[column]), like)
        for column in columns:
            self[column][:] = map(meant.get, self[column])

    def warn_of_lookalikes(self, column: str) -> None:
        """Point out names that differ only in case or spaces, and are kept apart."""
        for name, first in respelt(self[column]).items():
            if name != first:
                message = f"{first!r} and {name!r} are taken for two; if they are one, spell alike"
                fault = Fault(message, self.path, self.lines[self[column].index(name)], column)
                warn(fault)
                return

    def fault(self, line: int | None, field: str, message: str) -> None:
        """Add a fault that the caller found."""
        self.faults.append(Fault(message, self.path, line, field))

    def check(self) -> None:
        """Raise all the faults, by line, if there are any."""
        if self.faults:
            raise InputError(by_line(self.faults))
