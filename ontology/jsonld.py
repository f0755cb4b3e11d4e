"""Concepts as compact JSON-LD, whose context is inline so that reading it needs no network."""

import re
from functools import cache, reduce
from operator import or_
from typing import Any

import msgspec

from .concept import Concept, concepts
from .properties import NAMESPACE, XSD

CONTEXT = {"@vocab": NAMESPACE, "day": {"@type": XSD + "date"}}
_OPENING = '{"@context":' + msgspec.json.encode(CONTEXT).decode() + ","
_SURROGATE = re.compile("[\ud800-\udfff]")
_UNSAFE_IN_XML = re.compile("[\x7f-\x9f\ufffe\uffff]")


def write_jsonld(content: Concept) -> str:
    """The content as a JSON-LD document."""
    return _OPENING + write_json(content)[1:]


def write_json(value: Any) -> str:
    """JSON that XML 1.0 can carry. A lone surrogate, which is no character, becomes U+FFFD."""
    try:
        text = msgspec.json.encode(value).decode()
    except UnicodeEncodeError:
        text = msgspec.json.encode(_without_surrogates(msgspec.to_builtins(value))).decode()
    if text.isascii() and "\x7f" not in text:
        return text
    return _UNSAFE_IN_XML.sub(lambda match: f"\\u{ord(match[0]):04x}", text)


def read_compact(text: str) -> Concept | None:
    """The concept in a valid document that is compacted with Lonja's context, else None."""
    decoder = _decoder(concepts())
    try:
        if text.startswith(_OPENING):
            return decoder.decode("{" + text[len(_OPENING) :])
        document = msgspec.json.decode(text, type=dict[str, Any])
        if document.pop("@context", None) == CONTEXT:
            return msgspec.convert(document, decoder.type)
    except (msgspec.DecodeError, RecursionError, UnicodeError):
        pass
    return None


def _without_surrogates(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_surrogates(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_surrogates(item) for item in value]
    return _SURROGATE.sub("\ufffd", value) if isinstance(value, str) else value


@cache
def _decoder(vocabulary: tuple[type[Concept], ...]) -> msgspec.json.Decoder[Any]:
    return msgspec.json.Decoder(reduce(or_, vocabulary))
