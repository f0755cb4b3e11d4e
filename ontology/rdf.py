"""Concepts written as Turtle and as RDF/XML."""

import re
from collections.abc import Iterator
from datetime import date
from typing import Any

from .concept import Concept
from .jsonld import write_json
from .literals import Scalar
from .properties import NAMESPACE, RDF, XSD, properties

_DATATYPES = {bool: "boolean", int: "integer", float: "double", date: "date"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A parser would change white space that is written as it is.
_NEEDS_REFERENCE = re.compile("[&<>\t\n\r\x7f-\x9f]")


def write_turtle(content: Concept) -> str:
    """The content as Turtle, a line for each value of the root."""
    statements = " ;\n  ".join(_turtle_statements(content))
    return f"@prefix : <{NAMESPACE}> .\n@prefix xsd: <{XSD}> .\n[] {statements} .\n"


def write_rdfxml(content: Concept) -> str:
    """The content as RDF/XML."""
    return f'<rdf:RDF xmlns:rdf="{RDF}" xmlns="{NAMESPACE}">{_xml_node(content)}</rdf:RDF>'


def turtle_literal(value: Scalar) -> str:
    """A value in Turtle, whose escapes in strings include JSON's.

    >>> print(*map(turtle_literal, [True, 5, 0.1, "a<b", date(2025, 6, 21)]))
    true 5 "0.1"^^xsd:double "a\\u003Cb" "2025-06-21"^^xsd:date
    """
    if isinstance(value, str):
        # The reader's guard counts < and # wherever they stand.
        return write_json(value).replace("<", "\\u003C").replace("#", "\\u0023")
    if isinstance(value, int):
        return _lexical(value)
    return f'"{value}"^^xsd:{_datatype(value)}'


def xml_safe(text: str) -> str:
    """The text with U+FFFD for each character that XML 1.0 lacks."""
    return _NOT_XML.sub("\ufffd", text)


def _statements(content: Concept) -> Iterator[tuple[str, Any]]:
    for name, described in properties(type(content)).items():
        value = getattr(content, described.attribute)
        if value is not None and value != described.default:
            for item in value if described.many else (value,):
                yield name, item


def _turtle_statements(content: Concept) -> Iterator[str]:
    yield f"a :{type(content).__name__}"
    for name, value in _statements(content):
        if isinstance(value, Concept):
            yield f":{name} [ {' ; '.join(_turtle_statements(value))} ]"
        else:
            yield f":{name} {turtle_literal(value)}"


def _xml_node(content: Concept) -> str:
    parts = []
    for name, value in _statements(content):
        if isinstance(value, Concept):
            parts.append(f"<{name}>{_xml_node(value)}</{name}>")
        elif isinstance(value, str):
            text = _NEEDS_REFERENCE.sub(lambda match: f"&#{ord(match[0])};", xml_safe(value))
            parts.append(f"<{name}>{text}</{name}>")
        else:
            datatype = XSD + _datatype(value)
            parts.append(f'<{name} rdf:datatype="{datatype}">{_lexical(value)}</{name}>')
    return f"<{type(content).__name__}>{''.join(parts)}</{type(content).__name__}>"


def _datatype(value: Scalar) -> str:
    return next(name for kind, name in _DATATYPES.items() if isinstance(value, kind))


def _lexical(value: Scalar) -> str:
    return str(value).lower()
