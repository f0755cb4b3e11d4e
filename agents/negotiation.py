"""A player's side of bilateral negotiation by alternating offers.

The buyer opens each round, and the seller accepts or counters. Either accepts a price that is at
least as good as the one it would put next. After the last round there is no deal.
"""

from collections.abc import Mapping

from msgspec.structs import replace

from ..ontology.acl import Done, Envelope, Performative, Reason
from ..ontology.contracts import Agreement, Contract, Negotiate, Offer
from ..ontology.sessions import Proposal
from ..strategies import Call, Strategy
from .dialogue import Ask, Question, Reply, Script

ALTERNATING_OFFERS = "alternating-offers"


class Negotiator:
    """Holds, for one bilateral session, each unit's limit and the terms that it has stood by."""

    def __init__(
        self, strategies: Mapping[str, Strategy], calls: Mapping[str, Call], proposal: Proposal
    ) -> None:
        self._strategies, self._calls = strategies, calls
        self._power_kw: dict[str, int] = {}
        self._limit_cents: dict[str, int] = {}
        for bid in proposal.bids:
            strictest = max if bid.side == "sell" else min
            self._power_kw[bid.unit] = sum(step.power_kw for step in bid.steps)
            self._limit_cents[bid.unit] = strictest(step.price_cents for step in bid.steps)
        self._agreed: dict[tuple[str, str], Contract] = {}
        self._countered: dict[tuple[str, str], Contract] = {}

    def take_turn(self, message: Envelope, turn: Negotiate) -> Script[Reply]:
        """Negotiate as a buyer, and report the contract if there is one."""
        buyer, seconds = turn.unit, turn.answer_seconds
        call, listings = self._calls[buyer], sorted(turn.listings, key=lambda each: each.unit)
        seller = self._strategies[buyer].choose(call, listings)
        if seller is None:
            return "inform", Agreement()
        power = min(self._power_kw[buyer], seller.power_kw)

        def put(act: Performative, offer: Offer) -> Script[Envelope | None]:
            question = Question(seller.address, act, offer)
            ask = Ask(
                [question], (Offer, Done), message.conversation_id, seconds, ALTERNATING_OFFERS
            )
            return (yield ask).get(seller.address)

        price = self._price(buyer, seller.unit, 1)
        for round_ in range(1, call.market.rounds + 1):
            terms = Contract(seller.unit, buyer, power, price)
            answer = yield from put("propose", Offer(terms, round_))
            if answer is None:
                break
            if answer.performative == "accept-proposal":
                return "inform", Agreement(terms)
            if answer.performative != "propose" or not isinstance(answer.content, Offer):
                break
            asked = answer.content.contract.price_cents
            price = self._price(buyer, seller.unit, min(round_ + 1, call.market.rounds))
            if asked <= price:
                terms = replace(terms, price_cents=asked)
                yield from put("accept-proposal", Offer(terms, round_))
                return "inform", Agreement(terms)
        return "inform", Agreement()

    def answer(self, message: Envelope, offer: Offer) -> Reply:
        """Answer a buyer's offer, or its acceptance of a counter-offer, as a seller."""
        terms, key = offer.contract, (message.sender, offer.contract.seller)
        strategy = self._strategies.get(terms.seller)
        if strategy is None or strategy.unit.kind != "generator":
            return "refuse", Reason(f"{terms.seller} is not a seller of this player's")
        rounds = self._calls[terms.seller].market.rounds
        if terms.power_kw > self._power_kw.get(terms.seller, -1) or offer.round > rounds:
            return "refuse", Reason("the power is not for sale, or the last round is over")
        if message.performative == "accept-proposal":
            if self._countered.get(key) != terms:
                return "refuse", Reason("these are not the terms that were last offered")
            self._agreed[key] = terms
            return "inform", Done()
        price = self._price(terms.seller, terms.buyer, offer.round)
        if terms.price_cents >= price:
            self._agreed[key] = terms
            return "accept-proposal", offer
        if offer.round == rounds:
            return "reject-proposal", offer
        self._countered[key] = replace(terms, price_cents=price)
        return "propose", Offer(self._countered[key], offer.round)

    def confirm(self, _: Envelope, agreement: Agreement) -> Reply:
        """Tell the System Operator whether this seller agreed to these terms."""
        return "inform", agreement if agreement.contract in self._agreed.values() else Agreement()

    def _price(self, unit: str, counterparty: str, round_: int) -> int:
        call, limit = self._calls[unit], self._limit_cents[unit]
        return call.within_limits(self._strategies[unit].offer(call, counterparty, limit, round_))
