"""Markets, their sessions, and the contract net in which a session is traded."""

from datetime import date
from typing import Annotated, Literal

from msgspec import Meta

from .bids import Bid
from .concept import (
    MAX_PRICE_CENTS,
    Amount,
    Concept,
    Name,
    Period,
    Power,
    Price,
    Side,
    SignedPower,
)
from .contracts import Contract

MarketKind = Literal[
    "forward", "bilateral", "day-ahead", "redispatch", "intraday", "reserve", "balancing"
]
FLAT_KINDS = ("forward", "bilateral")
NODAL = "nodal"
Direction = Literal["up", "down"]
Count = Annotated[int, Meta(ge=0, le=10**6)]
Minutes = Annotated[int, Meta(ge=1, le=1440)]


class Calendar(Concept, frozen=True):
    """The days of a run, from its first day on, and the periods that are traded in each.

    With a time zone, the days on which clocks change are an hour shorter or longer.
    """

    day: date
    days: Count = 1
    period_minutes: Minutes = 60
    timezone: Name = ""
    first_period: Period = 1
    last_period: Period | None = None


class Market(Concept, frozen=True):
    """A market's published rules. Markets are held by rising order, once a day.

    Markets with the same order share a gate. A reserve market's need is the stated power, or a
    share of the load, or else the consumers' energy not supplied.
    """

    name: Name
    kind: MarketKind
    order: Count = 0
    gate: Literal["own", "same", "co-optimised"] = "own"
    pool: Name = "symmetric"
    ties: Literal["pro-rata", "first-come"] = "pro-rata"
    price_rule: Literal["lowest", "midpoint", "reference"] = "lowest"
    pricing: Literal["uniform", "pay-as-bid"] = "uniform"
    floor_cents: Price = -MAX_PRICE_CENTS
    cap_cents: Price = MAX_PRICE_CENTS
    max_steps: Count | None = None
    first_hour: Annotated[int, Meta(ge=1, le=24)] = 1
    needs_next_day: bool = False
    direction: Direction = "up"
    requirement_kw: Power | None = None
    requirement_permille: Count | None = None
    product_hours: Period | None = None
    minimum_award_kw: Power = 0
    technologies: tuple[Name, ...] = ()
    min_ramp_kw_per_minute: Power = 0
    response_minutes: Minutes | None = None
    two_part: bool = False
    voluntary: bool = False
    imbalance_price: Literal["single", "dual"] = "single"
    product: Literal["base", "peak"] = "base"
    delivery_days: Period = 1
    rounds: Period = 6


class Session(Concept, frozen=True):
    """One market on one day, with the periods that it trades.

    Forward and bilateral markets trade constant power, so their calls have the single period 1,
    which stands for every period of delivery.
    """

    day: date
    market: Market
    periods: tuple[Period, ...] = ()
    period_minutes: Minutes = 60


class Position(Concept, frozen=True):
    """What a unit is committed to in one period. Energy is net power sold; purchases are negative.

    The intraday and redispatch figures are the parts of the energy that came from there. Up and
    down are capacity held as reserve, or offered in another market at the same gate. The open
    figures are the parts of that reserve whose energy is to be bid in the balancing market.
    """

    unit: Name
    period: Period
    energy_kw: SignedPower = 0
    intraday_kw: Amount = 0
    redispatch_kw: Amount = 0
    up_kw: Power = 0
    down_kw: Power = 0
    open_up_kw: Power = 0
    open_down_kw: Power = 0


class MarketPrice(Concept, frozen=True):
    """A zone's price in one period, with the interval of prices that would clear it.

    A period with no trade has no price.
    """

    period: Period
    zone: Name
    price_cents: Price | None = None
    low_cents: Price | None = None
    high_cents: Price | None = None
    sold_kw: Amount = 0
    bought_kw: Amount = 0
    shortfall_kw: Amount = 0


class CallForProposal(Concept, frozen=True):
    """Opens a session to one player. It gives that player's positions and the day-ahead prices.

    A unit and period with no position has none.
    """

    session: Session
    positions: tuple[Position, ...] = ()
    prices: tuple[MarketPrice, ...] = ()


class Proposal(Concept, frozen=True):
    """All that a player bids in a session."""

    bids: tuple[Bid, ...] = ()


class Award(Concept, frozen=True):
    """What a unit traded on one side in one period. The amount is positive when received."""

    unit: Name
    side: Side
    period: Period
    offered_kw: Amount
    accepted_kw: Amount
    amount_cents: Amount


class PlayerResult(Concept, frozen=True):
    """What a player learns of a session: its own awards and contracts, and the public prices.

    The reasons say why its proposal was refused, or why a bid of it was removed.
    """

    session: Session
    awards: tuple[Award, ...] = ()
    prices: tuple[MarketPrice, ...] = ()
    contracts: tuple[Contract, ...] = ()
    reasons: tuple[str, ...] = ()
