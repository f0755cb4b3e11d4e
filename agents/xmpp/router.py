"""The embedded server's accounts, and how it carries a stanza from one to another."""

import hmac
from collections.abc import Callable, Mapping
from typing import Protocol
from xml.etree.ElementTree import Element

from .stream import IQ, MESSAGE, PRESENCE, StreamError, quote, serialise

_ERRORS = "urn:ietf:params:xml:ns:xmpp-stanzas"
_UNAVAILABLE = f"<error type='cancel'><service-unavailable xmlns='{_ERRORS}'/></error>"
# What client libraries ask of any server as they log in.
_ANSWERS = {
    "{urn:xmpp:ping}ping": "",
    "{urn:ietf:params:xml:ns:xmpp-session}session": "",
    "{jabber:iq:roster}query": "<query xmlns='jabber:iq:roster'/>",
}


class Client(Protocol):
    """A connection that has logged in."""

    address: str
    jid: str

    def write(self, text: str) -> bool: ...
    def close(self, condition: str = "") -> None: ...


class Router:
    """One domain with fixed accounts, each on one connection. It stores and dials nothing."""

    def __init__(
        self, domain: str, passwords: Mapping[str, str], count: Callable[[], None]
    ) -> None:
        self.domain = domain
        self._passwords = passwords
        self._count = count
        self._online: dict[str, Client] = {}

    def admits(self, address: str, password: str) -> bool:
        """Whether there is such an account with such a password."""
        known = self._passwords.get(address)
        return known is not None and hmac.compare_digest(known.encode(), password.encode())

    def join(self, client: Client) -> None:
        """Deliver to this connection from now on, in place of the account's last."""
        if earlier := self._online.get(client.address):
            earlier.close("conflict")
        self._online[client.address] = client

    def leave(self, client: Client) -> None:
        """Deliver no more to this connection."""
        if self._online.get(client.address) is client:
            del self._online[client.address]

    def route(self, sender: Client, stanza: Element) -> None:
        """Deliver a message, answer a query, and ignore presence."""
        if stanza.tag == MESSAGE:
            self._deliver(sender, stanza)
        elif stanza.tag == IQ:
            self._answer(sender, stanza)
        elif stanza.tag != PRESENCE:
            raise StreamError("unsupported-stanza-type")

    def _deliver(self, sender: Client, message: Element) -> None:
        address, _, domain = message.get("to", "").partition("/")[0].lower().partition("@")
        receiver = self._online.get(address) if domain == self.domain else None
        message.set("from", sender.jid)  # whatever the sender claimed
        if receiver and receiver.write(serialise(message)):
            self._count()
        elif message.get("type") != "error":
            _reply(sender, message, "message", "error", _UNAVAILABLE)

    def _answer(self, sender: Client, query: Element) -> None:
        if query.get("type") not in ("get", "set"):
            return
        ours = query.get("to", self.domain) in (self.domain, sender.jid.partition("/")[0])
        if ours and len(query) and query[0].tag in _ANSWERS:
            _reply(sender, query, "iq", "result", _ANSWERS[query[0].tag])
        else:
            _reply(sender, query, "iq", "error", _UNAVAILABLE)


def _reply(client: Client, stanza: Element, name: str, kind: str, payload: str) -> None:
    attributes = {"type": kind, "id": stanza.get("id"), "from": stanza.get("to"), "to": client.jid}
    written = " ".join(f"{key}={quote(value)}" for key, value in attributes.items() if value)
    client.write(f"<{name} {written}>{payload}</{name}>")
