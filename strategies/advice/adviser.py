"""What all advisers share: each names a day-ahead price for each period, and learns from it."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ...ontology.bids import Bid, Step
from ..call import Call, Result
from ..curves import merged
from ..modelled import own_curve
from ..parameters import Positive, Share
from ..past_prices import Days
from ..strategy import Strategy

_SATURDAY = 5


class Situation(NamedTuple):
    """One period in which the unit has power to sell. `draw` is a random number from 0 to 1."""

    period: int
    weekday: int
    cost_cents: int
    power_kw: int
    draw: float

    @property
    def context(self) -> str:
        """Situations that are alike: the same period on the same kind of day."""
        return f"{self.period} {'weekend' if self.weekday >= _SATURDAY else 'working day'}"


class Lesson(NamedTuple):
    """How a bid fared. `rivals_kw` is what all other units sold at the price."""

    situation: Situation
    bid_cents: int
    price_cents: int
    sold_kw: int
    rivals_kw: int

    @property
    def profit_cents(self) -> float:
        """The profit for each MWh that was offered."""
        at = self.situation
        return (self.price_cents - at.cost_cents) * self.sold_kw / at.power_kw


class Adviser(Strategy):
    """Offers a generator's spare power at an advised price. This one advises the cost."""

    memory_days: Days = 7
    undercut: Share = 0.05
    max_markup: Positive = 1.0

    def price_cents(self, situation: Situation) -> float:
        """The price to ask in one period."""
        return situation.cost_cents

    def learn(self, lesson: Lesson) -> None:
        """Learn from one period."""

    def advise(self, situations: Sequence[Situation]) -> list[int]:
        """The price to ask in each period of a day, which is never below cost."""
        return [max(at.cost_cents, round(self.price_cents(at))) for at in situations]

    def review(self, lessons: Sequence[Lesson]) -> None:
        """Learn from a day."""
        for lesson in lessons:
            self.learn(lesson)

    def memory(self, situation: Situation) -> dict[str, Any]:
        """What has been learnt in this situation's context."""
        return self.state.setdefault("contexts", {}).setdefault(situation.context, {})

    def day_ahead(self, call: Call) -> Iterable[Bid]:
        """The unit's cost curve, lifted so that its mean is the advised price."""
        if self.unit.kind != "generator":
            return super().day_ahead(call)
        curve, curves, situations = own_curve(self, call), [], []
        draws = call.rng.random(len(call.periods)).tolist()
        for period, draw in zip(call.periods, draws, strict=True):
            if power := call.room_kw(period):
                start = call.position(period).energy_kw
                curves.append(curve.between(period, start, start + power))
                cost = round(sum(step.price_cents * step.power_kw for step in curves[-1]) / power)
                situations.append(Situation(period, call.day.weekday(), cost, power, draw))
        prices = [call.within_limits(price) for price in self.advise(situations)]
        self.state["open"] = [[list(at), bid] for at, bid in zip(situations, prices, strict=True)]
        steps = []
        for at, price, costs in zip(situations, prices, curves, strict=True):
            lift = price - at.cost_cents
            steps += [
                Step(at.period, call.within_limits(step.price_cents + lift), step.power_kw)
                for step in costs
            ]
        return [call.sell(merged(steps))]

    def observe(self, result: Result) -> None:
        if result.market.kind != "day-ahead":
            return
        volumes: dict[tuple[int, int | None], int] = {}
        for at in result.prices:
            # Zones that share a price are one market.
            key = (at.period, at.price_cents)
            volumes[key] = volumes.get(key, 0) + at.sold_kw
        lessons = []
        for fields, bid_cents in self.state.pop("open", ()):
            situation = Situation(*fields)
            price, sold = result.price_cents(situation.period), result.accepted_kw(situation.period)
            # With no trade there is no price: all that the unit learns is that it earned nothing.
            rivals = volumes.get((situation.period, price), sold) - sold
            price = situation.cost_cents if price is None else price
            lessons.append(Lesson(situation, bid_cents, price, sold, rivals))
        self.review(lessons)
