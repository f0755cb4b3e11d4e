"""How a player's units bid and learn. Strategies touch no clock, socket or file."""

from . import basic as basic
from .call import Call, Result
from .strategy import STRATEGIES, Strategy

__all__ = ["STRATEGIES", "Call", "Result", "Strategy"]
