"""The SPADE agent that hosts a role."""

import asyncio
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element

from ..addresses import MAIN, MARKET_OPERATOR, SYSTEM_OPERATOR
from ..role import Role, RunFailed
from .connection import Connection, Entrance
from .desk import Desk, Event, Peers, Sent
from .inbox import Arrival, Inbox
from .letters import read_stanza
from .spade_parts import Agent, CyclicBehaviour
from .worker import Worker

_SOLVERS = (MAIN, MARKET_OPERATOR, SYSTEM_OPERATOR)
_LIGHT_CHARACTERS = 200_000
_CATCH_UP_S = 2


class RoleAgent(Agent):
    """An agent whose one behaviour plays a role. What goes wrong is passed to `fail`.

    Its letters wait in a fair, bounded inbox, not in SPADE's mailbox and trace store.
    """

    def __init__(
        self,
        role: Role,
        entrance: Entrance,
        peers: Peers,
        observe: Callable[[Event], None],
        fail: Callable[[RunFailed], None],
    ) -> None:
        server = entrance.server
        jid = f"{role.address}@{server.domain}"
        super().__init__(jid, server.password(role.address), server.port)
        self.role = role
        self.finished = asyncio.Event()
        self.connection = Connection(entrance, role.address, self._arrive)
        self._peers, self._observe, self._fail = peers, observe, fail
        self._desk, self._inbox = Desk(role, peers), Inbox(peers.trusted)
        self._worker = Worker(role.address, self._emit)
        self._stirred = asyncio.Event()
        self._begun = False

    async def connect(self, patience_s: float) -> None:
        """Log in and stay so. Letters wait until `begin`."""
        await self.connection.open(patience_s)
        self.come_alive()
        self.submit(self._keep_connected())

    def begin(self) -> None:
        """Start the role."""
        self.add_behaviour(_Play(self))

    def halt(self) -> list[asyncio.Task[Any]]:
        self._worker.close()
        return super().halt()

    async def take_turn(self) -> None:
        """Start the role, or give it the next letter of each sender, or meet its deadline."""
        if not self._begun:
            self._begun = True
            await self._do(self._desk.start(), [])
            return
        link = await self.connection.ready()
        now, deadline = time.time(), self.role.deadline
        if deadline is not None and deadline <= now:
            # Letters that were in time may still be on their way from the server.
            with suppress(TimeoutError):
                async with asyncio.timeout(_CATCH_UP_S):
                    await link.catch_up()
            arrivals = self._inbox.take_all()
            await self._do(self._desk.handle(arrivals, complete_until=now), arrivals)
        elif arrivals := self._inbox.take_turn():
            await self._do(self._desk.handle(arrivals, complete_until=None), arrivals)
        else:
            self._stirred.clear()
            with suppress(TimeoutError):
                async with asyncio.timeout(None if deadline is None else deadline - now):
                    await self._stirred.wait()

    def crash(self, error: Exception) -> None:
        """Fail the run, in this agent's name."""
        what = error if isinstance(error, RunFailed) else f"{type(error).__name__}: {error}"
        failure = RunFailed(f"{self.role.address} failed: {what}")
        failure.__cause__ = error
        self._fail(failure)
        self.halt()

    async def _do(self, work: Iterator[Event], arrivals: list[Arrival]) -> None:
        heavy = sum(len(arrival.letter.body) for arrival in arrivals) > _LIGHT_CHARACTERS
        if heavy or self.role.address in _SOLVERS:
            await self._worker.run(work)
        else:
            for event in work:
                self._emit(event)
        if self.role.finished:
            self.finished.set()

    def _emit(self, event: Event) -> None:
        if not self.is_alive():
            return
        try:
            self._observe(event)
        except Exception as error:
            self.crash(error)
            return
        if isinstance(event, Sent):
            self.connection.write(event.stanzas)

    def _arrive(self, stanza: Element) -> None:
        if letter := read_stanza(stanza, self.role.address, self._peers.domain):
            self._inbox.put(letter, time.monotonic())
            self._stirred.set()

    async def _keep_connected(self) -> None:
        try:
            await self.connection.keep_open()
        except RunFailed as failure:
            self._fail(failure)
        except Exception as error:
            self.crash(error)


class _Play(CyclicBehaviour):
    def __init__(self, host: RoleAgent) -> None:
        super().__init__()
        self._host = host

    async def run(self) -> None:
        try:
            await self._host.take_turn()
        except Exception as error:  # SPADE would log it, and let the run hang
            self._host.crash(error)
