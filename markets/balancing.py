"""Balancing energy: activating offers against the system's imbalance, and charging its causes."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from .book import Book
from .clearing import Clearing, Ties
from .reserve import Pricing, ReserveRules, clear_reserve
from .settlement import Trades, value_cents

ImbalancePricing = Literal["single", "dual"]


class Activation(NamedTuple):
    """The energy called in each direction. A `shortfall_kw` in the prices was left unbalanced."""

    upward: tuple[Clearing, Trades]
    downward: tuple[Clearing, Trades]

    @property
    def cost_cents(self) -> int:
        """What the operator pays the providers, less what they pay it."""
        return sum(int(trades.amount_cents.sum()) for _, trades in self)

    @property
    def energy_prices(self) -> dict[int, int]:
        """What a MWh was worth to the system, in the periods in which any was called."""
        return {
            at.period: sign * at.price_cents
            for sign, (clearing, _) in ((1, self.upward), (-1, self.downward))
            for at in clearing.prices
            if at.price_cents is not None
        }


class Deviation(NamedTuple):
    """How much more a unit fed in, or less it took, than it had traded.

    `reference_cents` is the day-ahead price of its zone, if there was one.
    """

    unit: str
    period: int
    surplus_kw: int
    reference_cents: int | None = None


class ImbalanceCharge(NamedTuple):
    """A deviation's price, if one exists, and its amount, which is positive when received."""

    unit: str
    period: int
    surplus_kw: int
    price_cents: int | None
    amount_cents: int


class ImbalanceSettlement(NamedTuple):
    """The charges, the activation's cost and the operator's residual add up to zero."""

    charges: tuple[ImbalanceCharge, ...]
    residual_cents: int


def activate(
    upward: Book,
    downward: Book,
    surplus_kw: Mapping[int, int],
    pricing: Pricing = "uniform",
    ties: Ties = "pro-rata",
    period_minutes: int = 60,
) -> Activation:
    """Call energy in merit order: downward where the system has a surplus, upward where it lacks.

    Both books hold sales, priced at what the operator pays for a MWh. A plant that saves 30 € of
    fuel by turning down asks -30, and so pays the operator:

    >>> from lonja.ontology import Bid, Step
    >>> down = Book.of([Bid("A", "sell", (Step(1, -3000, 10_000),))])
    >>> called = activate(Book.of([]), down, {1: 4000})
    >>> called.cost_cents, called.energy_prices
    (-12000, {1: 3000})
    """
    rules = ReserveRules(pricing, ties=ties, period_minutes=period_minutes)
    return Activation(
        clear_reserve(upward, {at: max(0, -kw) for at, kw in surplus_kw.items()}, rules),
        clear_reserve(downward, {at: max(0, kw) for at, kw in surplus_kw.items()}, rules),
    )


def settle_imbalances(
    deviations: Iterable[Deviation],
    activation: Activation,
    pricing: ImbalancePricing = "single",
    period_minutes: int = 60,
) -> ImbalanceSettlement:
    """Buy each unit's surplus and sell it what it lacked.

    The `single` price is that of the energy called. Under `dual`, a unit gets the worse of that
    and its reference, so that no deviation beats trading day-ahead. Where one of the two prices is
    missing the other applies, and where both are nothing is paid.
    """
    if pricing not in ("single", "dual"):
        raise ValueError(f"the imbalance price is 'single' or 'dual', not {pricing!r}")
    energy_prices = activation.energy_prices
    charges = []
    for unit, period, surplus_kw, reference in deviations:
        price = energy_prices.get(period, reference)
        if pricing == "dual" and price is not None and reference is not None:
            price = min(price, reference) if surplus_kw > 0 else max(price, reference)
        amount = value_cents(price or 0, surplus_kw, period_minutes)
        charges.append(ImbalanceCharge(unit, period, surplus_kw, price, amount))
    paid_cents = activation.cost_cents + sum(charge.amount_cents for charge in charges)
    return ImbalanceSettlement(tuple(charges), -paid_cents)
