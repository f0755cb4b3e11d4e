"""Strategies' parameters, as columns of the players table and as the scenario's `defaults`."""

from msgspec import inspect

from ..strategies import STRATEGIES
from ..strategies.parameters import parameter_types
from .tables import Column, Spelling, parse_number
from .tables.cells import as_flag, as_keyword

_ALIASES = {"cost": ("marginal cost", "coste", "costo", "custo", "kosten", "grenzkosten")}


def parameter_columns() -> dict[str, Column]:
    """A column for each parameter that some strategy takes, by name."""
    types: dict[str, list[inspect.Type]] = {}
    for strategy in STRATEGIES:
        for name, hint in parameter_types(STRATEGIES[strategy]).items():
            found = inspect.type_info(hint)
            members = found.types if isinstance(found, inspect.UnionType) else [found]
            types.setdefault(name, []).extend(
                each for each in members if not isinstance(each, inspect.NoneType)
            )
    return {name: _column(name, types[name]) for name in sorted(types)}


def _column(name: str, types: list[inspect.Type]) -> Column:
    if all(isinstance(each, inspect.FloatType | inspect.IntType) for each in types):
        return Column(name, "number", required=False, aliases=_ALIASES.get(name, ()))
    if all(isinstance(each, inspect.BoolType) for each in types):
        return Column(name, "flag", required=False)
    literals = [each for each in types if isinstance(each, inspect.LiteralType)]
    if len(literals) == len(types):
        words = tuple(str(word) for each in literals for word in each.values)
        return Column(name, "keyword", required=False, choices=words)
    return Column(name, required=False)


def parameter_value(text: str, column: Column, spelling: Spelling) -> str | float | bool:
    """A parameter's value on its own, read as its column would be."""
    match column.kind:
        case "number":
            return float(parse_number(text, spelling))
        case "flag":
            return as_flag(text)
        case "keyword":
            return as_keyword(text, column.choices)
    return text
