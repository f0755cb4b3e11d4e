"""The selector: in each context it follows the adviser that would have earned most of late."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...markets.registry import suggest
from ...ontology.players import Unit
from ..parameters import BadParameter, Share
from ..strategy import STRATEGIES
from . import forecasters, learners
from .adviser import Adviser, Lesson, Situation
from .rivals import RivalSupply

ADVISERS: dict[str, type[Adviser]] = {
    "marginal-cost": Adviser,
    "average": forecasters.Average,
    "weighted-average": forecasters.WeightedAverage,
    "trend": forecasters.Trend,
    "autoregression": forecasters.Autoregression,
    "regression-tree": forecasters.RegressionTree,
    "price-following": forecasters.PriceFollowing,
    "derivative-following": learners.DerivativeFollowing,
    "roth-erev": learners.RothErev,
    "q-learning": learners.QLearning,
}
# How many of the latest periods the rivals' supply curve is drawn from.
_SUPPLY_POINTS = 200
# On its nth day the selector follows an adviser at random with a chance of 1 in n plus this.
_CAUTION = 10


@STRATEGIES.register("albids")
class Selector(Adviser):
    """Asks every forecaster and rule, and learns for each period and kind of day whom to trust."""

    advisers: str = " ".join(ADVISERS)
    forgetting: Share = 0.05

    def __init__(self, unit: Unit, parameters: Mapping[str, object] | None = None) -> None:
        super().__init__(unit, parameters)
        names = self.advisers.replace(",", " ").replace(";", " ").lower().split()
        for name in names or [""]:
            if name not in ADVISERS:
                advice = suggest(name, list(ADVISERS))
                raise BadParameter("advisers", f"there is no adviser {name!r}; {advice}")
        self._panel = {name: ADVISERS[name](unit, parameters) for name in names}

    def advise(self, situations: Sequence[Situation]) -> list[int]:
        advice = {name: adviser.advise(situations) for name, adviser in self._panel.items()}
        self.state["advice"] = advice
        return [advice[self._trusted(at)][place] for place, at in enumerate(situations)]

    def review(self, lessons: Sequence[Lesson]) -> None:
        """Every adviser learns from, and is judged by, what its own bid would have brought."""
        advice = self.state.pop("advice", {})
        if not lessons:
            return
        today = ([each.price_cents, each.rivals_kw] for each in lessons)
        self.state["supply"] = [*self.state.get("supply", ()), *today][-_SUPPLY_POINTS:]
        self.state["days"] = self.state.get("days", 0) + 1
        supply = RivalSupply(self.state["supply"])
        for name, adviser in self._panel.items():
            rehearsed = list(map(supply.rehearse, lessons, advice[name]))
            adviser.review(rehearsed)
            for lesson in rehearsed:
                trust = self.memory(lesson.situation)
                trust[name] = (1 - self.forgetting) * trust.get(name, 0) + lesson.profit_cents

    def save(self) -> Any:
        return [self.state, {name: adviser.save() for name, adviser in self._panel.items()}]

    def restore(self, saved: Any) -> None:
        self.state, panel = saved
        for name, adviser in self._panel.items():
            adviser.restore(panel[name])

    def _trusted(self, situation: Situation) -> str:
        """The best so far, and the first listed in a tie. Rare trials show more of the curve."""
        names, trust = list(self._panel), self.memory(situation)
        # The draw's leading digits are the advisers'; its later ones are independent of those.
        draw = situation.draw * 2**20 % 1 * (self.state.get("days", 0) + _CAUTION)
        if draw < 1:
            return names[int(draw * len(names))]
        return max(names, key=lambda name: trust.get(name, 0))
