"""A real Prosody on loopback, with the configuration that Lonja ships."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from lonja.agents.xmpp import Server
from lonja.agents.xmpp.accounts import provision_prosody
from lonja.agents.xmpp.certificates import write_certificate

CONFIGURATION = Path(__file__).resolve().parents[2] / "docker" / "prosody.cfg.lua"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Prosody:
    """`server` reaches it. It can be stopped and started again on the same port."""

    def __init__(self, folder, server):
        self.folder, self.server, self.process = folder, server, None

    def start(self):
        shutil.copy(CONFIGURATION, self.folder)
        # Prosody will not run as root.
        user = "prosody" if os.getuid() == 0 else None
        if user:
            for path in [self.folder, *self.folder.rglob("*")]:
                shutil.chown(path, user)
        settings = {
            "PATH": os.environ["PATH"],
            "LONJA_PROSODY_DATA": str(self.folder),
            "LONJA_DOMAIN": self.server.domain,
            "LONJA_PROSODY_INTERFACE": self.server.host,
            "LONJA_PROSODY_PORT": str(self.server.port),
        }
        command = ["prosody", "-F", "--config", str(self.folder / CONFIGURATION.name)]
        log = self.folder / "log"
        with log.open("ab") as file:
            self.process = subprocess.Popen(
                command, env=settings, user=user, cwd=self.folder, stdout=file, stderr=file
            )
        give_up = time.monotonic() + 30
        while self.process.poll() is None and time.monotonic() < give_up:
            try:
                socket.create_connection((self.server.host, self.server.port)).close()
                return
            except OSError:
                time.sleep(0.02)
        raise AssertionError(f"Prosody did not start:\n{log.read_text()}")

    def stop(self, *, politely=False):
        if self.process:
            self.process.send_signal(signal.SIGTERM if politely else signal.SIGKILL)
            self.process.wait()


@contextmanager
def provisioned(accounts, *, domain="localhost", secret=None, place=None):
    """A Prosody with these accounts, not yet started. Skips the test where there is none."""
    if not shutil.which("prosody"):
        pytest.skip("needs Prosody (apt-get install prosody)")
    secret = secret or secrets.token_hex(16)
    with tempfile.TemporaryDirectory(prefix="lonja-prosody-") as name:
        folder = Path(name)
        provision_prosody(folder, domain, secret, accounts)
        certificate, _ = write_certificate(folder, domain)
        host, port = place or ("127.0.0.1", free_port())
        ready = Prosody(folder, Server(host, port, domain, secret, certificate))
        try:
            yield ready
        finally:
            ready.stop()


@contextmanager
def prosody(accounts, **settings):
    """A running Prosody on loopback."""
    with provisioned(accounts, **settings) as running:
        running.start()
        yield running
