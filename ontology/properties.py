"""The RDF properties of a concept, as its fields declare them."""

from functools import cache
from typing import Any, NamedTuple

from msgspec import inspect

from .acl import ONTOLOGY
from .concept import Concept

NAMESPACE = ONTOLOGY + "#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
XSD = "http://www.w3.org/2001/XMLSchema#"


class Property(NamedTuple):
    """One field. `kinds` are the types that one of its values may have."""

    name: str
    attribute: str
    kinds: tuple[inspect.Type, ...]
    many: bool
    nullable: bool
    has_default: bool
    default: Any

    @property
    def required(self) -> bool:
        """RDF cannot tell an absent property from None or an empty tuple, so those are optional."""
        return not (self.has_default or self.many or self.nullable)

    @property
    def classes(self) -> tuple[type[Concept], ...]:
        """The concepts that it may point to. There are none if its values are literals."""
        return tuple(
            kind.cls
            for kind in self.kinds
            if isinstance(kind, inspect.StructType) and issubclass(kind.cls, Concept)
        )


@cache
def properties(concept: type[Concept]) -> dict[str, Property]:
    """The concept's properties by their names in RDF, in the order of its fields."""
    description = inspect.type_info(concept)
    assert isinstance(description, inspect.StructType)
    return {field.encode_name: _property(field) for field in description.fields}


def _property(field: inspect.Field) -> Property:
    options = _options(field.type)
    kinds = [kind for kind in options if not isinstance(kind, inspect.NoneType)]
    nullable = len(kinds) < len(options)
    many = isinstance(kinds[0], inspect.VarTupleType)
    if isinstance(kinds[0], inspect.VarTupleType):
        kinds = _options(kinds[0].item_type)
    return Property(
        field.encode_name,
        field.name,
        tuple(kinds),
        many,
        nullable,
        not field.required,
        field.default,
    )


def _options(kind: inspect.Type) -> list[inspect.Type]:
    if isinstance(kind, inspect.Metadata):
        return _options(kind.type)
    if isinstance(kind, inspect.UnionType):
        return [option for member in kind.types for option in _options(member)]
    return [kind]
