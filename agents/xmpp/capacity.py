"""Lets one process hold thousands of TLS connections."""

import sys
from asyncio import sslproto
from contextlib import suppress

_OPEN_FILES = 10_240  # the most that macOS grants
_READ_BYTES = 32 * 1024


def make_room() -> None:
    """Raise the usual limit of 1,024 open files, and shrink each connection's 256 KiB buffer."""
    setattr(sslproto.SSLProtocol, "max_size", _READ_BYTES)  # noqa: B010
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else hard
        if 0 <= soft < wanted:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
