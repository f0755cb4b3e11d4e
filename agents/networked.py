"""Hosting a run's roles as SPADE agents, on the embedded server or a real one."""

import asyncio
from collections.abc import Callable, Coroutine, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack
from typing import Any, TypeVar

from ..ontology.acl import Envelope
from .role import Role
from .xmpp import Server, embedded_server

T = TypeVar("T")


def deliver_over_xmpp(
    main: Role,
    others: Sequence[Role],
    outside: Sequence[str],
    server: Server | None,
    tap: Callable[[Envelope], None] | None,
) -> dict[str, Any]:
    """Run the roles until `main` has finished. The embedded server reports its count of stanzas."""

    async def deliver() -> dict[str, Any]:
        async with AsyncExitStack() as stack:
            accounts = [main.address, *(role.address for role in others), *outside]
            own, place = None, server
            if place is None:
                own = await stack.enter_async_context(embedded_server(accounts))
                place = own.server
            from .xmpp import Platform

            async with Platform(place, tap=tap) as platform:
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
