"""The agents that trade a scenario: Main, the two operators and the players."""

from typing import TYPE_CHECKING

import lazy_loader

from .role import RunFailed

if TYPE_CHECKING:
    from .launch import run
    from .xmpp import Server

__all__ = ["RunFailed", "Server", "run"]

# The embedded server's process is in this package too, and has no use for the markets.
__getattr__, __dir__, _ = lazy_loader.attach(
    __name__, submod_attrs={"launch": ["run"], "xmpp": ["Server"]}
)
