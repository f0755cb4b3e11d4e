"""The entries under `markets` in scenario.yaml, and the markets that each stands for."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from ..markets.mechanisms import MECHANISMS
from ..ontology.concept import MAX_POWER_KW, cents, kw
from ..ontology.sessions import NODAL, Market
from .fields import (
    AsKeyword,
    AsList,
    AsNumber,
    Euros,
    Flag,
    Megawatts,
    Section,
    Several,
    Text,
    keyword,
    registered,
)
from .fields import number as read_number

Gate = Annotated[Literal["own", "same", "co-optimised"], AsKeyword]
Pricing = Annotated[Literal["uniform", "pay-as-bid"], AsKeyword]
Hour = Annotated[int, Field(ge=1, le=24), AsNumber]

# The first hour of each of MIBEL's intraday auctions, until June 2024 and since.
_FIRST_HOURS = {6: (1, 1, 5, 8, 12, 16), 3: (1, 1, 13)}
# The first of the six also trades these last hours of the day before.
_EVE_HOUR = 22
_RESPONSE_MINUTES = {"secondary": 5, "tertiary": 15}


class MarketSettings(Section):
    """What every market may set."""

    name: Text | None = Field(None, description="Its name in tables. By default, its type.")
    price_floor: Euros = Field(-500, description="The lowest price that may be bid, in €/MWh.")
    price_cap: Euros = Field(
        4000, validate_default=True, description="The highest price that may be bid, in €/MWh."
    )
    max_steps: Several | None = Field(None, description="The most steps of a bid in one period.")

    @field_validator("price_cap")
    @classmethod
    def _above_floor(cls, cap: float, info: ValidationInfo) -> float:
        if cap < info.data.get("price_floor", cap):
            raise ValueError("the cap is below the floor")
        return cap

    def markets(self) -> list[Market]:
        """The markets that this entry stands for."""
        return [self._market()]

    def _market(self, **terms: Any) -> Market:
        given = vars(self)
        same_name = {key: given[key] for key in Market.__struct_fields__ if key in given}
        limits = {"floor_cents": cents(self.price_floor), "cap_cents": cents(self.price_cap)}
        naming = {"name": self.name or given["type"], "kind": given["type"]}
        fields: dict[str, Any] = same_name | limits | naming | terms
        return Market(**fields)


class AuctionSettings(MarketSettings):
    ties: Annotated[Literal["pro-rata", "first-come"], AsKeyword] = "pro-rata"


class PoolSettings(AuctionSettings):
    pool: Text = Field("symmetric", description="symmetric, asymmetric, nodal, or a plug-in's.")
    price_rule: Annotated[Literal["lowest", "midpoint", "reference"], AsKeyword] = "lowest"

    @field_validator("pool")
    @classmethod
    def _known(cls, pool: str) -> str:
        return registered(pool, [*MECHANISMS, NODAL], "mechanism")


class DayAheadSettings(PoolSettings):
    """The pool for every period of the day."""

    type: Literal["day-ahead"]
    gate: Gate = Field("own", description="Whether it shares the gate of the market before it.")


class IntradaySettings(PoolSettings):
    """Auctions in which players trade the changes in their forecasts."""

    type: Literal["intraday"]
    auctions: Annotated[Literal[3, 6], AsNumber] = Field(6, description="MIBEL's six, or three.")
    first_hours: Annotated[list[Hour], Field(min_length=1, max_length=48), AsList] | None = Field(
        None, description="Auctions of your own: the first hour that each trades."
    )

    def markets(self) -> list[Market]:
        name = self.name or self.type
        hours = self.first_hours or _FIRST_HOURS[self.auctions]
        markets = [
            self._market(name=f"{name}-{number}", first_hour=hour)
            for number, hour in enumerate(hours, 1)
        ]
        if self.auctions == 6 and not self.first_hours:
            eve = self._market(name=f"{name}-1-next", first_hour=_EVE_HOUR, needs_next_day=True)
            markets.append(eve)
        return markets


class ReserveSettings(AuctionSettings):
    """The System Operator's auction for capacity."""

    type: Literal["reserve"]
    gate: Gate = Field("own", description="Whether it shares the gate of the market before it.")
    requirement: str | float = Field("ens", description="ens, a number of MW, or a load's %.")
    direction: Annotated[Literal["up", "down"], AsKeyword] = "up"
    pricing: Pricing = "uniform"
    product_hours: Annotated[int, Field(ge=1, le=25), AsNumber] | None = None
    minimum_award: Megawatts = 0
    reserve_class: Annotated[Literal["secondary", "tertiary"], AsKeyword] | None = Field(
        None, alias="class", description="Sets the default name and response time."
    )
    technologies: Annotated[list[Text], AsList] = Field([], description="Only these may bid.")
    min_ramp: Megawatts = Field(0, description="The ramp rate needed to bid, in MW a minute.")
    response_minutes: Several | None = Field(None, description="A unit offers what it can reach.")
    two_part: Flag = Field(False, description="Bids also fix the price of balancing energy.")

    @field_validator("requirement")
    @classmethod
    def _ens_power_or_share(cls, given: str | float, info: ValidationInfo) -> str | float:
        if keyword(given) == "ens":
            return "ens"
        is_share = isinstance(given, str) and given.endswith("%")
        try:
            size = float(read_number(str(given).removesuffix("%").strip(), info))
        except ValueError as error:
            raise ValueError(f"{error}; give ens, a number of MW, or a share such as 5%") from None
        if not 0 <= size <= (1000 if is_share else MAX_POWER_KW / 1000):
            raise ValueError(f"{given} is negative or too large")
        return f"{size}%" if is_share else size

    def markets(self) -> list[Market]:
        need = self.requirement
        is_share = isinstance(need, str) and need != "ens"
        market = self._market(
            name=self.name or self.reserve_class or self.type,
            requirement_kw=None if isinstance(need, str) else kw(need),
            requirement_permille=round(float(str(need)[:-1]) * 10) if is_share else None,
            minimum_award_kw=kw(self.minimum_award),
            technologies=tuple(self.technologies),
            min_ramp_kw_per_minute=kw(self.min_ramp),
            response_minutes=self.response_minutes
            or _RESPONSE_MINUTES.get(self.reserve_class or ""),
        )
        return [market]


class BalancingSettings(AuctionSettings):
    """Energy called at delivery against the system's imbalance."""

    type: Literal["balancing"]
    pricing: Pricing = "uniform"
    voluntary: Flag = Field(True, description="Units may bid energy beyond the reserve they hold.")
    imbalance_price: Annotated[Literal["single", "dual"], AsKeyword] = "single"


class ForwardSettings(AuctionSettings):
    """An auction for constant power over several days."""

    type: Literal["forward"]
    product: Annotated[Literal["base", "peak"], AsKeyword] = "base"
    delivery_days: Several = Field(7, description="The days from one auction to the next.")
    price_rule: Annotated[Literal["lowest", "midpoint"], AsKeyword] = "lowest"


class BilateralSettings(MarketSettings):
    """Contracts for the day, negotiated between players."""

    type: Literal["bilateral"]
    product: Annotated[Literal["base", "peak"], AsKeyword] = "base"
    rounds: Annotated[int, Field(ge=1, le=100), AsNumber] = Field(6, description="The deadline.")


def as_mapping(entry: Any) -> Any:
    """An entry that is only a market's type stands for that market with its defaults."""
    if isinstance(entry, str):
        entry = {"type": entry}
    if isinstance(entry, dict) and "type" in entry:
        return {**entry, "type": keyword(entry["type"])}
    return entry


AnySettings = (
    ForwardSettings
    | BilateralSettings
    | DayAheadSettings
    | IntradaySettings
    | ReserveSettings
    | BalancingSettings
)
MarketEntry = Annotated[
    AnySettings,
    Field(discriminator="type"),
    BeforeValidator(as_mapping, json_schema_input_type=AnySettings | str),
]
