"""Bids, their steps and their conditions."""

from typing import Annotated

from msgspec import Meta

from .concept import Amount, Concept, Name, Period, Power, Price, Side


class Step(Concept, frozen=True):
    """Power offered or asked for in one period, at a price in cents a MWh.

    If the step's bid trades at all, it trades at least the sum of its steps' minimums in each
    period. An indivisible step trades whole or not at all. A scheduled-stop step stays in the
    market when its bid is removed for want of income. In a reserve market the price is for a MW
    held for an hour, and a two-part bid adds the price of the energy if it is called.
    """

    period: Period
    price_cents: Price
    power_kw: Power
    minimum_kw: Power = 0
    indivisible: bool = False
    scheduled_stop: bool = False
    energy_price_cents: Price | None = None


class MinimumIncome(Concept, frozen=True):
    """The bid trades only if its day's income covers a fixed term plus a term for each MWh."""

    fixed_cents: Amount = 0
    variable_cents: Price = 0


class ScalableOrder(Concept, frozen=True):
    """The bid trades only if its income covers a fixed term plus its steps at their own prices."""

    fixed_cents: Amount = 0


class LoadGradient(Concept, frozen=True):
    """How fast the bid's accepted power may rise and fall between periods. Zero means no limit."""

    up_kw_per_minute: Power = 0
    down_kw_per_minute: Power = 0


class Block(Concept, frozen=True):
    """All steps of the bid trade in the same ratio, which is zero or at least the minimum.

    Of a unit's blocks in one exclusive group, at most one trades. A block with a parent, the name
    of another block of its unit, trades only if the parent does. A flexible block lists the periods
    that it could deliver in, and trades in at most one of them.
    """

    minimum_permille: Annotated[int, Meta(ge=0, le=1000)] = 1000
    exclusive_group: Name = ""
    parent: Name = ""
    flexible: bool = False


class Conditions(Concept, frozen=True):
    """What ties a bid's steps together."""

    minimum_income: MinimumIncome | None = None
    scalable: ScalableOrder | None = None
    gradient: LoadGradient | None = None
    block: Block | None = None


class Bid(Concept, frozen=True):
    """One unit's steps on one side of a market. The name tells a unit's bids apart."""

    unit: Name
    side: Side
    steps: tuple[Step, ...] = ()
    name: Name = ""
    conditions: Conditions | None = None
