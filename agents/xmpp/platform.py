"""The agents of one process, on one XMPP server."""

import asyncio
from collections.abc import Callable, Coroutine, Iterable
from typing import Any, Self

from ...ontology.acl import Envelope
from ..role import Role, RunFailed
from .agent import RoleAgent
from .connection import Entrance
from .desk import Event, Peers, Sent, Unreadable
from .limits import runs_the_market
from .server import Server


class Platform:
    """Hosts roles, one SPADE agent each, inside `async with`. Every message crosses the server.

    `tap` sees each message that is sent from here, and each that is received from elsewhere.
    `unreadable` sees what the guards turn away. Both are called on the event loop.
    """

    def __init__(
        self,
        server: Server,
        *,
        tap: Callable[[Envelope], None] | None = None,
        unreadable: Callable[[Unreadable], None] | None = None,
    ) -> None:
        self._tap, self._unreadable = tap, unreadable
        self._entrance = Entrance(server)
        self._agents: dict[str, RoleAgent] = {}
        self._peers = Peers(server.domain, runs_the_market, self._agents)
        self._failure: RunFailed | None = None
        self._failed = asyncio.Event()
        self._failure_raised = False

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, kind: type[BaseException] | None, *_: object) -> None:
        await self._stop(list(self._agents), politely=kind is None)
        if kind is None and self._failure and not self._failure_raised:
            raise self._failure

    async def add(self, roles: Iterable[Role]) -> None:
        """Log the roles in, and then start them. If one cannot log in, none is added."""
        roles = list(roles)
        addresses = [role.address for role in roles]
        if len({*addresses, *self._agents}) < len(addresses) + len(self._agents):
            raise ValueError("two roles of one platform cannot have the same address")
        # A server that has never answered is a mistake; one that has may be restarting.
        patience_s = self._entrance.server.outage_s if self._agents else 0
        agents = [
            RoleAgent(role, self._entrance, self._peers, self._observe, self._fail)
            for role in roles
        ]
        self._agents.update(zip(addresses, agents, strict=True))
        try:
            await _all(agent.connect(patience_s) for agent in agents)
        except BaseException:
            await self._stop(addresses, politely=False)
            raise
        for address, agent in zip(addresses, agents, strict=True):
            if self._agents.get(address) is agent:
                agent.begin()
            else:  # it was removed while it logged in
                await _retire([agent], politely=True)

    async def remove(self, addresses: Iterable[str]) -> None:
        """Stop these roles, if they are here, and log them out after what they have sent."""
        await self._stop(addresses, politely=True)

    async def until_finished(self, role: Role) -> None:
        """Wait until the role has finished and the server has its last messages.

        Raises RunFailed if any role here raises, or the server is gone for good.
        """
        waits = [
            asyncio.create_task(_flushed(self._agents[role.address])),
            asyncio.create_task(self._failed.wait()),
        ]
        try:
            await asyncio.wait(waits, return_when=asyncio.FIRST_COMPLETED)
        finally:
            await _cancel(waits)
        if self._failure:
            self._failure_raised = True
            raise self._failure

    def _observe(self, event: Event) -> None:
        if isinstance(event, Unreadable):
            if self._unreadable:
                self._unreadable(event)
        elif self._tap:
            self._tap(event.message if isinstance(event, Sent) else event)

    def _fail(self, failure: RunFailed) -> None:
        self._failure = self._failure or failure
        self._failed.set()

    async def _stop(self, addresses: Iterable[str], *, politely: bool) -> None:
        agents = [self._agents.pop(name) for name in list(addresses) if name in self._agents]
        await _retire(agents, politely=politely)


async def _retire(agents: list[RoleAgent], *, politely: bool) -> None:
    tasks = [task for agent in agents for task in agent.halt()]
    links = [link for agent in agents if (link := agent.connection.link)]
    try:
        if politely:
            await _all(link.log_out() for link in links)
    finally:
        for link in links:
            link.end("the agent has stopped")
        await asyncio.gather(*tasks, return_exceptions=True)


async def _flushed(agent: RoleAgent) -> None:
    await agent.finished.wait()
    link = await agent.connection.ready()
    await link.catch_up()


async def _all(jobs: Iterable[Coroutine[Any, Any, None]]) -> None:
    """Like gather, but the first failure ends the other jobs."""
    tasks = [asyncio.create_task(job) for job in jobs]
    try:
        await asyncio.gather(*tasks)
    finally:
        await _cancel(tasks)


async def _cancel(tasks: list[asyncio.Task[Any]]) -> None:
    for task in tasks:
        task.cancel()
    await asyncio.gather(*tasks, return_exceptions=True)
