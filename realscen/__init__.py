"""Real markets' files: reading them, replaying their days, and making scenarios of them."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .mascem import export_mascem, import_mascem
    from .omie import (
        find_files,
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
    from .reduction import WhatIf, generate_scenario

# Not on demand like the rest: importing the folder of this name would hide the function.
from .replay import replay

__all__ = [
    "WhatIf",
    "export_mascem",
    "find_files",
    "generate_scenario",
    "import_mascem",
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
    "replay",
]

_HOMES = {
    **dict.fromkeys(("WhatIf", "generate_scenario"), "reduction"),
    **dict.fromkeys(("export_mascem", "import_mascem"), "mascem"),
}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES.get(name, 'omie')}", __name__), name)


def __dir__() -> list[str]:
    return __all__
