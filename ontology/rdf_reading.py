"""The concept that an RDF tree describes, held against the ontology."""

from datetime import date
from typing import Any

import msgspec

from .acl import NotUnderstood
from .concept import Concept, concepts
from .graph import Node
from .literals import Scalar
from .properties import NAMESPACE, properties


def concept_of(root: Node) -> Concept:
    """The concept that a tree describes, with the values of each property in ascending order."""
    concept = _class_of(root, concepts(), "$")
    try:
        content = msgspec.convert(_fields(root, concept, "$"), concept, builtin_types=(date,))
    except msgspec.ValidationError as error:
        raise NotUnderstood(f"the content does not fit the ontology: {error}") from None
    return _in_order(content)[1]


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
