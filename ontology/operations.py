"""What Main and the operators say to one another. No player sees any of it."""

from datetime import date
from typing import Annotated, Literal

from msgspec import Meta, field

from .concept import Amount, Concept, Name, Period, Power, Price, Side
from .contracts import Contract
from .grid import Grid
from .players import Player
from .sessions import Award, Calendar, Count, Direction, MarketPrice, Position, Session

EventKind = Literal[
    "absent",
    "ac-check",
    "allocation",
    "curtailment",
    "failed-player",
    "load-shedding",
    "missed-deadline",
    "overload",
    "refused-bid",
    "refused-contract",
    "removed-bid",
    "shortage",
    "time-limit",
]


class Registration(Concept, frozen=True):
    """A player, its address, and its place in the scenario, which first-come ties go by."""

    player: Player
    address: Name
    order: Count = 0


class Interconnection(Concept, frozen=True):
    """How much may flow between two zones. With no day or period, it holds for all."""

    source: Name
    target: Name
    forward_kw: Power
    backward_kw: Power
    period: Period | None = None
    day: date | None = None


class PeriodSetting(Concept, frozen=True):
    """A market's reserve requirement or reference price in one period. With no day, on all."""

    market: Name = field(name="marketName")
    period: Period
    requirement_kw: Power | None = None
    reference_cents: Price | None = None
    day: date | None = None


class AllocationRule(Concept, frozen=True):
    """How the cost of reserve is shared."""

    method: Name = "demand-factor"
    groups: Count | None = None
    consumer_permille: Annotated[int, Meta(ge=0, le=1000)] = 500


class Mandate(Concept, frozen=True):
    """An operator's knowledge base. Players that are absent are not called."""

    calendar: Calendar
    registrations: tuple[Registration, ...] = ()
    absent: tuple[Name, ...] = ()
    gate_seconds: float = 60.0
    solver_seconds: float = 60.0
    interconnections: tuple[Interconnection, ...] = ()
    settings: tuple[PeriodSetting, ...] = ()
    allocation: AllocationRule | None = None
    grid: Grid | None = None
    ac_check: bool = False


class Flow(Concept, frozen=True):
    """The power on a line or interconnection after all markets so far, and its limit that way."""

    line: Name
    period: Period
    flow_kw: Amount
    limit_kw: Power | None = None


class Standby(Concept, frozen=True):
    """Reserve that a unit holds from a two-part bid, which has fixed the price of its energy."""

    unit: Name
    period: Period
    direction: Direction
    power_kw: Power
    energy_price_cents: Price


class Holding(Concept, frozen=True):
    """Power that a unit sold or bought forward, for delivery up to and including a day."""

    market: Name = field(name="marketName")
    unit: Name
    side: Side
    power_kw: Power
    price_cents: Price
    day: date


class Standing(Concept, frozen=True):
    """Where a day stands after the markets so far. The prices are the day-ahead market's."""

    positions: tuple[Position, ...] = ()
    prices: tuple[MarketPrice, ...] = ()
    flows: tuple[Flow, ...] = ()
    standbys: tuple[Standby, ...] = ()
    holdings: tuple[Holding, ...] = ()


class HoldGate(Concept, frozen=True):
    """Asks an operator to trade the sessions of one gate."""

    standing: Standing
    sessions: tuple[Session, ...] = ()


class CheckDispatch(Concept, frozen=True):
    """Gives the System Operator a session's awards to check against the grid."""

    session: Session
    standing: Standing
    awards: tuple[Award, ...] = ()


class ReserveCost(Concept, frozen=True):
    """What all reserve cost in one period."""

    period: Period
    cost_cents: Amount


class ShareCosts(Concept, frozen=True):
    """Asks the System Operator to share a day's reserve costs."""

    day: date
    standing: Standing
    costs: tuple[ReserveCost, ...] = ()


class BidResult(Concept, frozen=True):
    """One step of a bid, and how much of it was accepted."""

    unit: Name
    zone: Name
    side: Side
    period: Period
    price_cents: Price
    power_kw: Power
    accepted_kw: Power


class Event(Concept, frozen=True):
    """Something that did not go as asked, and why."""

    kind: EventKind
    reason: str
    market: Name = field(default="", name="marketName")
    player: Name = field(default="", name="playerName")
    period: Period | None = None


class Ruling(Concept, frozen=True):
    """Whether the System Operator approved a bilateral contract."""

    contract: Contract
    approved: bool


class Imbalance(Concept, frozen=True):
    """How much more a unit delivered than it had sold, and what it receives for that."""

    unit: Name
    period: Period
    deviation_kw: Amount
    amount_cents: Amount


class SessionResult(Concept, frozen=True):
    """All that was traded in a session."""

    session: Session
    prices: tuple[MarketPrice, ...] = ()
    awards: tuple[Award, ...] = ()
    steps: tuple[BidResult, ...] = ()
    standbys: tuple[Standby, ...] = ()
    holdings: tuple[Holding, ...] = ()
    rulings: tuple[Ruling, ...] = ()
    imbalances: tuple[Imbalance, ...] = ()


class ReserveCharge(Concept, frozen=True):
    """A unit's part of one period's reserve cost, with the demand factor behind it."""

    period: Period
    name: Name
    load_kw: Power | None = None
    ens_kw: Power | None = None
    df: float | None = None
    delta_df: float | None = None
    group: Count | None = None
    share: float = 0.0
    cost_cents: Amount = 0


class RuleCharge(Concept, frozen=True):
    """What a unit would pay for a day's reserve under one allocation rule."""

    method: Name
    unit: Name
    cost_cents: Amount


class Outcome(Concept, frozen=True):
    """An operator's report on what it was asked to do."""

    results: tuple[SessionResult, ...] = ()
    flows: tuple[Flow, ...] = ()
    events: tuple[Event, ...] = ()
    charges: tuple[ReserveCharge, ...] = ()
    rule_charges: tuple[RuleCharge, ...] = ()
