"""The embedded server as a process, and as a server that does not trust its clients."""

import asyncio
import os
import signal
import socket
import subprocess
import sys

import psutil
import pytest
from xmpp_roles import outsider, until

from lonja.agents.role import RunFailed
from lonja.agents.xmpp import embedded_server

OPENING = b"<s:stream xmlns='jabber:client' xmlns:s='http://etherx.jabber.org/streams'>"
RUN = """
import asyncio, resource, sys, time
from xmpp_roles import Caller, Echo
from lonja.agents.xmpp import Platform, embedded_server

class Solver(Echo):
    def receive(self, message, now):
        print(running.pid, flush=True)
        time.sleep(600)

async def run():
    global running
    main, players = Caller("main", ["market-operator"]), [f"p{n}" for n in range(30)]
    async with embedded_server(["main", "market-operator", *players]) as running:
        async with Platform(running.server) as platform:
            await platform.add([main, Solver("market-operator"), *map(Echo, players)])
            await platform.until_finished(main)

resource.setrlimit(resource.RLIMIT_NOFILE, (25, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
try:
    asyncio.run(run())
except KeyboardInterrupt:
    sys.exit(130)
"""


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
async def test_a_run_stopped_in_a_solver_leaves_nothing_and_says_nothing(tmp_path, stop, status):
    """The run also has more agents than it may at first open files."""
    settings = os.environ | {"TMPDIR": str(tmp_path), "PYTHONPATH": os.pathsep.join(sys.path)}
    pipe, command = subprocess.PIPE, [sys.executable, "-c", RUN]
    with subprocess.Popen(command, env=settings, stdout=pipe, stderr=pipe, process_group=0) as run:
        try:
            server = int(run.stdout.readline())
            assert any(tmp_path.iterdir())
            os.killpg(run.pid, stop)
            assert run.communicate(timeout=30) == (b"", b"")
        finally:
            run.kill()
    assert run.returncode == status
    await until(lambda: has_ended(server))
    assert not any(tmp_path.iterdir())


async def test_cancelling_while_it_starts_leaves_nothing(tmp_path, monkeypatch, capfd):
    async def start():
        async with embedded_server(["ana"]):
            await asyncio.Future()

    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    before = set(psutil.Process().children())
    task = asyncio.create_task(start())
    await asyncio.sleep(0)
    (child,) = set(psutil.Process().children()) - before
    task.cancel()
    await asyncio.wait([task])
    assert not child.is_running()
    assert not any(tmp_path.iterdir())
    assert capfd.readouterr() == ("", "")


async def test_two_servers_each_have_one_loopback_port_and_show_no_secret(embedded):
    async with embedded_server(["ana"], secret="a-secret-of-my-own") as other:
        for running in (embedded, other):
            process, server = psutil.Process(running.pid), running.server
            sockets = [tuple(each.laddr) for each in process.net_connections()]
            assert sockets == [("127.0.0.1", server.port)]
            shown = f"{process.cmdline()} {process.environ()} {server!r}"
            assert server.secret not in shown
            assert server.password("ana") not in shown
            assert not list(server.ca.parent.glob("*.key"))
        assert other.server.port != embedded.server.port


async def test_a_port_in_use_is_reported():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(RunFailed, match=f"127.0.0.1:{port}: Address already in use"):
            async with embedded_server([], port=port):
                pass


@pytest.mark.parametrize(
    ("secure", "stanza"),
    [
        (False, b"<auth xmlns='urn:ietf:params:xml:ns:xmpp-sasl' mechanism='PLAIN'/>"),
        (True, b"<iq type='set' id='1'><query xmlns='jabber:iq:register'/></iq>"),
        (True, b"<iq type='set' id='1'><bind xmlns='urn:ietf:params:xml:ns:xmpp-bind'/></iq>"),
        (True, b"<message to='ana@localhost'><body>x</body></message>"),
    ],
)
async def test_nothing_is_done_before_logging_in_over_tls(embedded, secure, stanza):
    server = embedded.server
    reader, writer = await asyncio.open_connection(server.host, server.port)
    if secure:
        writer.write(OPENING + b"<starttls xmlns='urn:ietf:params:xml:ns:xmpp-tls'/>")
        await reader.readuntil(b"<proceed xmlns='urn:ietf:params:xml:ns:xmpp-tls'/>")
        await writer.start_tls(server.tls_context(), server_hostname=server.domain)
    writer.write(OPENING + stanza)
    assert b"<stream:error><not-authorized" in await reader.read()
    writer.close()


async def test_a_client_that_breaks_the_stream_is_told_why_and_no_one_else_hears(embedded):
    to = b"<message to='ana@localhost'>"
    faults = {
        to + b"<body>" + b"x" * 270_000: "policy-violation",
        to + b"<a>" * 40 + b"</a>" * 40 + b"</message>": "policy-violation",
        to + b"<body>\x07</body></message>": "not-well-formed",
        to + b"<xml:a/></message>": "invalid-namespace",
        b"<parcel/>": "unsupported-stanza-type",
    }
    async with outsider(embedded.server, "ana") as ana:
        for stanza, condition in faults.items():
            async with outsider(embedded.server, "eve") as eve:
                eve.link.write(stanza)
                assert condition in str(await eve.link.ended)
        await ana.link.catch_up()
        assert not ana.link.ended.done()
    assert embedded.stanzas == 0


@pytest.mark.parametrize("to", ["bea@localhost", "zoe@localhost", "eve@elsewhere.invalid", "@/"])
async def test_a_message_for_no_one_here_bounces(embedded, to):
    async with outsider(embedded.server, "eve") as eve:
        eve.link.write(f"<message id='7' to='{to}'><body>x</body></message>".encode())
        bounce = await eve.stanzas.get()
    assert (bounce.get("type"), bounce.get("id"), embedded.stanzas) == ("error", "7", 0)
