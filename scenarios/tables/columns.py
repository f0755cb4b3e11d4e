"""What a caller expects of a table, and what a user may say about its spelling."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

Kind = Literal[
    "text",
    "remark",
    "keyword",
    "integer",
    "period",
    "number",
    "price",
    "power",
    "money",
    "date",
    "flag",
]

NUMERIC_KINDS = ("integer", "period", "number", "price", "power", "money")


@dataclass(frozen=True)
class Column:
    """One column of a table. Prices and money are read as cents, and power (MW) as kW.

    A required column must be in the header and have no empty cell; any other gives `default`.
    `aliases` are other headings. `choices` are a keyword's values, or map spellings to values.
    The bounds are in the user's units, and power is not negative unless `minimum` allows it.
    Power that is `per_minute` is a ramp rate. A remark is for the user alone, and is not read.
    """

    name: str
    kind: Kind = "text"
    required: bool = True
    default: Any = None
    aliases: tuple[str, ...] = ()
    choices: Mapping[str, str] | tuple[str, ...] = ()
    minimum: float | None = None
    maximum: float | None = None
    per_minute: bool = False


@dataclass(frozen=True)
class Spelling:
    """The user's answers to whatever a file leaves open, and what is known around the file.

    `period_minutes` says whether MWh are as good as MW, and which period H3 is. `scenario` has
    the files of the scenario that the table belongs to, if it belongs to one.
    """

    decimal: Literal["point", "comma"] | None = None
    dates: Literal["day-first", "month-first"] | None = None
    encoding: str | None = None
    period_minutes: int | None = None
    scenario: tuple[Path, ...] = ()

    def how_to_state(self, option: str, *values: str) -> str:
        """Where the user can give an answer.

        >>> Spelling().how_to_state("decimal", "point", "comma")
        '--decimal point or --decimal comma'
        """
        if self.scenario:
            return " or ".join(f"`{option}: {value}`" for value in values) + " in scenario.yaml"
        return " or ".join(f"--{option} {value}" for value in values)


UNSTATED = Spelling()
