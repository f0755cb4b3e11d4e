"""Result tables and run folders, and the commands' work on single tables."""

from .allocation import allocate_cost
from .clearing import clear_bids
from .opening import Results, open_run
from .report import write_report

__all__ = ["Results", "allocate_cost", "clear_bids", "open_run", "write_report"]
