"""The agents that trade a scenario: Main, the two operators and the players."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .role import RunFailed

if TYPE_CHECKING:
    from .launch import run
    from .xmpp import Server

__all__ = ["RunFailed", "Server", "run"]

_HOMES = {"Server": "xmpp", "run": "launch"}


def __getattr__(name: str) -> Any:
    # The embedded server's process is in this package too, and has no use for the markets.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
