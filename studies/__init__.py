"""Published experiments, equilibrium models and sweeps."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .catalogue import STUDIES
from .comparison import Comparison

if TYPE_CHECKING:
    from .running import run_study
    from .study import Study
    from .sweeping import run_sweep

__all__ = ["STUDIES", "Comparison", "Study", "run_study", "run_sweep"]

_HOMES = {"Study": "study", "run_study": "running", "run_sweep": "sweeping"}


def __getattr__(name: str) -> Any:
    # Listing the studies should not wait for the agents and pandas to load.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
