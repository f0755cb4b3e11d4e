"""Concepts from RDF trees, and as Turtle and RDF/XML."""

import re
from collections.abc import Iterator
from datetime import date
from typing import Any

import msgspec

from .concept import Concept, concepts
from .graph import Node, Scalar
from .jsonld import NotUnderstood, write_json
from .properties import NAMESPACE, RDF, XSD, properties

_DATATYPES = {bool: "boolean", int: "integer", float: "double", date: "date"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A parser would change white space that is written as it is.
_NEEDS_REFERENCE = re.compile("[&<>\t\n\r\x7f-\x9f]")


def concept_of(root: Node) -> Concept:
    """The concept that a tree describes, with the values of each property in ascending order."""
    concept = _class_of(root, concepts(), "$")
    try:
        content = msgspec.convert(_fields(root, concept, "$"), concept, builtin_types=(date,))
    except msgspec.ValidationError as error:
        raise NotUnderstood(f"the content does not fit the ontology: {error}") from None
    return _in_order(content)[1]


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


def _class_of(node: Node, allowed: tuple[type[Concept], ...], path: str) -> type[Concept]:
    if not node.classes and len(allowed) == 1:
        return allowed[0]
    if len(node.classes) != 1:
        raise NotUnderstood(f"the node at `{path}` has {len(node.classes)} classes, not one")
    for concept in allowed:
        if node.classes[0] == NAMESPACE + concept.__name__:
            return concept
    raise NotUnderstood(f"the ontology has no class <{node.classes[0]}> at `{path}`")


def _fields(node: Node, concept: type[Concept], path: str) -> dict[str, Any]:
    declared = properties(concept)
    fields: dict[str, Any] = {"@type": concept.__name__}
    for iri, values in node.values.items():
        name = iri.removeprefix(NAMESPACE)
        if name not in declared:
            raise NotUnderstood(f"{concept.__name__} has no property <{iri}>, at `{path}`")
        items = [_item(value, declared[name].classes, f"{path}.{name}") for value in values]
        if len(items) > 1 and not declared[name].many:
            raise NotUnderstood(f"`{path}.{name}` has {len(items)} values, not one")
        fields[name] = items if declared[name].many else items[0]
    for name, described in declared.items():
        if not described.has_default and not described.required:
            fields.setdefault(name, [] if described.many else None)
    return fields


def _item(value: Node | Scalar, classes: tuple[type[Concept], ...], path: str) -> Any:
    if not isinstance(value, Node):
        return value
    if not classes:
        raise NotUnderstood(f"`{path}` takes a literal, not a node")
    return _fields(value, _class_of(value, classes, path), path)


def _in_order(value: Any) -> tuple[Any, Any]:
    """A key to sort the value by, and the value with every tuple in it sorted."""
    if isinstance(value, tuple):
        pairs = sorted(map(_in_order, value), key=lambda pair: pair[0])
        return ("tuple", [key for key, _ in pairs]), tuple(item for _, item in pairs)
    if isinstance(value, Concept):
        pairs = [_in_order(item) for item in msgspec.structs.astuple(value)]
        names = value.__struct_fields__
        fields = {name: item for name, (_, item) in zip(names, pairs, strict=True)}
        return (type(value).__name__, [key for key, _ in pairs]), type(value)(**fields)
    return (type(value).__name__, value), value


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
