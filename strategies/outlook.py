"""What a unit knows of its own day: its listed bids, and forecasts that move as delivery nears."""

from collections.abc import Mapping
from datetime import date, timedelta
from itertools import accumulate

from ..markets.calendar import horizon, periods_of, sessions_of
from ..markets.room import exposure_kw
from ..ontology.bids import Bid
from ..ontology.players import Forecast, KnowledgeBase, Plan, Unit
from ..ontology.sessions import FLAT_KINDS, Position, Session
from .draws import generator_for

# How much of one period's forecast error carries into the next.
_PERSISTENCE = 0.8


class Outlook:
    """One unit's view. It holds no state: the same question always gets the same answer."""

    def __init__(self, knowledge: KnowledgeBase, unit: Unit, plan: Plan) -> None:
        self.unit = unit
        self.seed = knowledge.seed
        self.calendar = knowledge.calendar
        self._rating_kw = plan.rating_kw
        self.markets = tuple(sorted(knowledge.markets, key=lambda each: (each.order, each.name)))
        self._tabled = set(knowledge.tabled_markets)
        self._planned = {(each.day, each.market): each.bids for each in plan.planned}
        self._forecasts: dict[tuple[date | None, str], dict[int, Forecast]] = {}
        for each in plan.forecasts:
            self._forecasts.setdefault((each.day, each.market), {})[each.period] = each

    def listed(self, day: date, market: str) -> tuple[Bid, ...] | None:
        """The unit's bids in the scenario's table, or None if the table leaves the market out."""
        if market not in self._tabled:
            return None
        return self._planned.get((day, market)) or self._planned.get((None, market), ())

    def day_ahead_bids(self, day: date) -> tuple[Bid, ...]:
        """The listed bids that show what the unit's power costs, or is worth to it."""
        names = [market.name for market in self.markets if market.kind == "day-ahead"]
        return (self.listed(day, names[0]) or ()) if names else ()

    def first_forecast_kw(self, day: date, firm_cents: int | None = None) -> dict[int, int]:
        """Available power or load by period, before any market has been held."""
        periods = periods_of(self.calendar, day)
        if self.unit.kind == "consumer" and (bids := self.day_ahead_bids(day)):
            power = dict.fromkeys(periods, 0)
            power |= exposure_kw((_at_least(bid, firm_cents) for bid in bids), "buy")
        elif self._rating_kw is not None:
            power = dict.fromkeys(periods, self._rating_kw)
        else:
            power = self._listed_sales_kw(day, periods)
        return power | {period: at.power_kw for period, at in self._stated(day, "").items()}

    def forecast_kw(
        self,
        day: date,
        order: int | None,
        error: float,
        firm_cents: int | None,
        positions: Mapping[int, Position],
    ) -> dict[int, int]:
        """The forecast at the gate of this order or, with no order, the last before delivery.

        It moves before each intraday auction and at delivery: to the scenario's figure where
        there is one, else by a seeded relative error whose standard deviation is `error`.
        """
        power = self.first_forecast_kw(day, firm_cents)
        if firm_cents is not None and self.unit.kind == "consumer":
            for period, at in positions.items():
                power[period] = max(power.get(period, 0), -_scheduled_kw(at))
        if error or self._forecasts:
            for session in self._sessions_until(day, order):
                if error and session.market.kind in ("intraday", "balancing"):
                    self._disturb(power, session, error)
                if self._forecasts:
                    stated = self._stated(day, session.market.name)
                    power |= {period: at.power_kw for period, at in stated.items()}
            if (capacity := self.unit.capacity_kw) is not None:
                power = {period: min(kw, capacity) for period, kw in power.items()}
        return power

    def lowest_later_kw(self, session: Session, firm_cents: int | None) -> list[int]:
        """The lowest forecast on each later day of the run on which a forward auction delivers."""
        if session.market.kind != "forward":
            return []
        days_left = self.calendar.days - (session.day - self.calendar.day).days
        lowest = []
        for ahead in range(1, min(session.market.delivery_days, days_left)):
            day = session.day + timedelta(days=ahead)
            if self.unit.kind == "consumer" or self._rating_kw is not None:
                power = self.forecast_kw(day, session.market.order, 0, firm_cents, {})
            else:
                # A later day's listed bids need not repeat what is sold forward today.
                power = {period: at.power_kw for period, at in self._stated(day, "").items()}
            delivered = horizon(self.calendar, session.market, day)
            if known := [power[period] for period in delivered if period in power]:
                lowest.append(min(known))
        return lowest

    def stated_ens_kw(self, day: date, order: int | None) -> dict[int, int]:
        """The latest energy not supplied that the scenario gives, by period."""
        names = ["", *(session.market.name for session in self._sessions_until(day, order))]
        stated = (at for name in names for at in self._stated(day, name).values())
        return {at.period: at.ens_kw for at in stated if at.ens_kw is not None}

    def _sessions_until(self, day: date, order: int | None) -> list[Session]:
        sessions = sessions_of(self.calendar, self.markets, day)
        if order is None:
            return [each for each in sessions if each.market.kind != "balancing"]
        return [each for each in sessions if each.market.order <= order]

    def _stated(self, day: date, market: str) -> dict[int, Forecast]:
        return self._forecasts.get((None, market), {}) | self._forecasts.get((day, market), {})

    def _listed_sales_kw(self, day: date, periods: range) -> dict[int, int]:
        power = dict.fromkeys(periods, 0)
        for market in self.markets:
            if market.direction == "up" and (bids := self.listed(day, market.name)):
                offered = exposure_kw(bids, "sell")
                flat = market.kind in FLAT_KINDS
                for period in periods:
                    power[period] += offered.get(1 if flat else period, 0)
        return power

    def _disturb(self, power: dict[int, int], session: Session, error: float) -> None:
        draws = generator_for(self.seed, self.unit.name, session.day, session.market.name, "error")
        fresh = (1 - _PERSISTENCE**2) ** 0.5
        shocks = draws.standard_normal(len(session.periods)).tolist()
        errors = accumulate(shocks, lambda last, shock: _PERSISTENCE * last + fresh * shock)
        for period, size in zip(session.periods, errors, strict=True):
            power[period] = max(0, round(power[period] * (1 + error * size)))


def _scheduled_kw(at: Position) -> int:
    """The part of a position that came from contracts and the day-ahead market."""
    return at.energy_kw - at.intraday_kw - at.redispatch_kw


def _at_least(bid: Bid, price_cents: int | None) -> Bid:
    if price_cents is None:
        return bid
    steps = tuple(step for step in bid.steps if step.price_cents >= price_cents)
    return Bid(bid.unit, bid.side, steps, bid.name, bid.conditions)
