"""A strategy of your own. Try it with

lonja run hybrid --plugin examples/my_strategy.py --set defaults.strategy=yesterday
"""

from collections.abc import Iterable

from lonja.ontology import Bid, Step, cents
from lonja.strategies import STRATEGIES, Call, Result, Strategy


@STRATEGIES.register("yesterday")
class Yesterday(Strategy):
    """Offers at a share of yesterday's price, and never below its cost."""

    nerve: float = 0.9  # A parameter: set it in a column of players.csv.

    def day_ahead(self, call: Call) -> Iterable[Bid]:
        if self.unit.kind != "generator" or self.cost is None:
            return super().day_ahead(call)
        steps = []
        for period in call.periods:
            price = max(cents(self.cost), self.nerve * self.state.get(str(period), 0))
            steps.append(Step(period, call.within_limits(price), call.room_kw(period)))
        return [call.sell(steps)]

    def observe(self, result: Result) -> None:
        if result.market.kind == "day-ahead":
            for period in result.periods:
                self.state[str(period)] = result.price_cents(period) or 0
