"""The Main agent: it briefs every other agent, then takes the run through its agenda.

After a fault it makes a new attempt. Operators keep nothing between gates and a player keeps only
its saved state, so briefing everybody again undoes all that was done since the last finished item.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from msgspec.structs import replace

from ..ontology.acl import QUERY, Done, Envelope
from ..ontology.concept import Concept
from ..ontology.operations import Event, Outcome, Registration
from ..ontology.players import EndOfRun, Ready, SavedState, SaveState
from ..scenarios.scenario import Scenario
from .addresses import MAIN, MARKET_OPERATOR, SYSTEM_OPERATOR, address_of
from .agenda import STATEMENTS, Agenda, Item
from .dialogue import Answers, Ask, Question, Script, Speaker, reason_in
from .journal import Entry, Journal
from .operators import operator_of
from .role import RunFailed

C = TypeVar("C", bound=Concept)

PATIENCE_S = 120.0
_FAREWELL_S = 3.0
_KNOCK_S = 1.0
_MOST_SETBACKS = 10


class Setback(Exception):
    """A fault that spoils the present item, and that a new attempt may get past."""


class MainAgent(Speaker):
    """`run` names the first attempt. An attempt's name begins each of its conversation-ids.

    Where connections can break and come back, `broken` says whether one of this process's has
    since it was last asked. `notify` is told of each fault.
    """

    def __init__(
        self,
        scenario: Scenario,
        agenda: Agenda,
        run: str,
        journal: Journal | None = None,
        notify: Callable[[str], None] = lambda _: None,
    ) -> None:
        super().__init__(MAIN)
        self.broken: Callable[[], bool] | None = None
        self._scenario, self._agenda, self._journal = scenario, agenda, journal
        self._first_attempt = self._attempt = run
        self._notify = notify
        self._players = {address_of(player.name): player for player in scenario.players}
        self._gate_s = scenario.mandate.gate_seconds
        self._absent: frozenset[str] = frozenset()
        self._learners: list[str] = []
        self._states: dict[str, str] = {}
        self._setbacks: list[dict[str, str]] = []
        self._setbacks_running = 0
        for entry in journal.replay() if journal else ():
            self._enter(entry)

    def start(self, now: float) -> list[Envelope]:
        return self.begin(self._conduct(), now)

    def receive(self, message: Envelope, now: float) -> list[Envelope]:
        try:
            return super().receive(message, now)
        except Setback as setback:
            return self._recover(str(setback), now)

    def wake(self, now: float) -> list[Envelope]:
        try:
            return super().wake(now)
        except Setback as setback:
            return self._recover(str(setback), now)

    def record(self) -> dict[str, Any]:
        """What run.json should say of how the run went."""
        return {"recoveries": self._setbacks} if self._setbacks else {}

    def _recover(self, reason: str, now: float) -> list[Envelope]:
        item = self._agenda.item
        label = f"{item.day} {item.topic}" if item else "the end"
        self._setbacks.append({"item": label, "reason": reason})
        self._setbacks_running += 1
        if self._setbacks_running > _MOST_SETBACKS:
            raise RunFailed(f"{label} was tried {self._setbacks_running} times; at last, {reason}")
        self._notify(f"Starting again from {label}, because {reason}")
        self.abandon()
        self._attempt = f"{self._first_attempt}-{len(self._setbacks)}"
        return self.start(now)

    def _conduct(self) -> Script[None]:
        if self._agenda.item:
            yield from self._brief()
        while item := self._agenda.item:
            yield from self._hold(item)
        yield from self._close_run()
        self.finished = True

    def _brief(self) -> Script[None]:
        yield from self._brief_operators()
        yield from self._brief_players()

    def _hold(self, item: Item) -> Script[None]:
        if item.topic == STATEMENTS:
            entry = Entry((yield from self._send_statements(item)))
        else:
            outcome = yield from self._delegate(item)
            entry = Entry(outcome, (yield from self._changed_states(item)))
        yield from self._confirm(item)
        if self._journal:
            self._journal.append(entry)
        self._enter(entry)

    def _confirm(self, item: Item) -> Script[None]:
        """Raise Setback if a player may have missed a deadline through no fault of its own."""
        if self.broken and self.broken():
            raise Setback("a connection to the server broke")
        yield from ()

    def _close_run(self) -> Script[None]:
        farewells = (Question(to, "inform", EndOfRun()) for to in self._addresses(external=True))
        yield Ask(farewells, Done, f"{self._attempt}/end", _FAREWELL_S)

    def _brief_operators(self) -> Script[None]:
        registrations = (
            Registration(player, address, order)
            for order, (address, player) in enumerate(self._players.items())
        )
        mandate = replace(
            self._scenario.mandate,
            registrations=tuple(registrations),
            absent=tuple(sorted(self._absent)),
        )
        # In turn, so that the System Operator takes no dispatch of the last attempt into this one.
        for to in (MARKET_OPERATOR, SYSTEM_OPERATOR):
            answers = yield Ask([Question(to, "request", mandate)], Ready, self._attempt)
            required(answers, to, Ready, to)
        if self.broken:
            self.broken()  # what broke before the players were briefed has done no harm

    def _brief_players(self) -> Script[None]:
        """Lonja's own players must be ready. Outside ones get a gate's time, or join later."""
        own = self._addresses(external=False)
        briefings = map(self._briefing, own)
        answers = yield Ask(briefings, Ready, self._attempt, PATIENCE_S)
        self._learners = [
            to for to in own if required(answers, to, Ready, self._players[to].name).learns
        ]
        outside = map(self._briefing, self._addresses(external=True))
        yield Ask(outside, (Ready, Done), self._attempt, self._gate_s, pause=_KNOCK_S)

    def _briefing(self, address: str) -> Question:
        knowledge = self._scenario.knowledge_of(self._players[address])
        if address in self._states:
            knowledge = replace(knowledge, state=SavedState(self._states[address]))
        return Question(address, "request", knowledge)

    def _delegate(self, item: Item) -> Script[Outcome]:
        operator = operator_of(item.sessions)
        question = Question(operator, "request", self._agenda.request(item))
        conversation = self._conversation(item, "request")
        answers = yield Ask([question], Outcome, conversation, crowd=len(self._players))
        outcome = required(answers, operator, Outcome, operator)
        absences = tuple(
            Event("absent", "no host is left to run it", session.market.name, player.name)
            for session in item.sessions
            for address, player in self._players.items()
            if address in self._absent
        )
        return replace(outcome, events=absences + outcome.events)

    def _changed_states(self, item: Item) -> Script[dict[str, str]]:
        learners = self._learners if self._journal or self.broken else []
        queries = (Question(to, "query-ref", SaveState()) for to in learners)
        answers = yield Ask(
            queries, SavedState, self._conversation(item, "state"), PATIENCE_S, QUERY
        )
        states = {}
        for to in learners:
            if to not in answers:
                raise Setback(f"{self._players[to].name} did not send its state")
            who = f"the state of {self._players[to].name}"
            states[to] = required(answers, to, SavedState, who).text
        return {to: state for to, state in states.items() if state != self._states.get(to)}

    def _send_statements(self, item: Item) -> Script[Outcome]:
        statements = (
            Question(to, "inform", self._agenda.statement(item, player))
            for to, player in self._players.items()
            if to not in self._absent
        )
        yield Ask(statements, Done, self._conversation(item, "sent"), self._gate_s)
        return Outcome()

    def _enter(self, entry: Entry) -> None:
        self._states |= entry.states
        self._agenda.complete(entry.outcome)
        self._setbacks_running = 0

    def _addresses(self, *, external: bool) -> list[str]:
        return [
            address
            for address, player in self._players.items()
            if player.external == external and address not in self._absent
        ]

    def _conversation(self, item: Item, step: str) -> str:
        return f"{self._attempt}/{item.day}/{item.topic}/{step}"


def required(answers: Answers, address: str, kind: type[C], who: str) -> C:
    """The content of an answer without which the run cannot go on."""
    answer = answers.get(address)
    if answer is None:
        raise RunFailed(f"{who} did not answer Main in time")
    if not isinstance(answer.content, kind):
        raise RunFailed(f"{who} failed: {reason_in(answer)}")
    return answer.content
