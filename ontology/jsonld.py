"""Concepts as compact JSON-LD, whose context is inline so that reading it needs no network."""

from functools import cache, reduce
from operator import or_
from typing import Any

import msgspec

from .acl import ONTOLOGY
from .concept import Concept, concepts

NAMESPACE = ONTOLOGY + "#"
CONTEXT = {"@vocab": NAMESPACE, "day": {"@type": "http://www.w3.org/2001/XMLSchema#date"}}
_OPENING = '{"@context":' + msgspec.json.encode(CONTEXT).decode() + ","


class NotUnderstood(Exception):
    """A peer's message cannot be read. The text says why, and is meant for that peer."""


def write_jsonld(content: Concept) -> str:
    """The content as a JSON-LD document."""
    return _OPENING + msgspec.json.encode(content).decode()[1:]


def read_jsonld(text: str) -> Concept:
    """The concept in a JSON-LD document that is compacted with Lonja's context."""
    try:
        if text.startswith(_OPENING):
            return _decoder(concepts()).decode("{" + text[len(_OPENING) :])
        document = msgspec.json.decode(text, type=dict[str, Any])
        if document.pop("@context", None) != CONTEXT:
            raise NotUnderstood("the content does not have Lonja's inline @context")
        return msgspec.convert(document, _decoder(concepts()).type)
    except (msgspec.DecodeError, RecursionError) as error:
        raise NotUnderstood(f"the content does not fit the ontology: {error}") from None


@cache
def _decoder(vocabulary: tuple[type[Concept], ...]) -> msgspec.json.Decoder[Any]:
    return msgspec.json.Decoder(reduce(or_, vocabulary))
