"""Clearing, allocation and settlement: pure functions on exact integers."""

from .allocation import ALLOCATIONS, Consumer, Producer, Usage, allocate
from .book import Book
from .clearing import Clearing, Link, Rules
from .mechanisms import MECHANISMS, clear
from .settlement import settle

__all__ = [
    "ALLOCATIONS",
    "MECHANISMS",
    "Book",
    "Clearing",
    "Consumer",
    "Link",
    "Producer",
    "Rules",
    "Usage",
    "allocate",
    "clear",
    "settle",
]
