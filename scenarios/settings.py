"""The schema of scenario.yaml."""

from datetime import date
from typing import Annotated, Any, Literal
from zoneinfo import available_timezones

from pydantic import Field, field_validator

from ..markets.allocation import ALLOCATIONS
from ..markets.registry import suggest
from ..ontology.concept import MAX_PERIODS
from ..ontology.operations import AllocationRule
from ..ontology.sessions import Calendar
from .fields import (
    AsKeyword,
    AsList,
    AsNumber,
    Day,
    Flag,
    Seconds,
    Section,
    Several,
    Text,
    registered,
)
from .market_settings import MarketEntry

FORMAT = 1
MOST_DAYS = 3660
DEFAULT_MARKETS: Any = ("day-ahead", "intraday", "reserve")

PeriodNumber = Annotated[int, Field(ge=1, le=MAX_PERIODS), AsNumber]


class AllocationSettings(Section):
    """How the cost of reserve is shared."""

    method: Text = "demand-factor"
    groups: Several | None = Field(None, description="The most consumer groups to form.")
    consumer_share: Annotated[float, Field(ge=0, le=1), AsNumber] = Field(
        0.5, description="The consumers' part under the split rule."
    )

    @field_validator("method")
    @classmethod
    def _known(cls, method: str) -> str:
        return registered(method, list(ALLOCATIONS), "allocation rule")

    def rule(self) -> AllocationRule:
        """These settings as the System Operator takes them."""
        return AllocationRule(self.method, self.groups, round(self.consumer_share * 1000))


class Settings(Section):
    """A Lonja scenario. Its players and their bids are in tables beside this file."""

    format: Annotated[int, Field(ge=1), AsNumber] = Field(description="The format's version.")
    name: Text | None = Field(None, description="By default, the folder's name.")
    description: str = ""
    start: Day = Field(date(2025, 1, 1), description="The first day of delivery.")
    days: Annotated[int, Field(ge=1, le=MOST_DAYS), AsNumber] = 1
    period_minutes: Annotated[Literal[5, 10, 15, 20, 30, 60], AsNumber] = 60
    timezone: Text | None = Field(None, description="Gives days of 23 and 25 hours.")
    first_period: PeriodNumber = 1
    last_period: PeriodNumber | None = Field(None, description="By default, the day's last.")
    seed: Annotated[int, Field(ge=0, le=10**18), AsNumber] = 0
    gate_seconds: Seconds = Field(60, description="How long a player has to answer.")
    solver_seconds: Seconds = Field(60, description="The time limit for clearing complex orders.")
    markets: Annotated[list[MarketEntry], Field(min_length=1, max_length=100), AsList] = Field(
        list(DEFAULT_MARKETS), validate_default=True, description="The markets of a day, in order."
    )
    allocation: AllocationSettings = Field(default_factory=lambda: AllocationSettings())  # pyright: ignore[reportCallIssue]
    defaults: dict[str, str | float | bool | None] = Field(
        {}, description="The strategy and its parameters, for units that leave them empty."
    )
    grid: str | None = Field(None, description="A lines table, MATPOWER case or pandapower JSON.")
    ac_check: Flag = Field(False, description="Also check each dispatch by AC power flow.")
    decimal: Annotated[Literal["point", "comma"], AsKeyword] | None = None
    dates: Annotated[Literal["day-first", "month-first"], AsKeyword] | None = None
    encoding: Text | None = None

    @field_validator("format")
    @classmethod
    def _readable(cls, version: int) -> int:
        if version > FORMAT:
            raise ValueError(f"this version of Lonja reads format {FORMAT}; upgrade to open it")
        return version

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        zones = {zone.lower(): zone for zone in available_timezones()}
        if name.lower() not in zones:
            raise ValueError(f"no time zone is called {name!r}; {suggest(name, [*zones.values()])}")
        return zones[name.lower()]

    @field_validator("allocation", mode="before", json_schema_input_type=AllocationSettings | str)
    @classmethod
    def _method_alone(cls, given: Any) -> Any:
        return {"method": given} if isinstance(given, str) else given

    def calendar(self) -> Calendar:
        """The days and periods of the run."""
        periods = (self.first_period, self.last_period)
        return Calendar(self.start, self.days, self.period_minutes, self.timezone or "", *periods)
