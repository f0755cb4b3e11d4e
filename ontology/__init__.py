"""The market's vocabulary: frozen concepts, the FIPA-ACL envelope and their forms on the wire."""

# Reading a message needs every concept to be defined, public or not.
from . import directory as directory
from . import hosting as hosting
from . import operations as operations
from .acl import Done, Envelope, NotUnderstood, Reason
from .bids import Bid, Block, Conditions, LoadGradient, MinimumIncome, ScalableOrder, Step
from .codecs import read_content, write_content
from .concept import Concept, cents, kw
from .contracts import Contract
from .fipa_string import read_acl, write_acl
from .players import Player, Statement, Unit
from .sessions import (
    Award,
    CallForProposal,
    Market,
    MarketPrice,
    PlayerResult,
    Position,
    Proposal,
    Session,
)

__all__ = [
    "Award",
    "Bid",
    "Block",
    "CallForProposal",
    "Concept",
    "Conditions",
    "Contract",
    "Done",
    "Envelope",
    "LoadGradient",
    "Market",
    "MarketPrice",
    "MinimumIncome",
    "NotUnderstood",
    "Player",
    "PlayerResult",
    "Position",
    "Proposal",
    "Reason",
    "ScalableOrder",
    "Session",
    "Statement",
    "Step",
    "Unit",
    "cents",
    "kw",
    "read_acl",
    "read_content",
    "write_acl",
    "write_content",
]
