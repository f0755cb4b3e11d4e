"""Advisers that search for the mark-up that pays best, by trial and error in each context."""

from bisect import bisect
from itertools import accumulate
from math import exp
from typing import Annotated, Any

from msgspec import Meta

from ..parameters import Positive, Share
from ..strategy import STRATEGIES
from .adviser import Adviser, Lesson, Situation

# Mark-ups come in equal steps from none to `max_markup`.
LEVELS = 11
_MOVES: tuple[int, ...] = (0, 1, -1)


class Learner(Adviser):
    """Mark-ups and rewards are shares of a scale: the cost, or the first price if that is more.

    So a unit that costs nothing still has mark-ups to try. It bids its cost to see that price.
    """

    def first_memory(self) -> dict[str, Any]:
        """What the learner starts from in a new context."""
        raise NotImplementedError

    def level(self, memory: dict[str, Any], draw: float) -> int:
        """The level of mark-up to try."""
        raise NotImplementedError

    def reinforce(self, memory: dict[str, Any], level: int, reward: float) -> None:
        """Learn that a level gave a reward."""
        raise NotImplementedError

    def price_cents(self, situation: Situation) -> float:
        if not (memory := self.memory(situation)):
            return situation.cost_cents
        markup = self.max_markup * self.level(memory, situation.draw) / (LEVELS - 1)
        return situation.cost_cents + markup * memory["scale_cents"]

    def learn(self, lesson: Lesson) -> None:
        at = lesson.situation
        if memory := self.memory(at):
            reward = lesson.profit_cents / memory["scale_cents"]
            self.reinforce(memory, self.level(memory, at.draw), reward)
        else:
            scale = max(abs(at.cost_cents), abs(lesson.price_cents))
            memory.update(self.first_memory() | {"scale_cents": scale} if scale else {})


@STRATEGIES.register("derivative-following")
class DerivativeFollowing(Learner):
    """Keeps moving its price the same way while its profit rises, and turns when it falls."""

    def first_memory(self) -> dict[str, Any]:
        return {"level": 1, "direction": 1, "reward": 0.0}

    def level(self, memory: dict[str, Any], draw: float) -> int:
        return memory["level"]

    def reinforce(self, memory: dict[str, Any], level: int, reward: float) -> None:
        direction = memory["direction"] * (-1 if reward < memory["reward"] else 1)
        if reward <= 0 or level == LEVELS - 1:
            direction = -1
        elif level == 0:
            direction = 1
        memory.update(level=max(0, level + direction), direction=direction, reward=reward)


@STRATEGIES.register("roth-erev")
class RothErev(Learner):
    """Draws its mark-up by propensities that profit reinforces, like the generators of AMES."""

    recency: Share = 0.1
    experimentation: Share = 0.2
    initial_propensity: Positive = 1.0
    cooling: Annotated[float, Meta(ge=1e-6)] = 0.2

    def first_memory(self) -> dict[str, Any]:
        return {"propensities": [self.initial_propensity] * LEVELS}

    def level(self, memory: dict[str, Any], draw: float) -> int:
        """A draw from the Gibbs distribution of the propensities."""
        top = max(memory["propensities"])
        reach = list(accumulate(exp((q - top) / self.cooling) for q in memory["propensities"]))
        return min(bisect(reach, draw * reach[-1]), LEVELS - 1)

    def reinforce(self, memory: dict[str, Any], level: int, reward: float) -> None:
        """The variant in which the other actions share in their own propensity, not the reward."""
        own, spilt = (1 - self.experimentation) * reward, self.experimentation / (LEVELS - 1)
        memory["propensities"] = [
            (1 - self.recency) * q + (own if each == level else spilt * q)
            for each, q in enumerate(memory["propensities"])
        ]


@STRATEGIES.register("q-learning")
class QLearning(Learner):
    """Learns, at each level of mark-up, the value of holding, raising and lowering it."""

    learning_rate: Share = 0.5
    discount: Annotated[float, Meta(ge=0, lt=1)] = 0.3
    exploration: Share = 0.1

    def first_memory(self) -> dict[str, Any]:
        # A move that has not been tried has no value yet.
        return {"level": 0, "values": [[None] * len(_MOVES) for _ in range(LEVELS)]}

    def level(self, memory: dict[str, Any], draw: float) -> int:
        """Now and then any move; otherwise an untried one, or else the best."""
        now = memory["level"]
        values = dict(zip(_MOVES, memory["values"][now], strict=True))
        moves = [move for move in _MOVES if 0 <= now + move < LEVELS]
        if draw < self.exploration:
            return now + moves[int(draw / self.exploration * len(moves))]
        # Where nothing sells, a higher price is not worth a trial.
        if not any(values.values()) and values[0] is not None and now:
            return now - 1
        untried = [move for move in moves if values[move] is None]
        return now + (untried[0] if untried else max(moves, key=values.__getitem__))

    def reinforce(self, memory: dict[str, Any], level: int, reward: float) -> None:
        values, move = memory["values"][memory["level"]], _MOVES.index(level - memory["level"])
        known = [value for value in memory["values"][level] if value is not None]
        # A level not seen before is taken to go on paying what it has just paid.
        target = reward + self.discount * max(known, default=reward / (1 - self.discount))
        old = target if values[move] is None else values[move]
        values[move] = old + self.learning_rate * (target - old)
        memory["level"] = level
