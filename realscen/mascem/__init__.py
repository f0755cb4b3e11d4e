"""MASCEM's JSON: its input as a scenario, and a run's results in its output form."""

from .exporting import export_mascem
from .importing import import_mascem

__all__ = ["export_mascem", "import_mascem"]
