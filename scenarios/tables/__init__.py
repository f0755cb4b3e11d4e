"""The one reader of the tables that users bring, however their spreadsheet saved them."""

from .columns import Column, Kind, Spelling
from .dates import parse_date
from .files import find_table
from .numbers import parse_number
from .reading import read_table
from .table import Table

__all__ = [
    "Column",
    "Kind",
    "Spelling",
    "Table",
    "find_table",
    "parse_date",
    "parse_number",
    "read_table",
]
