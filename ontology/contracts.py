"""Bilateral contracts, and the alternating offers that lead to them."""

from .concept import Concept, Name, Period, Power, Price


class Contract(Concept, frozen=True):
    """Constant power that one unit sells to another in every period of a session, at one price."""

    seller: Name
    buyer: Name
    power_kw: Power
    price_cents: Price


class Offer(Concept, frozen=True):
    """The terms that one party puts to the other in a round of their negotiation."""

    contract: Contract
    round: Period


class Listing(Concept, frozen=True):
    """A unit that has power to sell by contract, and the address of its player."""

    unit: Name
    address: Name
    power_kw: Power


class Negotiate(Concept, frozen=True):
    """Gives a buying unit its turn to negotiate with one of the listed sellers.

    The seller has `answer_seconds` to answer each offer.
    """

    unit: Name
    answer_seconds: float
    listings: tuple[Listing, ...] = ()


class Agreement(Concept, frozen=True):
    """The contract that a negotiation ended in, or none. Its seller confirms it by repeating it."""

    contract: Contract | None = None
