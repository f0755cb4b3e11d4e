"""SPADE, without the parts of it that a run must not use. Its private names are mended here."""

import asyncio
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import Any

__all__ = ["Agent", "CyclicBehaviour"]

_SERVER_NAMES = {"pyjabber.server": "Server", "pyjabber.server_parameters": "Parameters"}


@contextmanager
def _pyjabber_deferred() -> Iterator[None]:
    """Leave SPADE's own server unimported until someone calls it.

    Importing it takes longer than all the rest of SPADE, and makes a temporary folder that stays.
    """
    absent = [name for name in _SERVER_NAMES if name not in sys.modules]
    for name in absent:
        sys.modules[name] = _stand_in(name, _SERVER_NAMES[name])
    try:
        yield
    finally:
        for name in absent:
            del sys.modules[name]


def _stand_in(module_name: str, class_name: str) -> ModuleType:
    def make(*arguments: Any, **options: Any) -> Any:
        return getattr(import_module(module_name), class_name)(*arguments, **options)

    module = ModuleType(module_name)
    setattr(module, class_name, make)
    return module


with _pyjabber_deferred():
    import spade.agent
    from spade.behaviour import CyclicBehaviour


class _NoContainer:
    """Stands in for SPADE's container.

    That would carry messages within a process behind the server's back, hold every agent for ever,
    tie them all to the first event loop it saw, and change the process's event loop policy.
    """

    def __init__(self) -> None:
        self.loop = asyncio.get_running_loop()

    def register(self, agent: spade.agent.Agent) -> None:
        pass


class Agent(spade.agent.Agent):
    """A SPADE agent that belongs to no container and can be halted at once."""

    def __init__(self, jid: str, password: str, port: int) -> None:
        module: Any = spade.agent
        container, module.Container = module.Container, _NoContainer
        try:
            super().__init__(jid, password, port, verify_security=True)
        finally:
            module.Container = container
        self._tasks: list[asyncio.Task[Any]] = []

    def submit(self, coro: Any) -> asyncio.Task[Any]:
        self._tasks.append(super().submit(coro))
        return self._tasks[-1]

    def come_alive(self) -> None:
        """Let behaviours run. SPADE's `start` would also connect, unverified and for ever."""
        self._alive.set()

    def halt(self) -> list[asyncio.Task[Any]]:
        """Stop every behaviour, and return the tasks that are now ending."""
        self._alive.clear()
        for behaviour in self.behaviours:
            behaviour.kill()  # first, because a behaviour that is only cancelled runs on
        for task in self._tasks:
            task.cancel()
        return self._tasks
