"""Published experiments, equilibrium models and sweeps."""

from typing import TYPE_CHECKING

import lazy_loader

from .catalogue import STUDIES
from .comparison import Comparison

if TYPE_CHECKING:
    from .running import run_study
    from .study import Study
    from .sweeping import run_sweep

__all__ = ["STUDIES", "Comparison", "Study", "run_study", "run_sweep"]

# Listing the studies should not wait for the agents and pandas to load.
__getattr__, __dir__, _ = lazy_loader.attach(
    __name__, submod_attrs={"running": ["run_study"], "study": ["Study"], "sweeping": ["run_sweep"]}
)
