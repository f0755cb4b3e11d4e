"""Sharing a day's reserve costs by the scenario's rule, and by every other for comparison."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from msgspec.structs import replace

from ...markets.accounts import RESERVE_COST
from ...markets.allocation import ALLOCATIONS, CannotAllocate, Producer, Usage, allocate
from ...ontology.operations import AllocationRule, Outcome, ReserveCharge, ReserveCost, RuleCharge
from ..dialogue import Script
from ..office import Task
from .loads import ask_forecasts, consumers_in


def share_costs(task: Task, costs: Iterable[ReserveCost]) -> Script[Outcome]:
    """Charge each period's cost. What the rule cannot charge stays with the System Operator."""
    rule = task.office.mandate.allocation or AllocationRule()
    forecasts = yield from ask_forecasts(task, "", ["consumer"])
    owed = {cost.period: cost.cost_cents for cost in sorted(costs, key=lambda cost: cost.period)}
    usages = {
        period: Usage(
            consumers_in(task, forecasts, period),
            _producers(task, period),
            rule.groups,
            rule.consumer_permille / 1000,
        )
        for period in owed
    }
    charges = []
    for period, cost in owed.items():
        try:
            shared, note = allocate(cost, usages[period], rule.method)
        except CannotAllocate as reason:
            shared, note = (), f"{reason}: the System Operator bears the cost"
        if note and cost:
            task.note("allocation", note, RESERVE_COST, period=period)
        charges += (ReserveCharge(period, *charge) for charge in shared)
    return replace(
        task.outcome(), charges=tuple(charges), rule_charges=tuple(_compared(owed, usages))
    )


def _producers(task: Task, period: int) -> list[Producer]:
    return [
        Producer(name, task.ledger.position(name, period).energy_kw)
        for name, unit in task.office.units.items()
        if unit.kind == "generator"
    ]


def _compared(owed: Mapping[int, int], usages: Mapping[int, Usage]) -> Iterator[RuleCharge]:
    """The day's bills under each rule that applies in every period."""
    for method in ALLOCATIONS:
        bills: Counter[str] = Counter()
        try:
            for period, cost in owed.items():
                if cost:
                    charges = allocate(cost, usages[period], method).charges
                    bills.update({charge.name: charge.cost_cents for charge in charges})
        except CannotAllocate:
            continue
        yield from (RuleCharge(method, unit, cost) for unit, cost in bills.items())
