"""Lending this machine to runs."""

import asyncio
import random
from collections.abc import Callable

from ..addresses import HOST_PREFIX
from ..role import RunFailed
from ..xmpp import Platform, Server
from ..xmpp.link import LinkDown
from .crew import Crew
from .mib import Mib
from .naming import free_address

_RETRY_S = 1.0
_CLOSE_S = 5.0


async def serve(
    server: Server, notify: Callable[[str], None], *, number: int | None = None, once: bool = False
) -> None:
    """Serve one run after another, or just one. With no `number`, take the first free account.

    Raises RunFailed if the first login fails. After that, a host outlasts any outage of the server.
    """
    crew, address = Crew(server), ""
    try:
        while True:
            claiming = True
            try:
                wanted = f"{HOST_PREFIX}{number}" if number else await free_address(server)
                async with Platform(server) as platform:
                    mib = Mib(wanted, crew, notify, once=once)
                    claiming = bool(number)
                    await platform.add([mib])
                    address = wanted
                    notify(f"This host is {address} at {server}; waiting for Main")
                    await platform.until_finished(mib)
                    return
            except RunFailed as failure:
                cause = failure.__cause__
                if not isinstance(cause, LinkDown) or (claiming and (cause.lasting or not address)):
                    raise
                if address and not claiming:
                    notify(f"{failure}; trying again")
            crew.take("", ())
            # By chance, so that two hosts which chose the same account do not do so again.
            await asyncio.sleep(random.uniform(0, _RETRY_S))
    finally:
        crew.close(_CLOSE_S)
