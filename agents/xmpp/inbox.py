"""An agent's waiting letters, in one bounded queue a sender, so that none can crowd out another."""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from ...ontology.acl import NotUnderstood
from .letters import Letter
from .limits import PLAYER, TRUSTED, Allowance
from .pieces import Joiner, TooLarge

_EXCERPT_CHARACTERS = 2000


class Arrival(NamedTuple):
    """A letter to read, or the start of one that is turned away for the `fault`."""

    letter: Letter
    fault: NotUnderstood | TooLarge | None = None


class _Queue:
    def __init__(self) -> None:
        self.arrivals: deque[Arrival] = deque()
        self.characters = 0
        self.overflowed = False


class Inbox:
    """Letters in order for each sender, and senders in turn. Content is not looked at."""

    def __init__(self, trusted: Callable[[str], bool]) -> None:
        self._trusted = trusted
        self._queues: dict[str, _Queue] = {}
        self._joiners: dict[str, Joiner] = {}
        self._swept = 0.0

    def __bool__(self) -> bool:
        return bool(self._queues)

    def put(self, letter: Letter, now: float) -> None:
        """Take a letter, or a piece of one."""
        allowance = TRUSTED if self._trusted(letter.sender) else PLAYER
        if self._joiners and now - self._swept > 1:
            self._joiners = {key: each for key, each in self._joiners.items() if each.expire(now)}
            self._swept = now
        if "piece" not in letter.metadata:
            self._queue(Arrival(letter), allowance)
            return
        try:
            joiner = self._joiners.setdefault(letter.sender, Joiner(allowance))
            if whole := joiner.add(letter, now):
                self._queue(Arrival(whole), allowance)
        except (NotUnderstood, TooLarge) as fault:
            self._queue(_turned_away(letter, fault.with_traceback(None)), allowance)

    def take_turn(self) -> list[Arrival]:
        """The oldest letter of each sender."""
        turn = []
        for sender, queue in list(self._queues.items()):
            turn.append(queue.arrivals.popleft())
            queue.characters -= len(turn[-1].letter.body)
            if not queue.arrivals:
                del self._queues[sender]
        return turn

    def take_all(self) -> list[Arrival]:
        """Everything, turn by turn."""
        arrivals = []
        while self:
            arrivals += self.take_turn()
        return arrivals

    def _queue(self, arrival: Arrival, allowance: Allowance) -> None:
        queue = self._queues.setdefault(arrival.letter.sender, _Queue())
        if (
            len(queue.arrivals) >= allowance.waiting_messages
            or queue.characters + len(arrival.letter.body) > allowance.waiting_characters
        ):
            if queue.overflowed:  # to answer every message of a flood would double it
                return
            queue.overflowed = True
            reason = "too many of your messages are waiting; this one is dropped, and more may be"
            arrival = _turned_away(arrival.letter, TooLarge(reason))
        queue.arrivals.append(arrival)
        queue.characters += len(arrival.letter.body)


def _turned_away(letter: Letter, fault: NotUnderstood | TooLarge) -> Arrival:
    return Arrival(letter._replace(body=letter.body[:_EXCERPT_CHARACTERS]), fault)
