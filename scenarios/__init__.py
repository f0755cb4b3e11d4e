"""Scenarios: their format, the reading of users' tables, and the ones that come with Lonja."""

from typing import TYPE_CHECKING

import lazy_loader

from .faults import InputError, InputWarning

if TYPE_CHECKING:
    from .library import copy_scenario
    from .loading import load_scenario
    from .scenario import Scenario
    from .tables import Spelling

__all__ = ["InputError", "InputWarning", "Scenario", "Spelling", "copy_scenario", "load_scenario"]

# Readers of other files use this package's tables, and need not wait for the schema to load.
__getattr__, __dir__, _ = lazy_loader.attach(
    __name__,
    submod_attrs={
        "library": ["copy_scenario"],
        "loading": ["load_scenario"],
        "scenario": ["Scenario"],
        "tables": ["Spelling"],
    },
)
