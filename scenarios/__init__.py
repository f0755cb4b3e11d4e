"""Scenarios: their format, the reading of users' tables, and the ones that come with Lonja."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .faults import InputError, InputWarning

if TYPE_CHECKING:
    from .library import copy_scenario
    from .loading import load_scenario
    from .scenario import Scenario

__all__ = ["InputError", "InputWarning", "Scenario", "copy_scenario", "load_scenario"]

_HOMES = {"Scenario": "scenario", "copy_scenario": "library", "load_scenario": "loading"}


def __getattr__(name: str) -> Any:
    # Readers of other files use this package's tables, and need not wait for the schema to load.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
