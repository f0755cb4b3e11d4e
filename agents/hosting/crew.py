"""A host's players. They have a thread of their own, so a slow strategy stops no heartbeat.

When one connection breaks, all the players stop. Only Main's next order logs them in again, so a
host that was cut off never takes an account back from the host that has replaced it.
"""

import asyncio
import threading
from collections.abc import Collection
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace

from ..player import PlayerAgent
from ..role import RunFailed
from ..xmpp import Server
from .watch import WatchedPlatform


class Crew:
    """`holding` names the order whose players are all connected; if none, `trouble` may say why."""

    def __init__(self, server: Server) -> None:
        self.holding = self.trouble = ""
        self._server = replace(server, outage_s=0)
        self._platform: WatchedPlatform | None = None
        self._addresses: set[str] = set()
        self._watch: asyncio.Task[None] | None = None
        self._turn = asyncio.Lock()
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, name="players", daemon=True)
        self._thread.start()

    def take(self, order: str, addresses: Collection[str]) -> Future[None]:
        """Run these players and no others. The future may raise RunFailed."""
        return asyncio.run_coroutine_threadsafe(self._take(order, set(addresses)), self._loop)

    def close(self, patience_s: float) -> None:
        """Stop the players and the thread. A strategy that never returns is not waited for."""
        with suppress(TimeoutError):
            self.take("", ()).result(patience_s)
            self._loop.call_soon_threadsafe(self._loop.stop)
            self._thread.join()
            self._loop.close()

    async def _take(self, order: str, addresses: set[str]) -> None:
        async with self._turn:
            if self._watch:
                self._watch.cancel()
            self.holding = ""
            if not addresses >= self._addresses:
                await self._stop()
            if addresses:
                self._platform = self._platform or WatchedPlatform(self._server)
                try:
                    await self._platform.add(map(PlayerAgent, sorted(addresses - self._addresses)))
                except RunFailed:
                    await self._stop()
                    raise
                self._watch = asyncio.create_task(self._keep_watch(self._platform))
            self._addresses, self.holding, self.trouble = addresses, order, ""

    async def _keep_watch(self, platform: WatchedPlatform) -> None:
        trouble = await platform.until_broken()
        async with self._turn:
            self.trouble, self.holding = trouble, ""
            await self._stop()

    async def _stop(self) -> None:
        platform, addresses = self._platform, self._addresses
        self._platform, self._addresses = None, set()
        if platform:
            await platform.remove(addresses)
