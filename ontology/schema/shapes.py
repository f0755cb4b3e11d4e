"""A closed SHACL shape for each concept, in Turtle."""

from collections.abc import Iterator

from msgspec import inspect

from ..concept import Concept, concepts
from ..literals import Scalar
from ..properties import NAMESPACE, RDF, XSD, Property, properties
from ..rdf import turtle_literal
from .annotations import NOTICE, datatypes, unit

SHACL = "http://www.w3.org/ns/shacl#"
_PREFIXES = {"": NAMESPACE, "shape": "urn:lonja:shapes#", "rdf": RDF, "sh": SHACL, "xsd": XSD}
_LIMITS = {
    "ge": "minInclusive",
    "gt": "minExclusive",
    "le": "maxInclusive",
    "lt": "maxExclusive",
    "min_length": "minLength",
    "max_length": "maxLength",
    "pattern": "pattern",
}


def shapes_document() -> str:
    """The text of shapes.ttl."""
    prefixes = "\n".join(f"@prefix {name}: <{iri}> ." for name, iri in _PREFIXES.items())
    return "\n\n".join([f"# {NOTICE}", prefixes, *map(_node_shape, concepts())]) + "\n"


def _node_shape(concept: type[Concept]) -> str:
    lines = [
        f"shape:{concept.__name__} a sh:NodeShape",
        f"sh:targetClass :{concept.__name__}",
        "sh:closed true ; sh:ignoredProperties ( rdf:type )",
        *map(_property_shape, properties(concept).values()),
    ]
    return " ;\n    ".join(lines) + " ."


def _property_shape(described: Property) -> str:
    heading = [f"sh:path :{described.name}"]
    if described.required:
        heading.append("sh:minCount 1")
    if not described.many:
        heading.append("sh:maxCount 1")
    if isinstance(described.default, Scalar):
        heading.append(f"sh:defaultValue {turtle_literal(described.default)}")
    if unit(described):
        heading.append(f'sh:description "Unit: {unit(described)}"')
    values = _any_of([" ; ".join(_constraints(kind)) for kind in described.kinds])
    return f"sh:property [\n        {' ; '.join(heading)} ;\n        {values} ]"


def _constraints(kind: inspect.Type) -> Iterator[str]:
    if isinstance(kind, inspect.StructType):
        yield f"sh:class :{kind.cls.__name__}"
        return
    yield _any_of([f"sh:datatype xsd:{name}" for name in datatypes(kind)])
    if isinstance(kind, inspect.LiteralType):
        choices = [turtle_literal(value) for value in kind.values if value is not None]
        yield f"sh:in ( {' '.join(choices)} )"
    for attribute, constraint in _LIMITS.items():
        if (limit := getattr(kind, attribute, None)) is not None:
            yield f"sh:{constraint} {turtle_literal(limit)}"


def _any_of(options: list[str]) -> str:
    if len(options) == 1:
        return options[0]
    return f"sh:or ( {' '.join(f'[ {option} ]' for option in options)} )"
