"""Hosting a run's roles as SPADE agents, on the embedded server or a real one."""

import asyncio
from collections.abc import Callable, Coroutine, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from ..ontology.acl import Envelope
from .directory import Directory
from .invitations import invitations
from .main_agent import MainAgent
from .role import Role
from .xmpp import Server, embedded_server

T = TypeVar("T")


@dataclass(frozen=True)
class Venue:
    """Where agents meet: a real server, or else the embedded one with this port and secret."""

    server: Server | None
    port: int
    secret: str | None
    connections: Path
    notify: Callable[[str], None]


def deliver_over_xmpp(
    main: MainAgent,
    others: Sequence[Role],
    outside: Sequence[str],
    venue: Venue,
    tap: Callable[[Envelope], None] | None,
) -> dict[str, Any]:
    """Run the roles until `main` has finished. The embedded server reports its count of stanzas."""
    others = [Directory(), *others]

    async def deliver() -> dict[str, Any]:
        async with AsyncExitStack() as stack:
            own, server = None, venue.server
            if server is None:
                accounts = [main.address, *(role.address for role in others), *outside]
                own = await stack.enter_async_context(
                    embedded_server(accounts, port=venue.port, secret=venue.secret)
                )
                server = own.server
            for file in stack.enter_context(invitations(venue.connections, server, outside)):
                venue.notify(f"Waiting for the outside player {file.stem}; it logs in with {file}")
            from .hosting.watch import WatchedPlatform

            async with WatchedPlatform(server, tap=tap) as platform:
                if not own:
                    main.broken = platform.has_broken
                await platform.add(others)
                await platform.add([main])
                await platform.until_finished(main)
            return {"stanzas": own.stanzas} if own else {}

    return _finish(deliver())


def _finish(work: Coroutine[Any, Any, T]) -> T:
    """Run to the end, also where a loop is running already, as in a notebook."""
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        pass
    else:
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(asyncio.run, work).result()
    return asyncio.run(work)
