"""What both files say of a term: its label, its XSD datatypes and its unit."""

import re

from msgspec import inspect

from ..concept import MAX_PRICE_CENTS
from ..properties import Property

NOTICE = "Generated from the concepts by `python -m lonja.ontology.schema`. Do not edit."

# JSON-LD gives a whole number the type xsd:integer, even where it stands for a real one.
_DATATYPES = {
    inspect.BoolType: ("boolean",),
    inspect.DateType: ("date",),
    inspect.FloatType: ("double", "decimal", "integer"),
    inspect.IntType: ("integer",),
    inspect.StrType: ("string",),
}
_UNITS_BY_ENDING = {
    "_cents": "euro cent",
    "_degrees": "degree",
    "_kvar": "kvar",
    "_kw": "kW",
    "_kw_per_minute": "kW/min",
    "_mb": "MB",
    "_minutes": "min",
    "_permille": "per mille",
    "_pu": "per unit",
    "_seconds": "s",
}


def label(name: str) -> str:
    """A name in camel case as words.

    >>> label("CallForProposal")
    'call for proposal'
    """
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()


def datatypes(kind: inspect.Type) -> tuple[str, ...]:
    """The local names of the XSD types that a literal of this kind may have."""
    if isinstance(kind, inspect.LiteralType):
        return _DATATYPES[type(inspect.type_info(type(kind.values[0])))]
    return _DATATYPES[type(kind)]


def unit(described: Property) -> str:
    """The unit that the field's name ends in, if any. Its bounds tell a price from an amount."""
    name = "_" + described.attribute
    if name.endswith("_cents") and getattr(described.kinds[0], "le", None) == MAX_PRICE_CENTS:
        return "euro cent/MWh"
    return next((text for ending, text in _UNITS_BY_ENDING.items() if name.endswith(ending)), "")
