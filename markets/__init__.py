"""Clearing, allocation and settlement: pure functions on exact integers."""

from .book import Book
from .clearing import Clearing, Link, Rules
from .mechanisms import MECHANISMS, clear
from .settlement import settle

__all__ = ["MECHANISMS", "Book", "Clearing", "Link", "Rules", "clear", "settle"]
