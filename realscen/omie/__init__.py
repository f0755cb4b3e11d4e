"""Readers of the files that OMIE publishes, and of ENTSO-E's price export.

Under each `read_` function is a `parse_` function that gives exact integer columns without pandas.
"""

from .files import Kind, MarketFile
from .finder import Catalogue, find_files
from .frames import (
    read_bids,
    read_cab,
    read_capacities,
    read_curves,
    read_det,
    read_entsoe_prices,
    read_price_report,
    read_prices,
    read_programme,
    read_totals,
    read_units,
)

__all__ = [
    "Catalogue",
    "Kind",
    "MarketFile",
    "find_files",
    "read_bids",
    "read_cab",
    "read_capacities",
    "read_curves",
    "read_det",
    "read_entsoe_prices",
    "read_price_report",
    "read_prices",
    "read_programme",
    "read_totals",
    "read_units",
]
