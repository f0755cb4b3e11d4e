"""A platform that knows when a connection has broken, and with it perhaps lost a message."""

import asyncio

from ..xmpp.link import Link
from ..xmpp.platform import Platform


class WatchedPlatform(Platform):
    """Its agents log in again as on any platform; it is for the watcher to do more."""

    _watched: tuple[Link, ...] = ()

    def has_broken(self) -> bool:
        """Whether a connection has ended since the last call. Any thread may ask."""
        earlier, self._watched = self._watched, self._links()
        return any(link.ended.done() for link in earlier)

    async def until_broken(self) -> str:
        """Wait until a connection ends or a role fails, and say what happened."""
        links = self._links()
        failed = asyncio.create_task(self._failed.wait())
        try:
            ends = (link.ended for link in links)
            await asyncio.wait([failed, *ends], return_when=asyncio.FIRST_COMPLETED)
        finally:
            failed.cancel()
        reasons = (link.ended.result() for link in links if link.ended.done())
        return str(next(reasons, self._failure))

    def _links(self) -> tuple[Link, ...]:
        return tuple(
            link for agent in list(self._agents.values()) if (link := agent.connection.link)
        )
