"""Advisers that forecast the price from past prices, and bid a little below it."""

from collections.abc import Sequence

import numpy as np

from ..strategy import STRATEGIES
from .adviser import Adviser, Lesson, Situation

# The tree's training days, as a multiple of `memory_days`.
_TRAINING_SPAN = 4


class Forecaster(Adviser):
    """Keeps the latest prices of each context. With none, it bids its cost."""

    def forecast_cents(self, prices: Sequence[int]) -> float:
        """The next price after these, of which there is at least one."""
        return prices[-1]

    def price_cents(self, situation: Situation) -> float:
        prices = self.memory(situation).get("prices")
        return self._below(self.forecast_cents(prices)) if prices else situation.cost_cents

    def learn(self, lesson: Lesson) -> None:
        memory = self.memory(lesson.situation)
        memory["prices"] = [*memory.get("prices", ()), lesson.price_cents][-self.memory_days :]

    def _below(self, forecast_cents: float) -> float:
        return forecast_cents - self.undercut * abs(forecast_cents)


@STRATEGIES.register("price-following")
class PriceFollowing(Forecaster):
    """Bids just below the last price of the same period and kind of day."""


@STRATEGIES.register("average")
class Average(Forecaster):
    """Bids just below the mean of the latest prices."""

    def forecast_cents(self, prices: Sequence[int]) -> float:
        return sum(prices) / len(prices)


@STRATEGIES.register("weighted-average")
class WeightedAverage(Forecaster):
    """Bids just below a mean of the latest prices in which newer ones weigh more."""

    def forecast_cents(self, prices: Sequence[int]) -> float:
        weights = range(1, len(prices) + 1)
        return sum(w * price for w, price in zip(weights, prices, strict=True)) / sum(weights)


@STRATEGIES.register("trend")
class Trend(Forecaster):
    """Bids just below the next point of a straight line through the latest prices."""

    def forecast_cents(self, prices: Sequence[int]) -> float:
        return regressed(range(len(prices)), prices, len(prices))


@STRATEGIES.register("autoregression")
class Autoregression(Forecaster):
    """Bids just below what a regression of each price on the one before it expects."""

    def forecast_cents(self, prices: Sequence[int]) -> float:
        if len(prices) == 1:
            return prices[0]
        # So few points can give a wild slope.
        return min(max(regressed(prices[:-1], prices[1:], prices[-1]), min(prices)), max(prices))


@STRATEGIES.register("regression-tree")
class RegressionTree(Forecaster):
    """Bids just below what a small scikit-learn tree expects of the period and the weekday."""

    def advise(self, situations: Sequence[Situation]) -> list[int]:
        """The tree is grown anew each day, so that its training rows are all there is to save."""
        rows = [row for day in self.state.get("days", ()) for row in day]
        if not (rows and situations):
            return super().advise(situations)
        from sklearn.tree import DecisionTreeRegressor

        tree = DecisionTreeRegressor(max_depth=6, min_samples_leaf=3, random_state=0)
        # Checking the input costs more than growing so small a tree, which takes float32.
        table = np.array(rows, float)
        tree.fit(table[:, :-1].astype(np.float32), table[:, -1], check_input=False)
        today = np.array([self._features(at) for at in situations], np.float32)
        forecasts = tree.predict(today, check_input=False)
        return [
            max(at.cost_cents, round(self._below(float(forecast))))
            for at, forecast in zip(situations, forecasts, strict=True)
        ]

    def review(self, lessons: Sequence[Lesson]) -> None:
        today = [[*self._features(each.situation), each.price_cents] for each in lessons]
        days = [*self.state.get("days", ()), today]
        self.state["days"] = days[-_TRAINING_SPAN * self.memory_days :]
        super().review(lessons)

    def _features(self, at: Situation) -> list[int]:
        return [at.period, at.weekday, self.memory(at).get("prices", [at.cost_cents])[-1]]


def regressed(xs: Sequence[int], ys: Sequence[int], x: int) -> float:
    """The least-squares line's value at `x`. Its sums are integers, so every machine agrees.

    >>> regressed([0, 1, 2], [10, 12, 14], 3), regressed([5, 5], [10, 20], 9)
    (16.0, 15.0)
    """
    count, sum_x, sum_y = len(xs), sum(xs), sum(ys)
    variance = count * sum(each * each for each in xs) - sum_x**2
    if not variance:
        return sum_y / count
    covariance = count * sum(a * b for a, b in zip(xs, ys, strict=True)) - sum_x * sum_y
    return (sum_y * variance + covariance * (count * x - sum_x)) / (count * variance)
