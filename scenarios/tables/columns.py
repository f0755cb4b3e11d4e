"""What a caller expects of a table, and what a user may say about its spelling."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

Kind = Literal["text", "keyword", "integer", "number", "price", "power", "money", "date", "flag"]

NUMERIC_KINDS = ("integer", "number", "price", "power", "money")


@dataclass(frozen=True)
class Column:
    """One column of a table. Prices and money are read as cents, and power (MW) as kW.

    A required column must be in the header and have no empty cell; any other gives `default`.
    `aliases` are other headings. `choices` are a keyword's values, or map spellings to values.
    The bounds are in the user's units, and power is not negative unless `minimum` allows it.
    """

    name: str
    kind: Kind = "text"
    required: bool = True
    default: Any = None
    aliases: tuple[str, ...] = ()
    choices: Mapping[str, str] | tuple[str, ...] = ()
    minimum: float | None = None
    maximum: float | None = None


@dataclass(frozen=True)
class Spelling:
    """The user's answers to whatever a file leaves open."""

    decimal: Literal["point", "comma"] | None = None
    dates: Literal["day-first", "month-first"] | None = None
    encoding: str | None = None


UNSTATED = Spelling()
