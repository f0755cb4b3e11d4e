"""The XMPP transport: roles hosted in SPADE agents, whose every message crosses a server."""

from typing import TYPE_CHECKING, Any

from .embedded import EmbeddedServer, embedded_server
from .server import Server, read_secret

if TYPE_CHECKING:
    from .platform import Platform

__all__ = ["EmbeddedServer", "Platform", "Server", "embedded_server", "read_secret"]


def __getattr__(name: str) -> Any:
    # SPADE is slow to import, and the embedded server's process has no use for it.
    if name == "Platform":
        from .platform import Platform

        return Platform
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
