"""XMPP's XML stream: bytes to stanzas, and stanzas to text."""

import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

CLIENT = "jabber:client"
STREAMS = "http://etherx.jabber.org/streams"
OPENING = f"{{{STREAMS}}}stream"
MESSAGE, IQ, PRESENCE = (f"{{{CLIENT}}}{kind}" for kind in ("message", "iq", "presence"))

_XML = "http://www.w3.org/XML/1998/namespace"
_DEEPEST = 32
# ElementTree's own parser parts names with "}", and dies of a namespace that holds one.
_SEPARATOR = "\x01"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class StreamError(Exception):
    """The stream cannot go on. The text is the condition's name in RFC 6120, section 4.9.3."""


class StanzaReader:
    """Reads one stream. Its opening tag comes out as an element, and its end sets `closed`."""

    def __init__(self, stanza_bytes: float = float("inf")) -> None:
        self.closed = False
        self.elements = 0
        self._stanza_bytes = stanza_bytes
        self._depth = self._fed = self._boundary = 0
        self._builder = TreeBuilder()
        self._complete: list[Element] = []
        parser = self._parser = expat.ParserCreate("utf-8", _SEPARATOR, intern=None)  # type: ignore
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.StartDoctypeDeclHandler = self._doctype
        if hasattr(parser, "SetReparseDeferralEnabled"):
            # Newer expat would hold back a tag that came in two reads until more data follows.
            parser.SetReparseDeferralEnabled(False)

    def feed(self, data: bytes) -> list[Element]:
        """The stanzas that this data completes."""
        self._fed += len(data)
        try:
            self._parser.Parse(data)
        except expat.ExpatError:
            raise StreamError("not-well-formed") from None
        self._check_size(self._fed)
        complete, self._complete = self._complete, []
        return complete

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        self.elements += 1
        tag = "{" + name.replace(_SEPARATOR, "}") if _SEPARATOR in name else "{}" + name
        if self._depth == 1:
            self._complete.append(Element(tag, attributes))
            return
        if self._depth == 2:
            self._builder = TreeBuilder()
            self._boundary = self._parser.CurrentByteIndex
        self._builder.start(tag, attributes)

    def _end(self, _name: str) -> None:
        self._depth -= 1
        if self._depth == 0:
            self.closed = True
            return
        element = self._builder.end("")
        if self._depth == 1:
            self._check_size(self._parser.CurrentByteIndex)
            self._boundary = self._parser.CurrentByteIndex
            self._complete.append(element)

    def _text(self, text: str) -> None:
        if self._depth > 1:
            self._builder.data(text)
        else:  # white space that keeps the connection alive
            self._boundary += len(text)

    def _doctype(self, *_: object) -> None:
        raise StreamError("restricted-xml")

    def _check_size(self, position: int) -> None:
        if position - self._boundary > self._stanza_bytes:
            raise StreamError("policy-violation")


def escape(text: str) -> str:
    """The text as XML character data."""
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text.replace("\r", "&#13;")


def quote(text: str) -> str:
    """The text as an attribute's value, in its quotation marks."""
    return "'" + escape(text).replace("'", "&apos;") + "'"


def spell_out(text: str) -> str:
    r"""The text with the characters that XML forbids written as JSON and Turtle write them.

    >>> print(spell_out("bell\x07"))
    bell\u0007
    """
    return _NOT_XML.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def serialise(element: Element, outer_namespace: str = CLIENT, depth: int = 0) -> str:
    """The element with default namespaces, as some clients cannot read prefixes.

    What could break the receiver's parser is an error, and prefixed attributes are left out.
    """
    namespace, _, name = element.tag[1:].rpartition("}")
    parts = ["<", name]
    if namespace != outer_namespace:
        if namespace == _XML or "}" in namespace:
            raise StreamError("invalid-namespace")
        parts += (" xmlns=", quote(namespace))
    if depth > _DEEPEST:
        raise StreamError("policy-violation")
    for key, value in element.items():
        if _SEPARATOR not in key:
            parts += (" ", key, "=", quote(value))
    parts += (">", escape(element.text) if element.text else "")
    for child in element:
        parts += (serialise(child, namespace, depth + 1), escape(child.tail) if child.tail else "")
    parts += ("</", name, ">")
    return "".join(parts)
