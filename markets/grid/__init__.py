"""The grid in the market: DC power flow, redispatch, nodal pricing and an AC check."""

from .ac import AcFinding, ac_check
from .network import GridError, LineFlow, Network
from .nodal_pricing import NodalClearing, nodal
from .redispatching import IslandImbalance, Move, Redispatch, Unit, redispatch

__all__ = [
    "AcFinding",
    "GridError",
    "IslandImbalance",
    "LineFlow",
    "Move",
    "Network",
    "NodalClearing",
    "Redispatch",
    "Unit",
    "ac_check",
    "nodal",
    "redispatch",
]
