"""Main for a run whose players are on hosts. It waits for them, places players, and keeps watch."""

from collections.abc import Callable, Mapping
from importlib.metadata import version
from typing import Any

from ...ontology.acl import QUERY, Done, Envelope
from ...ontology.hosting import Dismissal, HostReport, Lease, Placement, RollCall
from ...scenarios.scenario import Scenario
from ..addresses import HOST_PREFIX, MAIN
from ..agenda import Agenda, Item
from ..dialogue import Ask, Question, Script, reason_in
from ..journal import Journal
from ..main_agent import PATIENCE_S, MainAgent, Setback, required
from .fleet import BEAT_S, Fleet
from .placement import need_of, place

# In multiples of the silence after which a host is given up.
_GRACE, _LEASE = 3, 6
_SHORTEST_SILENCE_S = 2.0
_RESEND_S = 1.0
_LAST_CALL_BEATS = 4


class HostedMain(MainAgent):
    """It begins once `hosts` hosts have reported. Those that come later are spares."""

    def __init__(
        self,
        scenario: Scenario,
        agenda: Agenda,
        run: str,
        journal: Journal | None,
        notify: Callable[[str], None],
        *,
        hosts: int,
        silence_s: float,
    ) -> None:
        super().__init__(scenario, agenda, run, journal, notify)
        # A host that is silent for long enough to miss a gate must count as lost.
        self._fleet = Fleet(min(silence_s, max(self._gate_s / 2, _SHORTEST_SILENCE_S)))
        self._lease = Lease(_LEASE * silence_s)
        self._grace_beats = _GRACE * silence_s / BEAT_S
        self._needs = {
            address: need_of(scenario.knowledge_of(self._players[address]))
            for address in self._addresses(external=False)
        }
        self._wanted, self._waits_beats = hosts, float("inf")
        if agenda.item is None:  # the hosts may have been dismissed already
            self._waits_beats = _LAST_CALL_BEATS
        self._waiting = True
        self._asked_hosts: list[str] = []
        self._beat_at: float | None = None
        self._record: dict[str, Any] = {}

    @property
    def deadline(self) -> float | None:
        return min(filter(None, (super().deadline, self._beat_at)), default=None)

    def start(self, now: float) -> list[Envelope]:
        self._waiting, self._asked_hosts, self._beat_at = True, [], now + BEAT_S
        if self._agenda.item and len(self._fleet.hosts) < self._wanted:
            hosts = "a host" if self._wanted == 1 else f"{self._wanted} hosts"
            self._notify(f"Waiting for {hosts}; start `lonja host` on each machine")
        return self._begin_if_ready(now)

    def receive(self, message: Envelope, now: float) -> list[Envelope]:
        report = message.content
        if not (isinstance(report, HostReport) and message.sender.startswith(HOST_PREFIX)):
            return super().receive(message, now)
        if self._beat_at is None:
            return []
        if message.sender not in self._fleet.hosts:
            self._notify(
                f"{message.sender} has joined: {report.cores} cores, "
                f"{report.memory_mb:,} MB free, load {report.load_average:g}"
            )
        if trouble := self._fleet.hear(message.sender, report):
            return self._recover(trouble, now)
        if message.in_reply_to:
            return super().receive(message, now)
        renewal = Envelope("inform", MAIN, message.sender, self._lease)
        return [renewal, *self._begin_if_ready(now)]

    def wake(self, now: float) -> list[Envelope]:
        if self._beat_at is None or now < self._beat_at:
            return super().wake(now)
        self._beat_at = now + BEAT_S
        self._waits_beats -= 1
        silent = self._fleet.beat()
        needed = [at for at in silent if at in self._asked_hosts or self._fleet.hosts[at].players]
        self._fleet.forget(silent)
        if needed:
            silence_s = self._fleet.silence_s
            return self._recover(f"{', '.join(needed)} said nothing for {silence_s:g} s", now)
        return [*super().wake(now), *self._begin_if_ready(now)]

    def record(self) -> dict[str, Any]:
        return {**self._record, **super().record()}

    def _recover(self, reason: str, now: float) -> list[Envelope]:
        # When no host is left, the fault may well be the server's or the network's, and pass.
        self._wanted = 1
        self._waits_beats = 0 if self._absent else self._grace_beats
        return super()._recover(reason, now)

    def _begin_if_ready(self, now: float) -> list[Envelope]:
        if not self._waiting or (len(self._fleet.hosts) < self._wanted and self._waits_beats > 0):
            return []
        self._waiting = False
        return super().start(now)

    def _brief(self) -> Script[None]:
        hosts = self._fleet.hosts
        self._asked_hosts = list(hosts)
        self._absent = frozenset(() if hosts else self._needs)
        if hosts:
            # After an outage the last reports are old, and an order dated by one would be void.
            yield from self._call_roll(self._asked_hosts, f"{self._attempt}/roll-call")
            reports = {address: hosts[address].report for address in self._asked_hosts}
            placed = self._fleet.placement()
            # All let go first: a login would displace a player that an earlier Main left elsewhere.
            yield from self._order(placed, "release")
            yield from self._order(place(self._needs, reports, placed), "place")
            self._asked_hosts = []
        else:
            self._notify("No host is left; the run goes on, and its players are absent")
        self._record = {"hosts": self._fleet.record()}
        yield from super()._brief()

    def _order(self, placement: Mapping[str, str], step: str) -> Script[None]:
        hosts, orders = self._fleet.hosts, {}
        for address in self._asked_hosts:
            host = hosts[address]
            players = [player for player in self._needs if placement.get(player) == address]
            units = (unit for player in players for unit in self._players[player].units)
            strategies = sorted({self._scenario.plans[unit.name].strategy for unit in units})
            void_after = host.report.clock_seconds + self._fleet.silence_s
            orders[address] = Placement(
                void_after, tuple(players), tuple(strategies), version("lonja")
            )
            host.holding = ""
        questions = (Question(to, "request", order) for to, order in orders.items())
        conversation = f"{self._attempt}/{step}"
        answers = yield Ask(questions, HostReport, conversation, 3 * PATIENCE_S, pause=_RESEND_S)
        for address, order in orders.items():
            if address in answers and answers[address].performative == "refuse":
                raise Setback(f"{address} could not take players: {reason_in(answers[address])}")
            holding = required(answers, address, HostReport, f"the host {address}").holding
            hosts[address].holding, hosts[address].players = holding, list(order.addresses)

    def _hold(self, item: Item) -> Script[None]:
        yield from super()._hold(item)
        if self._absent and self._fleet.hosts and self._agenda.item:
            raise Setback("a host has come for the absent players")

    def _confirm(self, item: Item) -> Script[None]:
        """A host that has lost a player says so in its answer, and a dead one never answers."""
        busy = [address for address, host in self._fleet.hosts.items() if host.players]
        yield from self._call_roll(busy, self._conversation(item, "roll-call"))
        yield from super()._confirm(item)

    def _call_roll(self, addresses: list[str], conversation: str) -> Script[None]:
        calls = (Question(to, "query-ref", RollCall()) for to in addresses)
        yield Ask(calls, HostReport, conversation, None, QUERY, _RESEND_S)

    def _close_run(self) -> Script[None]:
        self._beat_at = None
        dismissals = (Question(to, "request", Dismissal()) for to in self._fleet.hosts)
        seconds = 2 * self._fleet.silence_s
        yield Ask(dismissals, Done, f"{self._attempt}/dismissal", seconds, pause=_RESEND_S)
        yield from super()._close_run()
