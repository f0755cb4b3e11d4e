"""A message as XMPP carries it: SPADE's metadata form beside a body. Nothing here reads content."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from .limits import PARAMETER_CHARACTERS
from .stream import CLIENT, escape, quote, spell_out

_FORMS = "jabber:x:data"
_TITLE = "spade:x:metadata"
_BODY = f"{{{CLIENT}}}body"
_FORM, _FORM_TITLE, _FIELD, _VALUE = (f"{{{_FORMS}}}{n}" for n in ("x", "title", "field", "value"))
_KEYS = {
    *("performative", "ontology", "language", "protocol", "conversation-id"),
    *("reply-with", "in-reply-to", "reply-by", "piece", "sha-256"),
}


class Letter(NamedTuple):
    """A message between two addresses, not yet read."""

    sender: str
    receiver: str
    metadata: dict[str, str]
    body: str


def read_stanza(stanza: Element, receiver: str, domain: str) -> Letter | None:
    """The letter in a message stanza, if it has one and comes from an account of the domain.

    Errors are dropped: a server's bounce may quote our own message as if the peer had sent it.
    """
    sender, _, home = stanza.get("from", "").partition("/")[0].partition("@")
    if home != domain or stanza.get("type") == "error":
        return None
    metadata: dict[str, str] = {}
    for form in stanza.findall(_FORM):
        if form.findtext(_FORM_TITLE) == _TITLE:
            for field in form.findall(_FIELD):
                if (key := field.get("var", "")) in _KEYS and (value := field.findtext(_VALUE)):
                    # One character too many is kept, so that the excess can be reported.
                    metadata[key] = value[: PARAMETER_CHARACTERS + 1]
    body = stanza.findtext(_BODY, "")
    return Letter(sender, receiver, metadata, body) if metadata or body else None


def write_stanza(letter: Letter, domain: str) -> bytes:
    """The letter as a stanza, which the server will stamp with the sender's name."""
    fields = "".join(
        f"<field var='{key}' type='text-single'><value>{escape(value)}</value></field>"
        for key, value in letter.metadata.items()
    )
    form = f"<x xmlns='{_FORMS}' type='form'><title>{_TITLE}</title>{fields}</x>" if fields else ""
    to = quote(f"{letter.receiver}@{domain}")
    stanza = f"<message type='chat' to={to}><body>{escape(letter.body)}</body>{form}</message>"
    return spell_out(stanza).encode()
