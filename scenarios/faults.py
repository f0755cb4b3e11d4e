"""What is wrong with a user's input, said so that they can mend it."""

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
