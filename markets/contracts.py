"""Contracts for constant power: the room that a unit has for them, and their delivery."""

from collections.abc import Iterable, Mapping, Sequence

from ..ontology.contracts import Contract
from ..ontology.operations import Holding, Standing
from ..ontology.players import Unit
from ..ontology.sessions import Award, Position
from .ledger import Ledger
from .settlement import value_cents


def flat_ledger(ledger: Ledger, units: Mapping[str, Unit], periods: Sequence[int]) -> Ledger:
    """Each unit's tightest position in the periods of delivery, as its position in period 1."""
    return Ledger(Standing(tuple(_tightest(ledger, unit, periods, ()) for unit in units.values())))


def forward_ledger(ledger: Ledger, units: Mapping[str, Unit], periods: Sequence[int]) -> Ledger:
    """The same for power that is also delivered on later days, when all holdings may overlap."""
    held: dict[str, list[Holding]] = {}
    for holding in ledger.holdings:
        held.setdefault(holding.unit, []).append(holding)
    positions = (
        _tightest(ledger, unit, periods, held.get(name, ())) for name, unit in units.items()
    )
    return Ledger(Standing(tuple(positions)))


def contract_awards(
    contracts: Iterable[Contract], periods: Sequence[int], minutes: int
) -> tuple[Award, ...]:
    """What contracts come to for each unit and period. The buyer pays the seller directly."""
    totals: dict[tuple[str, bool], tuple[int, int]] = {}
    for contract in contracts:
        worth = value_cents(contract.price_cents, contract.power_kw, minutes)
        for key, amount in (((contract.seller, True), worth), ((contract.buyer, False), -worth)):
            power, money = totals.get(key, (0, 0))
            totals[key] = (power + contract.power_kw, money + amount)
    return tuple(
        Award(unit, "sell" if sells else "buy", period, power, power, money)
        for (unit, sells), (power, money) in sorted(totals.items())
        for period in periods
    )


def _tightest(
    ledger: Ledger, unit: Unit, periods: Sequence[int], holdings: Iterable[Holding]
) -> Position:
    today = [ledger.position(unit.name, period) for period in periods]
    held = sum(holding.power_kw for holding in holdings)
    if unit.kind == "consumer":
        return Position(unit.name, 1, -max([held, *(at.down_kw - at.energy_kw for at in today)]))
    return Position(unit.name, 1, max([held, *(at.energy_kw + at.up_kw for at in today)]))
