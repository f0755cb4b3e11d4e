"""A thread for work that would hold up the event loop."""

import asyncio
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from queue import SimpleQueue
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Worker(Generic[Item]):
    """Runs iterators in a thread, and hands their items to `emit` on the event loop.

    The thread is a daemon, which an executor's is not: Ctrl-C must not wait for a solver.
    """

    def __init__(self, name: str, emit: Callable[[Item], None]) -> None:
        self._emit = emit
        self._loop = asyncio.get_running_loop()
        self._jobs: SimpleQueue[tuple[Iterator[Item], asyncio.Future[None]] | None] = SimpleQueue()
        self._thread = threading.Thread(target=self._serve, name=name, daemon=True)

    async def run(self, work: Iterator[Item]) -> None:
        """Return when every item has been emitted, or raise what the work raised."""
        if self._thread.ident is None:
            self._thread.start()
        done = self._loop.create_future()
        self._jobs.put((work, done))
        await done

    def close(self) -> None:
        """Let the thread end."""
        self._jobs.put(None)

    def _serve(self) -> None:
        while job := self._jobs.get():
            work, done = job
            failure = None
            try:
                for item in work:
                    if done.cancelled():
                        return
                    self._loop.call_soon_threadsafe(self._emit, item)
            except BaseException as error:
                failure = error if isinstance(error, Exception) else RuntimeError(repr(error))
            with suppress(RuntimeError):  # the loop has closed, so no one is waiting
                self._loop.call_soon_threadsafe(_settle, done, failure)


def _settle(done: asyncio.Future[None], failure: Exception | None) -> None:
    if done.cancelled():
        return
    if failure:
        done.set_exception(failure)
    else:
        done.set_result(None)
