"""What a strategy is shown: a call for its unit's bids, and later the result."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import numpy as np

from ..markets.calendar import horizon, periods_of
from ..markets.room import NO_POSITION, room_kw
from ..ontology.bids import Bid, Conditions, Step
from ..ontology.concept import Side
from ..ontology.contracts import Contract
from ..ontology.players import Unit
from ..ontology.sessions import FLAT_KINDS, Award, Market, MarketPrice, Position, Session
from .draws import generator_for
from .outlook import Outlook


@dataclass(frozen=True)
class _View:
    """One unit's view of a session."""

    unit: Unit
    session: Session
    prices: tuple[MarketPrice, ...]

    @property
    def day(self) -> date:
        """The day of delivery."""
        return self.session.day

    @property
    def market(self) -> Market:
        """The market's name, kind and rules."""
        return self.session.market

    @property
    def periods(self) -> tuple[int, ...]:
        """The periods that are traded."""
        return self.session.periods

    @cached_property
    def _own_prices(self) -> dict[int, int | None]:
        # A nodal market names its prices by bus.
        by_zone = {at.period: at.price_cents for at in self.prices if at.zone == self.unit.zone}
        return by_zone or {
            at.period: at.price_cents for at in self.prices if at.zone == self.unit.bus
        }


@dataclass(frozen=True)
class Call(_View):
    """A call for one unit's bids. Its `prices` are today's day-ahead prices, once there are any."""

    positions: Mapping[int, Position]
    outlook: Outlook
    forecast_error: float = 0.0
    firm_cents: int | None = None
    _uncommitted_kw: dict[tuple[Side, int | None], int] = field(default_factory=dict, repr=False)

    @property
    def listed_bids(self) -> tuple[Bid, ...] | None:
        """The unit's bids in the scenario's table, or None if the table leaves this market out."""
        return self.outlook.listed(self.day, self.market.name)

    @cached_property
    def rng(self) -> np.random.Generator:
        """Random numbers for this unit in this session. They follow from the run's seed."""
        return generator_for(self.outlook.seed, self.unit.name, self.day, self.market.name)

    def position(self, period: int) -> Position:
        """What the unit is committed to already."""
        return self.positions.get(period) or Position(self.unit.name, period)

    def day_ahead_cents(self, period: int) -> int | None:
        """Today's day-ahead price where the unit is, if there is one yet."""
        return self._own_prices.get(period)

    def forecast_kw(self, period: int) -> int:
        """The power that a generator expects to have, or the load that a consumer expects."""
        return self._forecast.get(period, 0)

    def room_kw(self, period: int, side: Side = "sell") -> int:
        """The most that the unit can offer here: a generator's spare power, for one."""
        available = self._forecast.get(period, 0) if self.unit.kind == "generator" else None
        if at := self.positions.get(period):
            return room_kw(self.unit, at, self.session.market, side, available)
        room = self._uncommitted_kw.get((side, available))
        if room is None:
            room = room_kw(self.unit, NO_POSITION, self.session.market, side, available)
            self._uncommitted_kw[side, available] = room
        return room

    def need_kw(self, period: int) -> int:
        """The load that a consumer has yet to buy; negative if it has bought too much."""
        at = self.position(period)
        return self.forecast_kw(period) + at.energy_kw - at.redispatch_kw

    def sell(self, steps: Iterable[Step], conditions: Conditions | None = None) -> Bid:
        """A bid of the unit's to sell. Empty steps are left out."""
        return self._bid("sell", steps, conditions)

    def buy(self, steps: Iterable[Step], conditions: Conditions | None = None) -> Bid:
        """A bid of the unit's to buy. Empty steps are left out."""
        return self._bid("buy", steps, conditions)

    def within_limits(self, price_cents: float) -> int:
        """The nearest price that the market allows."""
        market = self.session.market
        return min(max(round(price_cents), market.floor_cents), market.cap_cents)

    def _bid(self, side: Side, steps: Iterable[Step], conditions: Conditions | None) -> Bid:
        kept = tuple([step for step in steps if step.power_kw])
        return Bid(self.unit.name, side, kept, conditions=conditions)

    @cached_property
    def _forecast(self) -> dict[int, int]:
        flat = self.market.kind in FLAT_KINDS
        power = self.outlook.forecast_kw(
            self.day,
            self.market.order,
            self.forecast_error,
            self.firm_cents,
            {} if flat else self.positions,
        )
        if not flat:
            return power
        calendar = self.outlook.calendar
        delivered = horizon(calendar, self.market, self.day) or periods_of(calendar, self.day)
        return {1: min(power[period] for period in delivered)}


@dataclass(frozen=True)
class Result(_View):
    """What one unit learns of a session: its own awards and contracts, and the public prices."""

    awards: tuple[Award, ...] = ()
    contracts: tuple[Contract, ...] = ()

    def price_cents(self, period: int) -> int | None:
        """The session's price where the unit is, or None if nothing was traded."""
        return self._own_prices.get(period)

    def accepted_kw(self, period: int, side: Side = "sell") -> int:
        """What the unit sold, or bought, in a period."""
        award = self._awards.get((period, side))
        return award.accepted_kw if award else 0

    @property
    def amount_cents(self) -> int:
        """What the unit receives for the whole session, less what it pays."""
        return sum(award.amount_cents for award in self.awards)

    @cached_property
    def _awards(self) -> dict[tuple[int, str], Award]:
        return {(award.period, award.side): award for award in self.awards}
