"""The kinds of value in scenario.yaml, each read from text as a person would type it."""

from datetime import date
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

from ..markets.registry import suggest
from ..ontology.concept import MAX_POWER_KW, MAX_PRICE_CENTS
from .tables import Spelling, parse_date, parse_number
from .tables.cells import as_flag

# Markets' names go into conversation-ids, which have a limit of their own.
_LONGEST_NAME = 80


class Section(BaseModel):
    """A mapping in scenario.yaml. A key with no value is as if left out."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _without_empty_values(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {key: value for key, value in data.items() if value is not None}


def keyword(value: Any) -> Any:
    """A word of Lonja's own, in any letter case and with spaces or underscores for hyphens."""
    if not isinstance(value, str):
        return value
    word = "-".join(value.lower().replace("_", " ").replace("-", " ").split())
    return word.replace("optimized", "optimised")


def registered(name: str, names: list[str], kind: str) -> str:
    """The entry of a registry that a user means by `name`."""
    for known in (name, keyword(name)):
        if known in names:
            return known
    raise ValueError(f"there is no {kind} {name!r}; {suggest(name, names)} (or load a --plugin)")


def number(value: Any, info: ValidationInfo) -> Any:
    """A number, with the decimal mark that the scenario uses."""
    return parse_number(value, info.context or Spelling()) if isinstance(value, str) else value


def _date(value: Any, info: ValidationInfo) -> Any:
    return parse_date(value, info.context or Spelling()) if isinstance(value, str) else value


def _flag(value: Any) -> Any:
    return as_flag(value) if isinstance(value, str) else value


def as_list(value: Any) -> Any:
    """Text as a list, with or without its brackets.

    >>> as_list("day-ahead, reserve"), as_list("[gas]")
    (['day-ahead', 'reserve'], ['gas'])
    """
    if not isinstance(value, str):
        return value
    return [item.strip() for item in value.strip("[]").split(",")]


AsKeyword = BeforeValidator(keyword)
AsNumber = BeforeValidator(number)
AsList = BeforeValidator(as_list)

Text = Annotated[str, Field(min_length=1, max_length=_LONGEST_NAME)]
Flag = Annotated[bool, BeforeValidator(_flag)]
Day = Annotated[date, Field(ge=date(1900, 1, 1), le=date(2999, 1, 1)), BeforeValidator(_date)]
Euros = Annotated[float, Field(ge=-MAX_PRICE_CENTS / 100, le=MAX_PRICE_CENTS / 100), AsNumber]
Megawatts = Annotated[float, Field(ge=0, le=MAX_POWER_KW / 1000), AsNumber]
Seconds = Annotated[float, Field(gt=0, le=86_400), AsNumber]
Several = Annotated[int, Field(ge=1, le=1440), AsNumber]
