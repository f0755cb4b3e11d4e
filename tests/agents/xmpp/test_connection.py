"""Logging in, and what happens when the server is wrong or goes away."""

import asyncio
import logging
import os
import signal
import socket
import tracemalloc
from base64 import b64encode
from dataclasses import replace

import pytest
from xmpp_prosody import free_port, prosody
from xmpp_roles import Caller, Echo, outsider, until

from lonja.agents.role import RunFailed
from lonja.agents.xmpp import Platform, Server, link
from lonja.agents.xmpp.certificates import write_certificate


async def failure_of(server, address="ana"):
    async with Platform(server) as platform:
        with pytest.raises(RunFailed, match=f"{address} cannot log in to .* at {server}") as caught:
            await platform.add([Echo(address)])
    return str(caught.value)


async def test_each_mistake_has_its_own_message_and_nothing_is_logged(server, tmp_path, caplog):
    stranger, _ = write_certificate(tmp_path, server.domain)
    assert "certificate is not trusted" in await failure_of(replace(server, ca=stranger))
    assert "certificate is not trusted" in await failure_of(replace(server, ca=None))
    assert "the secret is wrong" in await failure_of(replace(server, secret="another"))
    assert "no account zoe@" in await failure_of(server, "zoe")
    assert "does not serve other" in await failure_of(replace(server, domain="other"))
    assert "Connection refused" in await failure_of(replace(server, port=free_port()))
    assert not caplog.records


async def test_a_certificate_for_another_domain_is_not_trusted():
    with prosody(["ana"]) as running:
        running.stop()
        for file in write_certificate(running.folder, "other.example"):
            file.replace(running.folder / f"localhost{file.suffix}")
        running.start()
        assert "mismatch" in await failure_of(running.server)


@pytest.mark.parametrize(
    ("greeting", "message"),
    [
        (b"HTTP/1.1 400 Bad Request\r\n\r\n", "is not XMPP"),
        (b"", "no XMPP server answered"),
        (
            b"<s:stream xmlns:s='http://etherx.jabber.org/streams' version='1.0'><s:features>"
            b"<mechanisms xmlns='urn:ietf:params:xml:ns:xmpp-sasl'><mechanism>PLAIN</mechanism>"
            b"</mechanisms></s:features>",
            "does not offer TLS",
        ),
    ],
)
async def test_no_password_goes_to_what_is_not_a_secure_server(greeting, message, monkeypatch):
    heard = asyncio.Queue()

    async def greet(reader, writer):
        writer.write(greeting)
        heard.put_nowait(await reader.read())
        writer.close()

    if not greeting:
        monkeypatch.setattr(link, "_LOGIN_S", 0.3)
    async with await asyncio.start_server(greet, "127.0.0.1", 0) as listener:
        port = listener.sockets[0].getsockname()[1]
        assert message in await failure_of(Server("127.0.0.1", port, "localhost", "secret"))
        assert b"auth" not in await heard.get()


async def test_no_password_is_logged_even_when_debugging(embedded, caplog):
    caplog.set_level(logging.DEBUG)
    async with Platform(embedded.server) as platform:
        await platform.add([Echo("ana")])
    password = embedded.server.password("ana")
    assert "auth_success" in caplog.text
    for secret in (password, b64encode(f"\0ana\0{password}".encode()).decode()):
        assert secret not in caplog.text


async def test_a_conversation_outlives_restarts_of_prosody(caplog):
    main = Caller("main", ["ana", "bea"], rounds=10**9, resend_s=0.1)
    with prosody(["main", "ana", "bea"]) as running:
        async with Platform(running.server) as platform:
            await platform.add([main, Echo("ana"), Echo("bea")])
            for politely in (False, True):
                await asyncio.to_thread(running.stop, politely=politely)
                await asyncio.to_thread(running.start)
                await until(lambda reached=main.round: main.round > reached + 2)
            main.rounds = 0
            await platform.until_finished(main)
    assert len(main.answers) == 2 * (main.round - 1)
    assert not caplog.records


async def test_a_server_that_is_gone_for_good_fails_the_run(embedded):
    main = Caller("main", ["ana"])
    async with Platform(replace(embedded.server, outage_s=0.2)) as platform:
        await platform.add([main])
        os.kill(embedded.pid, signal.SIGKILL)
        with pytest.raises(RunFailed, match="main has lost the XMPP server"):
            await platform.until_finished(main)


async def test_two_runs_never_share_an_account(server):
    main = Caller("main", ["ana"])
    async with Platform(server) as first, Platform(server) as second:
        await first.add([main])
        await second.add([Echo("main")])
        with pytest.raises(RunFailed, match="another process has logged in as main@"):
            await first.until_finished(main)


async def test_a_link_is_small_and_probes_an_idle_server(embedded):
    Platform(embedded.server)
    async with outsider(embedded.server, "ana"):  # pays for what links share
        tracemalloc.start()
        try:
            async with outsider(embedded.server, "bea") as bea:
                held_bytes, _ = tracemalloc.get_traced_memory()
                plug = bea.link.transport.get_extra_info("socket")
                assert plug.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
        finally:
            tracemalloc.stop()
    assert held_bytes < 256 * 1024
