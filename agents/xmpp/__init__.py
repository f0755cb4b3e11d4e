"""The XMPP transport: roles hosted in SPADE agents, whose every message crosses a server."""

from typing import TYPE_CHECKING

import lazy_loader

from .embedded import EmbeddedServer, embedded_server
from .server import Server, read_secret

if TYPE_CHECKING:
    from .platform import Platform

__all__ = ["EmbeddedServer", "Platform", "Server", "embedded_server", "read_secret"]

# SPADE is slow to import, and the embedded server's process has no use for it.
__getattr__, __dir__, _ = lazy_loader.attach(__name__, submod_attrs={"platform": ["Platform"]})
