"""A store that buys cheap and sells dear, and never promises energy or space that it may lack."""

from collections.abc import Iterable, Mapping
from math import ceil, floor
from statistics import fmean
from typing import Annotated

from msgspec import Meta

from ..markets.calendar import periods_of
from ..ontology.bids import Bid, Step
from ..ontology.concept import Side, cents
from ..ontology.players import Unit
from ..ontology.sessions import Session
from .call import Call, Result
from .parameters import BadParameter, Positive, Share
from .past_prices import Days, PastPrices
from .strategy import STRATEGIES, Strategy

_DEFAULT_HOURS = 4
_POOLS = ("day-ahead", "intraday")


@STRATEGIES.register("storage")
class Storage(Strategy):
    """Charges in the periods that it has learnt are cheap, and discharges in the dear ones."""

    energy_mwh: Positive | None = None
    efficiency: Annotated[float, Meta(ge=0.01, le=1)] = 0.85
    initial_charge: Share = 0.5
    memory_days: Days = 7

    def __init__(self, unit: Unit, parameters: Mapping[str, object] | None = None) -> None:
        super().__init__(unit, parameters)
        if unit.kind != "storage":
            raise BadParameter("kind", "the storage strategy is for units of kind storage")
        if not unit.capacity_kw:
            raise BadParameter("capacity", "give the MW at which the store charges and discharges")
        self._power_kw = unit.capacity_kw
        self._size_kwh = _DEFAULT_HOURS * unit.capacity_kw
        if self.energy_mwh is not None:
            self._size_kwh = 1000 * self.energy_mwh
        # The charge is that at the day's start; `net_kw` has the day's net sales by period.
        self.state = {"day": "", "charge_kwh": self.initial_charge * self._size_kwh, "net_kw": {}}

    def bid(self, call: Call) -> Iterable[Bid]:
        self._open(call.session)
        expected = self._expected_cents(call)
        if not expected:
            return []
        ask, bid = self._limits_cents(expected, call.session.period_minutes)
        periods = sorted(expected.keys() & call.periods, key=lambda at: (expected[at], at))
        dear, cheap = periods[::-1], periods
        if call.market.kind == "reserve":
            upward = call.market.direction == "up"
            return self._reserve(call, "sell" if upward else "buy", ask if upward else bid)
        if call.market.kind in _POOLS:
            dear = [period for period in dear if expected[period] >= ask]
            cheap = [period for period in cheap if expected[period] <= bid]
        # A store that the price limits would push past its own limit stays out.
        sales = self._safe_kw(call, "sell", dear if ask <= call.market.cap_cents else [])
        purchases = self._safe_kw(call, "buy", cheap if bid >= call.market.floor_cents else [])
        return [
            call.sell(Step(period, call.within_limits(ask), kw) for period, kw in sales),
            call.buy(Step(period, call.within_limits(bid), kw) for period, kw in purchases),
        ]

    def observe(self, result: Result) -> None:
        self._open(result.session)
        market, net = result.market, self.state["net_kw"]
        for award in result.awards if market.kind != "reserve" else ():
            sold = award.accepted_kw if award.side == "sell" else -award.accepted_kw
            net[str(award.period)] = net.get(str(award.period), 0) + sold
        if market.kind in _POOLS and market.name == self.state.setdefault("pool", market.name):
            past = PastPrices(self.state, self.memory_days)
            for period in result.periods:
                if (price := result.price_cents(period)) is not None:
                    past.add(market.name, period, price)

    def _open(self, session: Session) -> None:
        """On a new day, carry over the charge that the last one left."""
        if self.state["day"] != (day := session.day.isoformat()):
            charge = self.state["charge_kwh"]
            for net_kw in self.state["net_kw"].values():
                charge += self._stored_kw(net_kw) * session.period_minutes / 60
            self.state.update(day=day, charge_kwh=charge, net_kw={})

    def _stored_kw(self, net_kw: int) -> float:
        """How fast the store fills while it sells this much. All losses fall on charging."""
        return -net_kw * (self.efficiency if net_kw < 0 else 1)

    def _expected_cents(self, call: Call) -> dict[int, float]:
        """Today's day-ahead prices once there are any, and until then the mean of past ones."""
        past, expected = PastPrices(self.state, self.memory_days), {}
        for period in periods_of(call.outlook.calendar, call.day):
            if (today := call.day_ahead_cents(period)) is not None:
                expected[period] = today
            elif seen := past.of(self.state.get("pool", ""), period):
                expected[period] = fmean(seen)
        return expected

    def _limits_cents(self, expected: Mapping[int, float], minutes: int) -> tuple[int, int]:
        """The least to sell at and the most to buy at. A cycle between them makes no loss.

        The dearest periods are paired with the cheapest, for as long as the store lasts. Stored
        energy is valued in the middle of the last pair that pays.
        """
        wear, prices = cents(self.cost or 0), sorted(expected.values())
        lasts = max(1, ceil(self._size_kwh * 60 / (self._power_kw * minutes)))
        pairs = [
            (low / self.efficiency, high - wear)
            for low, high in zip(prices[:lasts], reversed(prices), strict=False)
        ]
        worth = fmean(next((pair for pair in reversed(pairs) if pair[0] < pair[1]), pairs[0]))
        ask = ceil(worth + wear)
        # Below zero, losses would lift the purchase above the sale, and it would trade with itself.
        return ask, min(floor(worth * self.efficiency), ask - 1)

    def _reserve(self, call: Call, side: Side, energy_cents: int) -> list[Bid]:
        """Capacity that could be called in full. Co-optimised offers would share their energy."""
        if self.reserve_price is None or call.market.gate == "co-optimised":
            return []
        price = call.within_limits(cents(self.reserve_price))
        energy = call.within_limits(energy_cents) if call.market.two_part else None
        share = 1 if self.reserve_share is None else self.reserve_share
        offers = self._safe_kw(call, side, call.periods, round(share * self._power_kw))
        return [call.sell(Step(at, price, kw, energy_price_cents=energy) for at, kw in offers)]

    def _safe_kw(
        self, call: Call, side: Side, periods: Iterable[int], most_kw: int | None = None
    ) -> list[tuple[int, int]]:
        """The power for each period in turn that is safe if all of it is taken, and nothing else.

        `side` is the way that the energy would go: out of the store for a sale.
        """
        hours, slack = call.session.period_minutes / 60, self._slack_kwh(call, side)
        offers = []
        for period in periods:
            # A purchase that undoes a sale leaves the energy in the store, with no losses.
            lossy = side == "buy" and self._worst_net_kw(call, period, side) <= 0
            kwh_per_kw = hours * (self.efficiency if lossy else 1)
            later = [at for at in slack if at >= period]
            room = call.room_kw(period, "sell" if call.market.kind == "reserve" else side)
            power = min(room, int(min(slack[at] for at in later) / kwh_per_kw))
            if most_kw is not None:
                power = min(power, most_kw)
            if power > 0:
                offers.append((period, power))
                for at in later:
                    slack[at] -= power * kwh_per_kw
        return sorted(offers)

    def _slack_kwh(self, call: Call, side: Side) -> dict[int, float]:
        """The least energy, or for a purchase the least space, at the end of each period."""
        charge, slack = self.state["charge_kwh"], {}
        for period in periods_of(call.outlook.calendar, call.day):
            net_kw = self._worst_net_kw(call, period, side)
            charge += self._stored_kw(net_kw) * call.session.period_minutes / 60
            slack[period] = charge if side == "sell" else self._size_kwh - charge
        return slack

    def _worst_net_kw(self, call: Call, period: int, side: Side) -> int:
        """The position if all reserve on this side is called.

        On a grid the System Operator may cut any position to zero, so there the store does not
        count on a purchase for a later sale, nor on a sale for a later purchase.
        """
        at = call.position(period)
        sign, held_kw = (1, at.up_kw) if side == "sell" else (-1, at.down_kw)
        towards = sign * at.energy_kw
        return sign * ((max(0, towards) if self.unit.bus else towards) + held_kw)
