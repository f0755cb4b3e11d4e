"""Strategies that do not learn."""

from collections.abc import Iterable

from msgspec.structs import replace

from ..ontology.bids import Bid
from .call import Call
from .listed import fitted
from .strategy import STRATEGIES, Strategy


@STRATEGIES.register("fixed")
class Fixed(Strategy):
    """Bids what the scenario's table lists, and as modelled in the markets that it leaves out."""

    stateless = True

    def bid(self, call: Call) -> Iterable[Bid]:
        listed = call.listed_bids
        return super().bid(call) if listed is None else fitted(call, listed)


@STRATEGIES.register("marginal-cost")
class MarginalCost(Strategy):
    """Offers all its power at its cost, or bids for all its load at its value."""

    stateless = True


@STRATEGIES.register("mark-up")
class MarkUp(Strategy):
    """Offers day-ahead at its cost plus a share of it; as a buyer, bids that much below value."""

    markup: float = 0.1
    stateless = True

    def day_ahead(self, call: Call) -> Iterable[Bid]:
        for bid in super().day_ahead(call):
            margin = self.markup if bid.side == "sell" else -self.markup
            prices = (step.price_cents + margin * abs(step.price_cents) for step in bid.steps)
            steps = (
                replace(step, price_cents=call.within_limits(price))
                for step, price in zip(bid.steps, prices, strict=True)
            )
            yield replace(bid, steps=tuple(steps))
