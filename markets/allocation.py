"""Who pays for reserve: rules that weigh the payers, and the sharing of a cost by those weights."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from math import inf
from typing import NamedTuple

from .registry import Registry
from .usage import Consumer, Producer, Usage
from .weights import apportion

__all__ = [
    "ALLOCATIONS",
    "Allocation",
    "CannotAllocate",
    "Charge",
    "Consumer",
    "Producer",
    "Usage",
    "allocate",
]

Weights = Mapping[Consumer | Producer, Fraction | float]
ALLOCATIONS: Registry[Callable[[Usage], Weights]] = Registry("allocation rule")

_NO_FACTORS = (None, None, None)


class CannotAllocate(ValueError):
    """The rule finds nobody to charge, or lacks a figure that it needs."""


class _Undecided(Exception):
    """The rule gives everybody a weight of zero, for the reason given."""


class Charge(NamedTuple):
    """What one payer owes. A payer without load has no demand factor and no group."""

    name: str
    load_kw: int
    ens_kw: int
    df: float | None
    delta_df: float | None
    group: int | None
    share: float
    cost_cents: int


class Allocation(NamedTuple):
    """Charges that add up to the cost. `note` says why, if the rule itself could not share it."""

    charges: tuple[Charge, ...]
    note: str = ""


def allocate(cost_cents: int, usage: Usage, method: str = "demand-factor") -> Allocation:
    """Share a cost by the rule named `method`: a charge for each consumer and weighted producer.

    The consumer with the highest demand factor is the least reliably served, and pays nothing:

    >>> usage = Usage([Consumer("A", 100, 50), Consumer("B", 100, 25), Consumer("C", 100, 0)])
    >>> [charge.cost_cents for charge in allocate(9000, usage).charges]
    [0, 3000, 6000]
    """
    try:
        weights, note = _weigh(usage, method)
    except CannotAllocate:
        if cost_cents:
            raise
        weights, note = {}, ""
    names = sorted(weights)
    parts = dict(zip(names, apportion(cost_cents, [weights[name] for name in names]), strict=True))
    charges = []
    for one in usage.consumers:
        at = usage.standings.get(one)
        factors = (one.ens_kw / one.load_kw, float(at.delta_df), at.group) if at else _NO_FACTORS
        part = parts.pop(one.name, (0.0, 0))
        charges.append(Charge(one.name, one.load_kw, one.ens_kw, *factors, *part))
    payers = [one.name for one in usage.producers if one.name in parts]
    charges += [Charge(name, 0, 0, *_NO_FACTORS, *parts[name]) for name in payers]
    return Allocation(tuple(charges), note)


def _weigh(usage: Usage, method: str) -> tuple[dict[str, Fraction], str]:
    """The weights by payer's name, and a note if they are loads instead of the rule's."""
    try:
        weights, note = _deciding(ALLOCATIONS[method](usage), "every weight is zero"), ""
    except _Undecided as reason:
        weights, note = by_load(usage), f"{reason}: the cost is shared by load"
    known = {*usage.consumers, *usage.producers}
    by_name: dict[str, Fraction] = {}
    for payer, weight in weights.items():
        if payer not in known:
            raise CannotAllocate(f"{method!r} weighs {payer!r}, which is no consumer or producer")
        if not isinstance(weight, Fraction):
            weight = Fraction(str(weight)) if 0 <= weight < inf else Fraction(-1)
        if weight.numerator < 0:
            raise CannotAllocate(f"{method!r} must give {payer.name!r} a weight of zero or more")
        by_name[payer.name] = by_name[payer.name] + weight if payer.name in by_name else weight
    return by_name, note


def _deciding(weights: Weights, reason: str) -> Weights:
    if not any(weights.values()):
        raise _Undecided(reason)
    return weights


@ALLOCATIONS.register("demand-factor")
def by_demand_factor(usage: Usage) -> Weights:
    """Each consumer pays by how far its demand factor, ENS over load, lies below the highest."""
    gaps: Weights = {one: at.delta_df for one, at in usage.standings.items()}
    same = "all consumers are in one group" if usage.groups == 1 else "all demand factors are equal"
    return _deciding(gaps, same)


@ALLOCATIONS.register("weighted-demand-factor")
def by_weighted_demand_factor(usage: Usage) -> Weights:
    """The same gap times the load, so that splitting a consumer in two changes nothing."""
    gaps = by_demand_factor(usage)
    return {one: gaps[one] * int(one.load_kw) for one in usage.standings}


@ALLOCATIONS.register("load")
def by_load(usage: Usage) -> Weights:
    """Each consumer pays by its load."""
    if not any(one.load_kw for one in usage.consumers):
        raise CannotAllocate("no consumer has any load, so there is nobody to charge")
    return {one: one.load_kw for one in usage.consumers}


@ALLOCATIONS.register("ens")
def by_ens(usage: Usage) -> Weights:
    """Each consumer pays by its energy not supplied, which is what the reserve is bought for."""
    return _deciding({one: one.ens_kw for one in usage.consumers}, "no consumer has any ENS")


@ALLOCATIONS.register("voll")
def by_value_of_lost_load(usage: Usage) -> Weights:
    """Each consumer pays by the loss that reserve spares it: ENS times value of lost load."""
    for one in usage.consumers:
        if one.load_kw and one.voll_cents is None:
            raise CannotAllocate(f"no value of lost load (voll) is given for {one.name!r}")
    losses: Weights = {one: int(one.ens_kw) * int(one.voll_cents or 0) for one in usage.consumers}
    return _deciding(losses, "no consumer's ENS has any value")


@ALLOCATIONS.register("generators")
def by_output(usage: Usage) -> Weights:
    """Each generator pays by its output."""
    if not any(one.output_kw for one in usage.producers):
        raise CannotAllocate("no generator with any output is given")
    return {one: one.output_kw for one in usage.producers}


@ALLOCATIONS.register("split")
def by_both_sides(usage: Usage) -> Weights:
    """Consumers pay their share by load, and generators the rest by output."""
    share = Fraction(str(usage.consumer_share))
    weights: dict[Consumer | Producer, Fraction] = {}
    for part, rule in ((share, by_load), (1 - share, by_output)):
        if part:
            side = rule(usage)
            each = part / int(sum(side.values()))
            weights |= {payer: each * int(power_kw) for payer, power_kw in side.items()}
    return weights
