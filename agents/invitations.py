"""The files that tell outside players how to log in, for as long as a run lasts."""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .xmpp import Server

CONNECTIONS = "connections"


@contextmanager
def invitations(folder: Path, server: "Server", addresses: Sequence[str]) -> Iterator[list[Path]]:
    """Write `ADDRESS.json` for each address. Only the user may read it, and never half of it."""
    files = [folder / f"{address}.json" for address in addresses]
    try:
        for address, file in zip(addresses, files, strict=True):
            folder.mkdir(exist_ok=True)
            draft = file.with_suffix(".partial")
            draft.unlink(missing_ok=True)
            with open(draft, "x", encoding="utf-8", opener=_private) as stream:
                print(json.dumps(_connection(server, address), indent=2), file=stream)
            draft.replace(file)
        yield files
    finally:
        for file in files:
            file.unlink(missing_ok=True)
        with suppress(OSError):
            folder.rmdir()


def _connection(server: "Server", address: str) -> dict[str, object]:
    return {
        "host": server.host,
        "port": server.port,
        "domain": server.domain,
        "jid": f"{address}@{server.domain}",
        "password": server.password(address),
        "ca": str(server.ca.resolve()) if server.ca else None,
    }


def _private(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)
