"""Players and their units: what each is told at the start, and what it is asked later."""

from datetime import date
from typing import Literal

from msgspec import field

from .bids import Bid
from .concept import Amount, Concept, Name, Period, Power, Price
from .sessions import Calendar, Market, Position

UnitKind = Literal["generator", "consumer", "storage", "trader"]


class Unit(Concept, frozen=True):
    """A plant, load, store or trading desk, as the operators know it.

    A generator's position stays between zero and its capacity, and a consumer's between minus its
    capacity and zero. A store or trader may go either way. With no capacity there is no limit.
    """

    name: Name
    kind: UnitKind
    capacity_kw: Power | None = None
    zone: Name = "system"
    bus: Name = ""
    technology: Name = ""
    ramp_kw_per_minute: Power | None = None
    voll_cents: Price | None = None


class Player(Concept, frozen=True):
    """A buyer, a seller, or an aggregator of several units."""

    name: Name
    units: tuple[Unit, ...] = ()
    external: bool = False


class Parameter(Concept, frozen=True):
    """One setting of a strategy."""

    name: Name
    value: str


class PlannedBids(Concept, frozen=True):
    """A unit's bids in one market, as the scenario lists them. With no day, for every day."""

    market: Name = field(name="marketName")
    bids: tuple[Bid, ...] = ()
    day: date | None = None


class Forecast(Concept, frozen=True):
    """The power that a unit expects to need, or to have, in one period.

    In a scenario it holds from the named market on, and on every day unless it names one. A
    consumer's forecast may state its energy not supplied.
    """

    unit: Name
    period: Period
    power_kw: Power
    ens_kw: Power | None = None
    market: Name = field(default="", name="marketName")
    day: date | None = None


class Plan(Concept, frozen=True):
    """What only its own player knows of a unit.

    The rating is the capacity that the scenario states, as against one inferred from its bids.
    """

    unit: Name
    strategy: Name = ""
    rating_kw: Power | None = None
    parameters: tuple[Parameter, ...] = ()
    planned: tuple[PlannedBids, ...] = ()
    forecasts: tuple[Forecast, ...] = ()


class SavedState(Concept, frozen=True):
    """All that a player has learnt, in a form that only the player reads."""

    text: str = ""


class KnowledgeBase(Concept, frozen=True):
    """All that a player starts from. It replaces whatever the player knew before.

    The tabled markets are those whose bids the scenario lists.
    """

    player: Player
    calendar: Calendar
    seed: Amount = 0
    markets: tuple[Market, ...] = ()
    plans: tuple[Plan, ...] = ()
    tabled_markets: tuple[Name, ...] = ()
    state: SavedState | None = None


class Ready(Concept, frozen=True):
    """An agent has its knowledge base. One that learns is asked for its state after each gate."""

    learns: bool = False


class SaveState(Concept, frozen=True):
    """Asks a player for all that it has learnt."""


class ForecastQuery(Concept, frozen=True):
    """Asks a player for its units' forecasts as they stand at a market, or after the last one.

    At a balancing market the forecast is what is metered.
    """

    day: date
    market: Name = field(default="", name="marketName")
    positions: tuple[Position, ...] = ()


class Forecasts(Concept, frozen=True):
    """A player's answer to a forecast query."""

    forecasts: tuple[Forecast, ...] = ()


class StatementItem(Concept, frozen=True):
    """What one market or charge came to for one unit. The amount is positive when received."""

    unit: Name
    item: Name
    amount_cents: Amount


class Statement(Concept, frozen=True):
    """A player's account for one day."""

    day: date
    items: tuple[StatementItem, ...] = ()


class EndOfRun(Concept, frozen=True):
    """Main will send nothing more."""
