"""How a player's units bid and learn. Strategies touch no clock, socket or file."""

from importlib import import_module

from .call import Call, Result
from .strategy import STRATEGIES, Strategy

__all__ = ["STRATEGIES", "Call", "Result", "Strategy"]

# Importing a module registers its strategies. None loads a heavy library before it bids.
for _module in (
    "basic",
    "storage",
    "adaptive",
    "expected_profit.strategy",
    "balancing_bids.strategy",
    "advice.selector",
    "decon",
):
    import_module(f"{__name__}.{_module}")
