"""Checks that a peer's document passes before the RDF parser sees it.

The parser is native code. It overflows its stack on nested triple terms and on long chains of
JSON-LD terms, takes quadratic time on deep JSON and XML, and expands XML entities. None of that
can be caught afterwards. Each function returns the text to parse.
"""

import re
from typing import Any
from xml.parsers import expat

import msgspec

from .acl import NotUnderstood

MAX_NESTING = 32
MAX_IRI_LENGTH = 1000
MAX_CONTEXT_ENTRIES = 600
MAX_XML_ATTRIBUTES = 64
MAX_TURTLE_MARKS = 16
# A context may be copied, or a prefix from it expanded, once for each value in its scope.
_CONTEXT_BYTES_ALLOWED = 5 * 10**7
_CONTEXT_BYTES_PER_CHARACTER = 50
# A context inside a term's definition is processed again at each use, which is far dearer.
_SCOPED_CONTEXT_WEIGHT = 30

_TOO_DEEP = f"the content is nested more than {MAX_NESTING} deep"
_LONG_IRI = re.compile(rf'<[^<>"\s]{{{MAX_IRI_LENGTH + 1}}}')
_BASE = re.compile(r"base\s*[<#]", re.IGNORECASE)
_DOCTYPE = re.compile(r"<!\s*(DOCTYPE|ENTITY)", re.IGNORECASE)
_XML_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*>")


def checked_jsonld(text: str) -> str:
    """The document written anew, so that a repeated key hides nothing from the checks."""
    try:
        document = msgspec.json.decode(text)
    except RecursionError:
        raise NotUnderstood(_TOO_DEEP) from None
    except msgspec.DecodeError as error:
        raise NotUnderstood(f"the content cannot be read as JSON: {error}") from None
    allowance = _CONTEXT_BYTES_ALLOWED + _CONTEXT_BYTES_PER_CHARACTER * len(text)
    _check_json(document, 0)
    if _context_work(document, 0, 0) > allowance:
        raise NotUnderstood("the @context is too large for content of this size")
    return msgspec.json.encode(document).decode()


def checked_turtle(text: str) -> str:
    """Marks are counted in strings too: a count cannot disagree with the parser's lexer."""
    if text.count("<<") > MAX_TURTLE_MARKS:
        raise NotUnderstood("triple terms are not read; in a string, write < as \\u003C")
    if len(_BASE.findall(text)) > MAX_TURTLE_MARKS:
        raise NotUnderstood(f"the content sets its base more than {MAX_TURTLE_MARKS} times")
    if _LONG_IRI.search(text):
        raise NotUnderstood(f"an IRI is longer than {MAX_IRI_LENGTH} characters")
    return text


def checked_xml(text: str) -> str:
    """The document without its declaration, whose encoding no longer applies to decoded text."""
    if _DOCTYPE.search(text):
        raise NotUnderstood("a DOCTYPE or an XML entity is never read; write IRIs in full")
    text = _XML_DECLARATION.sub("", text)
    open_elements: list[str] = []

    def start(element: str, attributes: dict[str, str]) -> None:
        open_elements.append(element)
        if len(open_elements) > MAX_NESTING:
            raise NotUnderstood(_TOO_DEEP)
        if len(attributes) > MAX_XML_ATTRIBUTES:
            raise NotUnderstood(f"an element has more than {MAX_XML_ATTRIBUTES} attributes")
        for name, value in attributes.items():
            # The parser copies every namespace in scope into each element of an XML literal.
            if name.endswith("parseType") and value not in ("Resource", "Collection"):
                raise NotUnderstood("XML literals are not read")
            if len(value) > MAX_IRI_LENGTH and name.startswith("xml"):
                raise NotUnderstood(f"an IRI is longer than {MAX_IRI_LENGTH} characters")

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _name: open_elements.pop()
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise NotUnderstood(f"the content cannot be read as XML: {error}") from None
    return text


def _check_json(value: Any, depth: int) -> None:
    if depth > MAX_NESTING:
        raise NotUnderstood(_TOO_DEEP)
    if isinstance(value, dict):
        context = value.get("@context")
        contexts = context if isinstance(context, list) else [context]
        if "@import" in value or any(isinstance(part, str) for part in contexts):
            raise NotUnderstood("a remote @context or @import is never fetched; write it inline")
    for item in _members(value):
        _check_json(item, depth + 1)


def _context_work(value: Any, entries: int, size: int) -> int:
    """The bytes of context in scope, summed over the value and everything in it."""
    if isinstance(value, dict) and "@context" in value:
        entries += _entries(value["@context"])
        context = msgspec.json.encode(value["@context"])
        size += len(context) * (_SCOPED_CONTEXT_WEIGHT if b'"@context"' in context else 1)
        if entries > MAX_CONTEXT_ENTRIES:
            raise NotUnderstood(f"the @context has more than {MAX_CONTEXT_ENTRIES} entries")
        value = [item for key, item in value.items() if key != "@context"]
    return size + sum(_context_work(item, entries, size) for item in _members(value))


def _entries(context: Any) -> int:
    return sum(1 + _entries(item) for item in _members(context))


def _members(value: Any) -> list[Any]:
    if isinstance(value, dict):
        return list(value.values())
    return value if isinstance(value, list) else []
