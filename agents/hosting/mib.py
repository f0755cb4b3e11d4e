"""The MIB agent (management information base), which speaks for a host."""

import platform
import time
from collections.abc import Callable
from concurrent.futures import Future
from importlib.metadata import version

import psutil

from ...ontology.acl import Done, Envelope, Reason
from ...ontology.concept import MAX_NAME_LENGTH
from ...ontology.hosting import Dismissal, HostReport, Lease, Placement, RollCall
from ...strategies.strategy import STRATEGIES
from ..addresses import MAIN
from ..dialogue import Reply, needs_no_answer
from ..role import Role
from ..xmpp.link import LinkDown
from .crew import Crew
from .fleet import BEAT_S

_POLL_S = 0.01
_FIRST_LEASE_S = 60.0


class Mib(Role):
    """Reports to Main at every beat, and obeys no one else. With `once`, it serves one run."""

    def __init__(
        self, address: str, crew: Crew, notify: Callable[[str], None], *, once: bool = False
    ) -> None:
        super().__init__(address)
        self._crew, self._notify, self._once = crew, notify, once
        self._beat_at = self._poll_at = 0.0
        self._lease_s, self._silent_beats = _FIRST_LEASE_S, 0
        self._order: Envelope | None = None
        self._work: Future[None] | None = None
        self._answer: Envelope | None = None

    @property
    def deadline(self) -> float | None:
        if self.finished:
            return None
        return self._poll_at if self._work else self._beat_at

    def receive(self, message: Envelope, now: float) -> list[Envelope]:
        if needs_no_answer(message):
            return []
        if message.sender != MAIN:
            return [message.reply("refuse", Reason("a host takes orders from Main only"))]
        self._silent_beats = 0
        match message.content:
            case Lease(seconds):
                self._lease_s = seconds
                return []
            case Placement() as placement:
                return self._place(message, placement)
            case RollCall():
                return [message.reply("inform", self._report())]
            case Dismissal():
                self._stop_players("The run is over")
                self.finished = self._once
                return [message.reply("inform", Done())]
            case other:
                return [message.reply("refuse", Reason(f"a host takes no {type(other).__name__}"))]

    def wake(self, now: float) -> list[Envelope]:
        sent, self._poll_at = [], now + _POLL_S
        if self._order and self._work and self._work.done():
            self._answer, self._work = self._order.reply(*self._verdict(self._work)), None
            sent.append(self._answer)
        if now >= self._beat_at:
            self._beat_at = now + BEAT_S
            self._silent_beats += 1
            if self._order and self._silent_beats * BEAT_S > self._lease_s:
                self._stop_players("Main has gone")
            sent.append(Envelope("inform", self.address, MAIN, self._report()))
        return sent

    def _place(self, order: Envelope, placement: Placement) -> list[Envelope]:
        if self._order and self._order.reply_with == order.reply_with:
            return [self._answer] if self._answer else []
        if time.monotonic() > placement.void_after_seconds:
            return [order.reply("refuse", Reason("the order came too late"))]
        if objection := _objection(placement):
            self._notify(f"Cannot serve the run: {objection}")
            return [order.reply("failure", Reason(objection))]
        if placement.addresses and order.conversation_id.endswith("/place"):
            self._notify(f"Players to run: {len(placement.addresses):,}")
        self._order, self._answer = order, None
        self._work = self._crew.take(order.reply_with, placement.addresses)
        return []

    def _verdict(self, work: Future[None]) -> Reply:
        if error := work.exception():
            passing = isinstance(error.__cause__, LinkDown) and not error.__cause__.lasting
            return "refuse" if passing else "failure", Reason(str(error))
        if not self._crew.holding:
            return "refuse", Reason(self._crew.trouble)
        return "inform", self._report()

    def _stop_players(self, why: str) -> None:
        if self._order:
            self._notify(f"{why}; the players are stopped")
        self._crew.take("", ())
        self._order = self._work = self._answer = None

    def _report(self) -> HostReport:
        return HostReport(
            platform.node()[:MAX_NAME_LENGTH],
            _cores(),
            psutil.virtual_memory().available // 10**6,
            round(psutil.getloadavg()[0], 2),
            time.monotonic(),
            self._crew.holding,
            self._crew.trouble,
        )


def _objection(placement: Placement) -> str:
    """Why this host would not bid as Main's own machine would, if there is a reason."""
    if placement.release != version("lonja"):
        return f"it has Lonja {version('lonja')} and Main has {placement.release}; install the same"
    if lacking := sorted(set(placement.strategies) - set(STRATEGIES)):
        names = ", ".join(map(repr, lacking))
        return f"it has no strategy {names}; give `lonja host` the file that has it, with --plugin"
    return ""


def _cores() -> int:
    allowed = getattr(psutil.Process(), "cpu_affinity", None)  # macOS has none
    return len(allowed()) if allowed else psutil.cpu_count() or 1
