"""Readers of the files that OMIE publishes, and of ENTSO-E's price export."""

from .files import Kind, MarketFile
from .finder import Catalogue, find_files

__all__ = ["Catalogue", "Kind", "MarketFile", "find_files"]
