"""The SPADE agent that hosts a role. Everything that leans on SPADE's private parts is here."""

import asyncio
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element

import spade.agent
from spade.behaviour import CyclicBehaviour
from spade.trace import TraceStore

from ..addresses import MAIN, MARKET_OPERATOR, SYSTEM_OPERATOR
from ..role import Role, RunFailed
from .connection import Connection, Entrance
from .desk import Desk, Event, Peers, Sent
from .inbox import Arrival, Inbox
from .letters import read_stanza
from .worker import Worker

_SOLVERS = (MAIN, MARKET_OPERATOR, SYSTEM_OPERATOR)
_LIGHT_CHARACTERS = 200_000
_CATCH_UP_S = 2


class _NoContainer:
    """Stands in for SPADE's container.

    That would carry messages within a process behind the server's back, hold every agent for ever,
    tie them all to the first event loop it saw, and change the process's event loop policy.
    """

    def __init__(self) -> None:
        self.loop = asyncio.get_running_loop()

    def register(self, agent: spade.agent.Agent) -> None:
        pass


class RoleAgent(spade.agent.Agent):
    """An agent whose one behaviour plays a role. What goes wrong is passed to `fail`."""

    def __init__(
        self,
        role: Role,
        entrance: Entrance,
        peers: Peers,
        observe: Callable[[Event], None],
        fail: Callable[[RunFailed], None],
    ) -> None:
        server = entrance.server
        module: Any = spade.agent
        container, module.Container = module.Container, _NoContainer
        try:
            jid = f"{role.address}@{server.domain}"
            super().__init__(jid, server.password(role.address), server.port, verify_security=True)
        finally:
            module.Container = container
        self.traces = TraceStore(0)
        self.role = role
        self.finished = asyncio.Event()
        self.connection = Connection(entrance, role.address, self._arrive)
        self._peers, self._observe, self._fail = peers, observe, fail
        self._desk, self._inbox = Desk(role, peers), Inbox(peers.trusted)
        self._worker = Worker(role.address, self._emit)
        self._stirred = asyncio.Event()
        self._tasks: list[asyncio.Task[Any]] = []
        self._begun = False

    async def connect(self, patience_s: float) -> None:
        """Log in and stay so. Letters wait until `begin`."""
        await self.connection.open(patience_s)
        self._alive.set()
        self.submit(self._keep_connected())

    def begin(self) -> None:
        """Start the role."""
        self.add_behaviour(_Play())

    def submit(self, coro: Any) -> asyncio.Task[Any]:
        self._tasks.append(super().submit(coro))
        return self._tasks[-1]

    def halt(self) -> list[asyncio.Task[Any]]:
        """Call the role no more, and return the tasks that are now ending."""
        self._alive.clear()
        self._worker.close()
        for behaviour in self.behaviours:
            behaviour.kill()  # first, because a behaviour that is only cancelled runs on
        for task in self._tasks:
            task.cancel()
        return self._tasks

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
    agent: RoleAgent

    async def run(self) -> None:
        try:
            await self.agent.take_turn()
        except Exception as error:  # SPADE would log it, and let the run hang
            self.agent.crash(error)
