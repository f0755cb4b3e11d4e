"""An agent's lasting connection: one link after another, for as long as the server comes back."""

import asyncio
import time
from collections.abc import Callable
from xml.etree.ElementTree import Element

from ..role import RunFailed
from .capacity import make_room
from .link import Link, LinkDown
from .server import Server

_LOGINS_AT_ONCE = 50  # servers drop many of a larger stampede
_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 0.05, 1.0


class Entrance:
    """What the connections of one process share."""

    def __init__(self, server: Server) -> None:
        make_room()
        self.server = server
        self._tls = server.tls_context()
        self._turnstile = asyncio.Semaphore(_LOGINS_AT_ONCE)

    async def log_in(self, address: str, deliver: Callable[[Element], None]) -> Link:
        """A new link. Raises LinkDown."""
        async with self._turnstile:
            link = Link(self.server, address, self._tls, deliver)
            await link.log_in()
            return link


class Connection:
    """What is written while there is no link waits for the next; what was under way may be lost."""

    def __init__(
        self, entrance: Entrance, address: str, deliver: Callable[[Element], None]
    ) -> None:
        self.link: Link | None = None
        self._entrance, self._address, self._deliver = entrance, address, deliver
        self._renewed = asyncio.Event()
        self._backlog: list[bytes] = []

    async def open(self, patience_s: float) -> None:
        """Log in, trying for this long if the server is away. Raises RunFailed."""
        give_up, pause = time.monotonic() + patience_s, _FIRST_PAUSE_S
        while True:
            try:
                self.link = await self._entrance.log_in(self._address, self._deliver)
                break
            except LinkDown as down:
                if down.lasting or time.monotonic() >= give_up:
                    raise self._failure(down) from down
            await asyncio.sleep(pause)
            pause = min(2 * pause, _LONGEST_PAUSE_S)
        backlog, self._backlog = self._backlog, []
        self.write(backlog)
        self._renewed.set()

    async def keep_open(self) -> None:
        """Log in again whenever the link ends. Raises RunFailed when that is hopeless."""
        while self.link:
            down = await asyncio.shield(self.link.ended)
            if down.lasting:
                raise self._failure(down) from down
            await self.open(self._entrance.server.outage_s)

    async def ready(self) -> Link:
        """The link, once there is one."""
        while not self.link or self.link.ended.done():
            self._renewed.clear()
            await self._renewed.wait()
        return self.link

    def write(self, stanzas: list[bytes]) -> None:
        """Send stanzas, in order."""
        if self.link and not self.link.ended.done():
            for stanza in stanzas:
                self.link.write(stanza)
        else:
            self._backlog += stanzas

    def _failure(self, down: LinkDown) -> RunFailed:
        what = "has lost" if self.link else "cannot log in to"
        server = self._entrance.server
        return RunFailed(f"{self._address} {what} the XMPP server at {server}: {down}")
