"""What is wrong with a user's input, said so that they can mend it."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

_MOST_SHOWN = 50


class Fault(NamedTuple):
    """One thing to mend, and where it is."""

    message: str
    file: Path | str = ""
    line: int | None = None
    field: str = ""

    def __str__(self) -> str:
        where = [str(self.file), f"line {self.line}" if self.line else "", self.field]
        place = ", ".join(part for part in where if part)
        return f"{place}: {self.message}" if place else self.message


class InputError(ValueError):
    """The input cannot be used. `faults` lists everything found wrong with it."""

    def __init__(self, faults: Fault | str | Iterable[Fault]) -> None:
        if isinstance(faults, str):
            faults = Fault(faults)
        self.faults = [faults] if isinstance(faults, Fault) else list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:_MOST_SHOWN]]
        if len(self.faults) > _MOST_SHOWN:
            lines.append(f"and {len(self.faults) - _MOST_SHOWN} more")
        return "\n".join(lines)


class InputWarning(UserWarning):
    """The input was used, but not exactly as written."""


def warn(notice: Fault | str) -> None:
    """Tell the user, by an InputWarning, how their input was taken."""
    warnings.warn(str(notice), InputWarning, stacklevel=3)


def by_line(faults: Iterable[Fault]) -> list[Fault]:
    """One file's faults in the order of its lines, after those that have no line."""
    return sorted(faults, key=lambda fault: fault.line or 0)
