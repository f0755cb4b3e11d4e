"""The selector: in each context it takes the advice that would have earned most of late."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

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
# On how many of a context's latest days each piece of advice is tried.
_TRIAL_DAYS = 30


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
        by_adviser = [adviser.advise(situations) for adviser in self._panel.values()]
        advice = self.state["advice"] = [list(bids) for bids in zip(*by_adviser, strict=True)]
        if "supply" not in self.state:
            return by_adviser[0]
        supply = RivalSupply(self.state["supply"])
        return [self._best(at, bids, supply) for at, bids in zip(situations, advice, strict=True)]

    def review(self, lessons: Sequence[Lesson]) -> None:
        """Every adviser learns from what its own bid would have brought."""
        advice = self.state.pop("advice", [])
        if not lessons:
            return
        today = ([each.price_cents, each.rivals_kw] for each in lessons)
        self.state["supply"] = [*self.state.get("supply", ()), *today][-_SUPPLY_POINTS:]
        for lesson in lessons:
            memory = self.memory(lesson.situation)
            days = [[lesson.price_cents, lesson.sold_kw], *memory.get("days", ())]
            memory["days"] = days[:_TRIAL_DAYS]
        rehearsed = list(map(RivalSupply(self.state["supply"]).rehearse, lessons, advice))
        for place, adviser in enumerate(self._panel.values()):
            adviser.review([period[place] for period in rehearsed])

    def save(self) -> Any:
        return [self.state, {name: adviser.save() for name, adviser in self._panel.items()}]

    def restore(self, saved: Any) -> None:
        self.state, panel = saved
        for name, adviser in self._panel.items():
            adviser.restore(panel[name])

    def _best(self, at: Situation, bids: Sequence[int], supply: RivalSupply) -> int:
        """The bid that would have earned most on the context's latest days.

        Today's advice is judged, not its adviser's record: a learner's bids vary from day to day,
        and its record rests on older estimates of the curve.
        """
        if not (days := self.memory(at).get("days")):
            return bids[0]
        prices, sold = supply.replay(days, bids, at.power_kw)
        weights = np.cumprod([1.0] + [1 - self.forgetting] * (len(days) - 1))
        profits = (weights[:, None] * (prices - at.cost_cents) * sold).sum(axis=0).tolist()
        # Of bids that earn the same, the highest shows most of the curve. But where none would
        # have earned anything, the lowest has the best chance to sell.
        best = max(profits)
        tied = [bid for bid, profit in zip(bids, profits, strict=True) if profit == best]
        return max(tied) if best > 0 else min(tied)
