"""How a player's units bid and learn. Strategies are pure: no clock, socket, file or shared state."""

from . import basic as basic
from .call import Call, Result
from .strategy import STRATEGIES, Strategy

__all__ = ["STRATEGIES", "Call", "Result", "Strategy"]
