"""The strategy interface: bid, observe, save and restore."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar, Literal

from ..markets.registry import Registry
from ..ontology.bids import Bid
from ..ontology.contracts import Listing
from ..ontology.players import Unit
from . import modelled
from .call import Call, Result
from .concession import concede
from .parameters import Euros, Positive, Share, parsed

STRATEGIES: Registry[type["Strategy"]] = Registry("strategy")


class Strategy:
    """How one unit bids and learns. A subclass overrides only what it does differently.

    Annotated class attributes are parameters, which a scenario sets by columns of the same name.
    Whatever a strategy learns goes in `self.state`, which must be fit for JSON: a run that is
    resumed, or moved to another host, gets back that and nothing else.
    """

    cost: Euros | None = None
    value: Euros | None = None
    forecast_error: Share = 0.0
    firm_price: Euros | None = None
    intraday_spread: Positive = 5.0
    flexibility: Share = 0.1
    reserve_price: Euros | None = None
    reserve_share: Share | None = None
    contract_price: Euros | None = None
    contract_share: Share = 0.2
    opening_margin: Positive = 0.25
    tactic: Literal["boulware", "linear", "conceder"] = "linear"

    # A class that declares this itself is spared the saving of its state after every gate.
    stateless: ClassVar[bool] = True

    def __init__(self, unit: Unit, parameters: Mapping[str, object] | None = None) -> None:
        self.unit = unit
        self.state: dict[str, Any] = {}
        vars(self).update(parsed(type(self), parameters or {}))

    def bid(self, call: Call) -> Iterable[Bid]:
        """The unit's bids in a session. This passes the call on by the market's kind."""
        match call.market.kind:
            case "day-ahead":
                return self.day_ahead(call)
            case "intraday":
                return self.intraday(call)
            case "reserve":
                return self.reserve(call)
            case "balancing" | "redispatch":
                return self.regulation(call)
            case "forward" | "bilateral":
                return self.contract(call)

    def day_ahead(self, call: Call) -> Iterable[Bid]:
        """A generator offers its spare power at cost, and a consumer bids for its load."""
        return modelled.day_ahead(self, call)

    def intraday(self, call: Call) -> Iterable[Bid]:
        """Trade the difference between the latest forecast and the position."""
        return modelled.intraday(self, call)

    def reserve(self, call: Call) -> Iterable[Bid]:
        """A generator offers the capacity that it has left."""
        return modelled.reserve(self, call)

    def regulation(self, call: Call) -> Iterable[Bid]:
        """Offer to go up (a sale) or down (a purchase), for redispatch or balancing."""
        return modelled.regulation(self, call)

    def contract(self, call: Call) -> Iterable[Bid]:
        """The power to trade forward or bilaterally, at the worst price that will do."""
        return modelled.contract(self, call)

    def choose(self, call: Call, sellers: Sequence[Listing]) -> Listing | None:
        """The seller that a buyer will negotiate with, if any."""
        return sellers[int(call.rng.integers(len(sellers)))]

    def offer(self, call: Call, counterparty: str, limit_cents: int, round_: int) -> int:
        """The price to put to a counterparty in a round, on the way to the unit's limit."""
        sells = self.unit.kind == "generator"
        progress = (round_ - 1) / (call.market.rounds - 1) if call.market.rounds > 1 else 1
        return concede(limit_cents, self.opening_margin, progress, self.tactic, sells=sells)

    def observe(self, result: Result) -> None:
        """Learn from a session's result. Called whether or not the unit bid."""

    def save(self) -> Any:
        """All that the strategy has learnt, fit for JSON."""
        return self.state

    def restore(self, saved: Any) -> None:
        """Take up again what `save` gave."""
        self.state = saved
