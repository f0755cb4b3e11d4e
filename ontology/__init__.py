"""The market's vocabulary: frozen concepts, the FIPA-ACL envelope and their forms on the wire."""

from .acl import Done, Envelope, Reason
from .bids import Bid, Block, Conditions, LoadGradient, MinimumIncome, ScalableOrder, Step
from .concept import Concept, cents, kw
from .jsonld import NotUnderstood

__all__ = [
    "Bid",
    "Block",
    "Concept",
    "Conditions",
    "Done",
    "Envelope",
    "LoadGradient",
    "MinimumIncome",
    "NotUnderstood",
    "Reason",
    "ScalableOrder",
    "Step",
    "cents",
    "kw",
]
