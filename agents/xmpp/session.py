"""The embedded server's side of one connection: STARTTLS, SASL PLAIN, binding (RFC 6120)."""

import asyncio
import base64
import secrets
import ssl
import time
from typing import Any, cast
from xml.etree.ElementTree import Element

from .limits import STANZA_BYTES, runs_the_market
from .router import Router
from .stream import CLIENT, IQ, OPENING, STREAMS, StanzaReader, StreamError, quote

_TLS, _SASL, _BIND, _ERRORS = (
    f"urn:ietf:params:xml:ns:xmpp-{part}" for part in ("tls", "sasl", "bind", "streams")
)
_LOGIN_S = 60
_UNREAD_BYTES = 1_000_000_000
_PLAYER_UNREAD_BYTES = 128_000_000

# A player is read no faster than this, so that its flood never queues before others' bids.
_BYTES_A_SECOND = 4_000_000
_STANZAS_A_SECOND = 2_000
_ELEMENTS_A_SECOND = 50_000
_BURST_S = 1.0
_READ_AHEAD_BYTES = 32 * 1024


class Session(asyncio.Protocol):
    """A client, which may do nothing but log in until it has a `jid`."""

    def __init__(self, router: Router, tls: ssl.SSLContext) -> None:
        self.address = self.jid = ""
        self._router, self._tls = router, tls
        self._loop = asyncio.get_running_loop()
        self._secure = self._opened = False
        self._handshake: asyncio.Task[None] | None = None
        self._early = b""
        self._paid_until = 0.0
        self._reader = StanzaReader(STANZA_BYTES)

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._login_limit = self._loop.call_later(_LOGIN_S, self.close, "connection-timeout")

    def connection_lost(self, exc: Exception | None) -> None:
        self._login_limit.cancel()
        self._router.leave(self)

    def data_received(self, data: bytes) -> None:
        if self._handshake:  # the first bytes under TLS can come before its transport does
            self._early += data
            return
        reader, elements = self._reader, self._reader.elements
        try:
            stanzas = reader.feed(data)
            for stanza in stanzas:
                if reader is not self._reader or self._transport.is_closing():
                    return
                self._handle(stanza)
        except StreamError as error:
            self.close(str(error))
            return
        if reader.closed:
            self.close()
        elif self._secure and not runs_the_market(self.address):
            self._throttle(len(data), len(stanzas), reader.elements - elements)

    def write(self, text: str) -> bool:
        """Send the text, unless the client has gone or has long stopped reading."""
        room = _UNREAD_BYTES if runs_the_market(self.address) else _PLAYER_UNREAD_BYTES
        if self._transport.is_closing() or self._transport.get_write_buffer_size() > room:
            return False
        self._transport.write(text.encode())
        return True

    def close(self, condition: str = "") -> None:
        """End the stream, with a stream error if there is a condition."""
        if self._transport.is_closing():
            return
        error = f"<stream:error><{condition} xmlns='{_ERRORS}'/></stream:error>"
        self.write(f"{self._header()}{error if condition else ''}</stream:stream>")
        self._router.leave(self)
        self._transport.close()

    def _handle(self, stanza: Element) -> None:
        if self.jid:
            self._router.route(self, stanza)
        elif not self._opened:
            self._open(stanza)
        elif not self._secure and stanza.tag == f"{{{_TLS}}}starttls":
            self.write(f"<proceed xmlns='{_TLS}'/>")
            self._transport.pause_reading()
            self._restart()
            self._handshake = self._loop.create_task(self._start_tls())
        elif self._secure and not self.address and stanza.tag == f"{{{_SASL}}}auth":
            self._authenticate(stanza)
        elif self.address and stanza.tag == IQ and stanza.find(f"{{{_BIND}}}bind") is not None:
            self._bind(stanza)
        else:
            raise StreamError("not-authorized")

    def _header(self) -> str:
        if self._opened:
            return ""
        self._opened = True
        return (
            f"<?xml version='1.0'?><stream:stream xmlns='{CLIENT}' xmlns:stream='{STREAMS}' "
            f"from='{self._router.domain}' id='{secrets.token_hex(8)}' version='1.0' xml:lang='en'>"
        )

    def _open(self, opening: Element) -> None:
        if opening.tag != OPENING:
            raise StreamError("invalid-namespace")
        if opening.get("to", self._router.domain).lower() != self._router.domain:
            raise StreamError("host-unknown")
        if not self._secure:
            feature = f"<starttls xmlns='{_TLS}'><required/></starttls>"
        elif not self.address:
            feature = f"<mechanisms xmlns='{_SASL}'><mechanism>PLAIN</mechanism></mechanisms>"
        else:
            feature = f"<bind xmlns='{_BIND}'/>"
        self.write(f"{self._header()}<stream:features>{feature}</stream:features>")

    def _restart(self) -> None:
        self._reader, self._opened = StanzaReader(STANZA_BYTES), False

    async def _start_tls(self) -> None:
        try:
            secured = await self._loop.start_tls(self._transport, self, self._tls, server_side=True)
        except OSError:
            secured = None
        if secured is None:
            self._transport.abort()
            return
        # What is read ahead during a pause would all be routed in one go after it.
        cast(Any, secured).set_read_buffer_limits(_READ_AHEAD_BYTES)
        self._transport, self._secure, self._handshake = secured, True, None
        self.data_received(self._early)

    def _authenticate(self, auth: Element) -> None:
        try:
            _, name, password = base64.b64decode(auth.text or "").decode().split("\0")
        except ValueError:
            name = password = ""
        if auth.get("mechanism") == "PLAIN" and self._router.admits(name.lower(), password):
            self.address = name.lower()
            self.write(f"<success xmlns='{_SASL}'/>")
            self._restart()
        else:
            self.write(f"<failure xmlns='{_SASL}'><not-authorized/></failure>")

    def _bind(self, request: Element) -> None:
        self.jid = f"{self.address}@{self._router.domain}/{secrets.token_hex(4)}"
        self._login_limit.cancel()
        self._router.join(self)
        self.write(
            f"<iq type='result' id={quote(request.get('id', ''))}>"
            f"<bind xmlns='{_BIND}'><jid>{self.jid}</jid></bind></iq>"
        )

    def _throttle(self, size: int, stanzas: int, elements: int) -> None:
        now = time.monotonic()
        self._paid_until = max(self._paid_until, now) + max(
            size / _BYTES_A_SECOND, stanzas / _STANZAS_A_SECOND, elements / _ELEMENTS_A_SECOND
        )
        if (wait := self._paid_until - now - _BURST_S) > 0 and not self._transport.is_closing():
            self._transport.pause_reading()
            self._loop.call_later(wait, self._resume)

    def _resume(self) -> None:
        if not self._transport.is_closing():
            self._transport.resume_reading()
