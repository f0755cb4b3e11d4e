"""Real markets' files: reading them, replaying their days, and making scenarios of them."""

from typing import TYPE_CHECKING

import lazy_loader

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
    from .replaying import replay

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

# A replay should not wait for what only scenario generation needs.
__getattr__, __dir__, _ = lazy_loader.attach(
    __name__,
    submod_attrs={
        "mascem": ["export_mascem", "import_mascem"],
        "omie": ["find_files", *(name for name in __all__ if name.startswith("read_"))],
        "reduction": ["WhatIf", "generate_scenario"],
        "replaying": ["replay"],
    },
)
