"""The embedded server's process. It lives until its standard input closes.

The parent holds the other end of that pipe, so however the parent dies, this process follows.
Settings come down the pipe as a line of JSON, which keeps passwords out of the process list.
"""

import asyncio
import json
import mmap
import os
import shutil
import ssl
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from .capacity import make_room
from .router import Router
from .session import Session


async def _serve(settings: dict[str, Any]) -> None:
    make_room()
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain(settings["certificate"], settings["key"])
    tls.num_tickets = 0
    Path(settings["key"]).unlink()
    with Path(settings["counter"]).open("r+b") as file:
        routed = memoryview(mmap.mmap(file.fileno(), 0)).cast("Q")

    def count() -> None:
        routed[0] += 1

    router = Router(settings["domain"], settings["passwords"], count)
    try:
        listener = await asyncio.get_running_loop().create_server(
            lambda: Session(router, tls), settings["host"], settings["port"], backlog=1024
        )
    except OSError as error:
        _report(error=os.strerror(error.errno) if error.errno else str(error))
        return
    _report(port=listener.sockets[0].getsockname()[1])
    await asyncio.to_thread(sys.stdin.buffer.read)


def _report(**news: object) -> None:
    with suppress(BrokenPipeError):
        os.write(sys.stdout.fileno(), json.dumps(news).encode() + b"\n")


if __name__ == "__main__":
    try:
        if (line := sys.stdin.buffer.readline()).endswith(b"\n"):
            asyncio.run(_serve(json.loads(line)))
    finally:
        shutil.rmtree(sys.argv[1], ignore_errors=True)
