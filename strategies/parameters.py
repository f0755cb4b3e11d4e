"""A strategy's parameters: its annotated class attributes, set from the scenario's text."""

from collections.abc import Mapping
from functools import cache
from math import isfinite
from typing import Annotated, Any, ClassVar, get_origin, get_type_hints

import msgspec

Share = Annotated[float, msgspec.Meta(ge=0, le=1)]
Positive = Annotated[float, msgspec.Meta(ge=0)]
Euros = Annotated[float, msgspec.Meta(ge=-1e6, le=1e6)]


class BadParameter(ValueError):
    """A parameter's value does not fit its type."""

    def __init__(self, name: str, reason: str) -> None:
        super().__init__(reason)
        self.name = name


@cache
def parameter_types(strategy: type) -> dict[str, Any]:
    """The type of each parameter that a strategy takes."""
    hints = get_type_hints(strategy, include_extras=True)
    return {
        name: hint
        for name, hint in hints.items()
        if get_origin(hint) is not ClassVar and not name.startswith("_")
    }


def parsed(strategy: type, given: Mapping[str, object]) -> dict[str, Any]:
    """Those of the given values that the strategy takes, each as its type."""
    values = {}
    for name, hint in parameter_types(strategy).items():
        if name not in given:
            if not hasattr(strategy, name):
                raise BadParameter(name, "this strategy needs a value here")
            continue
        try:
            values[name] = msgspec.convert(given[name], hint, strict=False)
        except msgspec.ValidationError as error:
            reason = str(error).replace("`", "").replace("float", "a number")
            reason = reason.replace(", got str", "").replace(" | null", "")
            raise BadParameter(name, f"{given[name]!r} does not fit: {reason.lower()}") from None
        if isinstance(values[name], float) and not isfinite(values[name]):
            raise BadParameter(name, f"{given[name]!r} is not a finite number")
    return values
