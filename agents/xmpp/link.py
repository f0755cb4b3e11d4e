"""One connection to the server. Everything that leans on slixmpp's private parts is here."""

import asyncio
import os
import socket
import ssl
from collections.abc import Callable
from contextlib import suppress
from typing import Any, cast
from xml.etree.ElementTree import Element

from slixmpp import ClientXMPP

from .server import Server
from .stream import IQ, MESSAGE, OPENING, PRESENCE, STREAMS, StanzaReader, StreamError, quote

# With one resource for all, a second login displaces the first, so no two runs mix their messages.
_RESOURCE = "lonja"
_LOGIN_S = 30
_CLOSE_S = 10
_SILENCE_S = 300
_KEEPALIVE = {"TCP_KEEPIDLE": 15, "TCP_KEEPINTVL": 5, "TCP_USER_TIMEOUT": 60_000}
_NO_PLAIN = "it does not offer SASL PLAIN; allow that under TLS"
_REFUSAL = "{urn:ietf:params:xml:ns:xmpp-sasl}failure"
_STARTTLS = "{urn:ietf:params:xml:ns:xmpp-tls}starttls"


class LinkDown(Exception):
    """Why a connection failed or ended. If `lasting`, trying again would not help."""

    def __init__(self, reason: str, *, lasting: bool = False) -> None:
        super().__init__(reason)
        self.lasting = lasting


class Link(ClientXMPP):
    """A connection that is used once: it logs in over verified TLS or says why it could not.

    Messages bypass slixmpp's stanza objects, which cost more than all the rest of their journey.
    """

    def __init__(
        self, server: Server, address: str, tls: ssl.SSLContext, deliver: Callable[[Element], None]
    ) -> None:
        # PLAIN is safe under verified TLS, and spares slixmpp's SCRAM, which is slow pure Python.
        super().__init__(
            f"{address}@{server.domain}/{_RESOURCE}",
            server.password(address),
            sasl_mech="PLAIN",
            ssl_context=tls,
            loop=asyncio.get_running_loop(),
        )
        self.ended: asyncio.Future[LinkDown] = self.loop.create_future()
        self._server, self._deliver = server, deliver
        self._account = f"{address}@{server.domain}"
        self._pings: dict[str, asyncio.Future[None]] = {}
        self._logged_in: asyncio.Future[None] = self.loop.create_future()
        self.enable_direct_tls = False
        self.add_event_handler("session_start", lambda _: self._logged_in.set_result(None))
        self.add_event_handler("connection_failed", self._unreachable)
        self.add_event_handler("no_auth", lambda _: self.end(_NO_PLAIN, lasting=True))
        self.add_event_handler("disconnected", self._broken)

    async def log_in(self) -> None:
        """Return once messages to the account's bare JID arrive here, or raise LinkDown."""
        try:
            async with asyncio.timeout(_LOGIN_S):
                self.connect(self._server.host, self._server.port)
                await self._until(self._logged_in)
                self.write(b"<presence/>")
                await self.catch_up()
        except TimeoutError:
            self.end(f"no XMPP server answered in {_LOGIN_S} s")
        except asyncio.CancelledError:
            self.end("cancelled")
            raise
        if self.ended.done():
            raise self.ended.result()

    def write(self, stanza: bytes) -> None:
        """Send a stanza, which is lost if the connection is."""
        if self.transport and not self.transport.is_closing():
            self.transport.write(stanza)

    async def catch_up(self) -> None:
        """Wait until the server has all that we wrote, and we have all that it had for us."""
        name = self.new_id()
        self._pings[name] = answer = self.loop.create_future()
        ping = f"<iq type='get' id='{name}' to={quote(self._server.domain)}>"
        self.write(f"{ping}<ping xmlns='urn:xmpp:ping'/></iq>".encode())
        try:
            async with asyncio.timeout(_SILENCE_S):
                await self._until(answer)
        except TimeoutError:
            self.end("it has stopped answering")
        finally:
            del self._pings[name]

    async def log_out(self) -> None:
        """Close the stream, and give the server a moment to read what is left of it."""
        self.write(self.stream_footer.encode())
        await asyncio.wait([self.ended], timeout=_CLOSE_S)

    def end(self, reason: str, *, lasting: bool = False) -> None:
        """Drop the connection now. slixmpp would retry for ever, and leave its tasks running."""
        if self.ended.done():
            return
        self.ended.set_result(LinkDown(reason, lasting=lasting))
        self.cancel_connection_attempt()
        if self._run_out_filters:
            self._run_out_filters.cancel()
        if self.transport:
            self.transport.abort()

    def connection_made(self, transport: asyncio.BaseTransport, send_event: bool = True) -> None:
        # Without probes, a server whose machine has vanished looks like one with nothing to say.
        with suppress(OSError):
            plug = transport.get_extra_info("socket")
            plug.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            for option, value in _KEEPALIVE.items():
                if hasattr(socket, option):
                    plug.setsockopt(socket.IPPROTO_TCP, getattr(socket, option), value)
        super().connection_made(transport, send_event)

    async def start_tls(self) -> bool:
        """As slixmpp's, which logs a bad certificate and hides what is wrong with it."""
        if self.ended.done() or not self.transport:
            return False
        domain = self._server.domain
        upgrade = self.loop.start_tls(
            self.transport, self, self.ssl_context, server_hostname=domain
        )
        self._current_connection_attempt = attempt = self.loop.create_task(upgrade)
        try:
            secured = await attempt
        except OSError as error:
            self._broken(error)
        else:
            if secured and not self.ended.done():
                self.connection_made(secured, send_event=False)
                return True
        return False

    def send_raw(self, data: str | bytes) -> None:
        """As slixmpp's, which at debug level would log the password."""
        self.write(data.encode() if isinstance(data, str) else data)

    def init_parser(self) -> None:
        self._reader = StanzaReader()

    def data_received(self, data: bytes) -> None:
        reader = self._reader
        try:
            for stanza in reader.feed(data):
                if not self.ended.done():
                    self._take(stanza)
        except StreamError:
            self.end("what it sent is not XMPP")
        if reader.closed:
            self.end("the server closed the stream")

    def _take(self, stanza: Element) -> None:
        sender = stanza.get("from", "").partition("/")[0]
        if stanza.tag == MESSAGE:
            if self._logged_in.done():
                self._deliver(stanza)
        elif stanza.tag == PRESENCE or sender not in ("", self._server.domain, self._account):
            return  # slixmpp would keep a roster of whoever asked
        elif stanza.tag == IQ and (answer := self._pings.get(stanza.get("id", ""))):
            if not answer.done():
                answer.set_result(None)
        elif stanza.tag == _REFUSAL:
            self._refused(stanza)
        elif stanza.tag == OPENING:
            self.start_stream_handler(stanza)
        elif stanza.tag == f"{{{STREAMS}}}error":
            self._stream_error(stanza[0].tag.rpartition("}")[2] if len(stanza) else "")
        elif stanza.tag == f"{{{STREAMS}}}features" and not self._can_be_secure(stanza):
            self.end("it does not offer TLS; give it a certificate for its domain", lasting=True)
        else:
            self._spawn_event(stanza)

    def _can_be_secure(self, features: Element) -> bool:
        return "starttls" in self.features or features.find(_STARTTLS) is not None

    def _stream_error(self, condition: str) -> None:
        if condition == "conflict":
            self.end(f"another process has logged in as {self._account}", lasting=True)
        elif condition == "host-unknown":
            self.end(f"it does not serve {self._server.domain}; see --domain", lasting=True)
        else:
            self.end(f"the server ended the stream with {condition}")

    def _unreachable(self, error: Any) -> None:
        number = cast(int | None, getattr(error, "errno", None))
        problem = os.strerror(number) if number else str(error)
        self.end(f"no connection ({problem}); check that the server is running there")

    def _broken(self, error: object) -> None:
        if isinstance(error, ssl.SSLCertVerificationError):
            problem, domain = error.verify_message.rstrip("."), self._server.domain
            advice = f"it must name {domain} (see --domain) and be signed by the authority in --ca"
            self.end(f"its certificate is not trusted ({problem}); {advice}", lasting=True)
        else:
            self.end(f"the connection broke ({error})" if error else "the connection was closed")

    def _refused(self, refusal: Element) -> None:
        if any(reason.tag.endswith("}temporary-auth-failure") for reason in refusal):
            self.end("it cannot check passwords just now")
            return
        advice = "make the accounts with `lonja accounts`, from the same secret"
        problem = f"there is no account {self._account}, or the secret is wrong"
        self.end(f"{problem}; {advice}", lasting=True)

    async def _until(self, event: asyncio.Future[Any]) -> None:
        await asyncio.wait([event, self.ended], return_when=asyncio.FIRST_COMPLETED)
