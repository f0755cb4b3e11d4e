"""Grids from lines tables, MATPOWER cases and pandapower JSON."""

from .case import Case, Load, Plant
from .reading import islands, read_case, read_grid

__all__ = ["Case", "Load", "Plant", "islands", "read_case", "read_grid"]
