"""The vocabulary as OWL and as SHACL shapes, both generated from the concepts."""

from .files import OWL_FILE, SHAPES_FILE
from .validation import violations

__all__ = ["OWL_FILE", "SHAPES_FILE", "violations"]
