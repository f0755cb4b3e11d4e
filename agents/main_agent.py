"""The Main agent: it briefs every other agent, then takes the run through its agenda."""

from typing import TypeVar

from msgspec.structs import replace

from ..ontology.acl import QUERY, Done, Envelope
from ..ontology.concept import Concept
from ..ontology.operations import Outcome, Registration
from ..ontology.players import EndOfRun, Ready, SavedState, SaveState
from ..scenarios.scenario import Scenario
from .addresses import MAIN, MARKET_OPERATOR, SYSTEM_OPERATOR, address_of
from .agenda import STATEMENTS, Agenda, Item
from .dialogue import Answers, Ask, Question, Script, Speaker, reason_in
from .journal import Entry, Journal
from .operators import operator_of
from .role import RunFailed

C = TypeVar("C", bound=Concept)

_BRIEFING_S = 120.0
_FAREWELL_S = 3.0
_KNOCK_S = 1.0


class MainAgent(Speaker):
    """`run` names this attempt at the run, and begins every conversation-id."""

    def __init__(
        self, scenario: Scenario, agenda: Agenda, run: str, journal: Journal | None = None
    ) -> None:
        super().__init__(MAIN)
        self._scenario, self._agenda, self._run, self._journal = scenario, agenda, run, journal
        self._players = {address_of(player.name): player for player in scenario.players}
        self._gate_s = scenario.mandate.gate_seconds
        self._learners: list[str] = []
        self._states: dict[str, str] = {}
        for entry in journal.replay() if journal else ():
            self._enter(entry)

    def start(self, now: float) -> list[Envelope]:
        return self.begin(self._conduct(), now)

    def _conduct(self) -> Script[None]:
        yield from self._brief_operators()
        yield from self._brief_players()
        while item := self._agenda.item:
            if item.topic == STATEMENTS:
                entry = Entry((yield from self._send_statements(item)))
            else:
                outcome = yield from self._delegate(item)
                entry = Entry(outcome, (yield from self._changed_states(item)))
            if self._journal:
                self._journal.append(entry)
            self._enter(entry)
        farewells = (Question(to, "inform", EndOfRun()) for to in self._addresses(external=True))
        yield Ask(farewells, Done, f"{self._run}/end", _FAREWELL_S)
        self.finished = True

    def _brief_operators(self) -> Script[None]:
        registrations = (
            Registration(player, address, order)
            for order, (address, player) in enumerate(self._players.items())
        )
        mandate = replace(self._scenario.mandate, registrations=tuple(registrations))
        operators = (MARKET_OPERATOR, SYSTEM_OPERATOR)
        questions = (Question(to, "request", mandate) for to in operators)
        answers = yield Ask(questions, Ready, self._run, _BRIEFING_S)
        for address in operators:
            _required(answers, address, Ready, address)

    def _brief_players(self) -> Script[None]:
        """Lonja's own players must be ready. Outside ones get a gate's time, or join later."""
        own = self._addresses(external=False)
        answers = yield Ask(map(self._briefing, own), Ready, self._run, _BRIEFING_S)
        self._learners = [
            to for to in own if _required(answers, to, Ready, self._players[to].name).learns
        ]
        outside = map(self._briefing, self._addresses(external=True))
        yield Ask(outside, (Ready, Done), self._run, self._gate_s, pause=_KNOCK_S)

    def _briefing(self, address: str) -> Question:
        knowledge = self._scenario.knowledge_of(self._players[address])
        if address in self._states:
            knowledge = replace(knowledge, state=SavedState(self._states[address]))
        return Question(address, "request", knowledge)

    def _delegate(self, item: Item) -> Script[Outcome]:
        operator = operator_of(item.sessions)
        question = Question(operator, "request", self._agenda.request(item))
        answers = yield Ask([question], Outcome, self._conversation(item, "request"))
        return _required(answers, operator, Outcome, operator)

    def _changed_states(self, item: Item) -> Script[dict[str, str]]:
        queries = (Question(to, "query-ref", SaveState()) for to in self._learners if self._journal)
        answers = yield Ask(
            queries, SavedState, self._conversation(item, "state"), self._gate_s, QUERY
        )
        states = {
            to: _required(answers, to, SavedState, f"the state of {self._players[to].name}").text
            for to in self._learners
            if to in answers
        }
        return {to: state for to, state in states.items() if state != self._states.get(to)}

    def _send_statements(self, item: Item) -> Script[Outcome]:
        statements = (
            Question(to, "inform", self._agenda.statement(item, player))
            for to, player in self._players.items()
        )
        yield Ask(statements, Done, self._conversation(item, "sent"), self._gate_s)
        return Outcome()

    def _enter(self, entry: Entry) -> None:
        self._states |= entry.states
        self._agenda.complete(entry.outcome)

    def _addresses(self, *, external: bool) -> list[str]:
        return [address for address, player in self._players.items() if player.external == external]

    def _conversation(self, item: Item, step: str) -> str:
        return f"{self._run}/{item.day}/{item.topic}/{step}"


def _required(answers: Answers, address: str, kind: type[C], who: str) -> C:
    answer = answers.get(address)
    if answer is None:
        raise RunFailed(f"{who} did not answer Main in time")
    if not isinstance(answer.content, kind):
        raise RunFailed(f"{who} failed: {reason_in(answer)}")
    return answer.content
