"""Where the generated files are, and what they should hold."""

from pathlib import Path

from .owl import owl_document
from .shapes import shapes_document

OWL_FILE = Path(__file__).with_name("lonja.owl")
SHAPES_FILE = Path(__file__).with_name("shapes.ttl")


def generated_files() -> dict[Path, str]:
    """Each file's text, for the concepts as they are now."""
    return {OWL_FILE: owl_document(), SHAPES_FILE: shapes_document()}
