"""A private XMPP server on loopback, in a child process, for the length of a run."""

import asyncio
import json
import mmap
import secrets
import subprocess
import sys
from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import ExitStack, asynccontextmanager, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from ..role import RunFailed
from .server import LOCAL_DOMAIN, Server, derive_password

_LOOPBACK = "127.0.0.1"
_START_S = 60
_OUTAGE_S = 2  # nothing would start it again
_COUNTER_BYTES = 8


class EmbeddedServer:
    """A running server: how to reach it, its process, and how much it has carried."""

    def __init__(self, server: Server, pid: int, counter: mmap.mmap) -> None:
        self.server = server
        self.pid = pid
        self._counter: mmap.mmap | bytes = counter

    @property
    def stanzas(self) -> int:
        """How many message stanzas the server has delivered. It can be read after the end too."""
        return int.from_bytes(self._counter[:], sys.byteorder)

    def _keep_count(self) -> None:
        self._counter = self._counter[:]


@asynccontextmanager
async def embedded_server(
    accounts: Iterable[str], *, port: int = 0, secret: str | None = None
) -> AsyncIterator[EmbeddedServer]:
    """Serve these accounts and no others. By default the port is a free one, the secret random."""
    from .certificates import write_certificate

    secret = secret or secrets.token_hex(32)
    with ExitStack() as stack:
        temporary = TemporaryDirectory(prefix="lonja-xmpp-", ignore_cleanup_errors=True)
        folder = Path(stack.enter_context(temporary))
        child = stack.enter_context(_child(folder))
        certificate, key = write_certificate(folder, LOCAL_DOMAIN)
        (folder / "stanzas").write_bytes(bytes(_COUNTER_BYTES))
        with (folder / "stanzas").open("r+b") as file:
            counter = stack.enter_context(mmap.mmap(file.fileno(), 0))
        settings = {
            "host": _LOOPBACK,
            "port": port,
            "domain": LOCAL_DOMAIN,
            "passwords": {address: derive_password(secret, address) for address in accounts},
            "certificate": str(certificate),
            "key": str(key),
            "counter": str(folder / "stanzas"),
        }
        port = await _start(child, settings)
        server = Server(_LOOPBACK, port, LOCAL_DOMAIN, secret, certificate, _OUTAGE_S)
        running = EmbeddedServer(server, child.pid, counter)
        stack.callback(running._keep_count)
        yield running


@contextmanager
def _child(folder: Path) -> Iterator["subprocess.Popen[bytes]"]:
    # In a session of its own, Ctrl-C does not reach it. -P keeps users' files off its import path.
    command = [sys.executable, "-P", "-m", f"{__package__}.daemon", str(folder)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True) as child:
        try:
            yield child
        finally:
            child.kill()
            child.wait()


async def _start(child: "subprocess.Popen[bytes]", settings: dict[str, object]) -> int:
    def exchange() -> bytes:
        assert child.stdin and child.stdout
        child.stdin.write(json.dumps(settings).encode() + b"\n")
        child.stdin.flush()
        return child.stdout.readline()

    news = {"error": "its process ended or hung"}
    with suppress(OSError, ValueError):
        news = json.loads(await asyncio.wait_for(asyncio.to_thread(exchange), _START_S))
    if "error" in news:
        place = f"{_LOOPBACK}:{settings['port']}"
        raise RunFailed(f"the embedded XMPP server could not start on {place}: {news['error']}")
    return int(news["port"])
