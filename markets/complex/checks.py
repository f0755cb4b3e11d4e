"""Whether a player's conditions make sense. Bids that pass can always be cleared."""

from collections import Counter
from collections.abc import Sequence

from ...ontology.bids import Bid, Block, Conditions


def fault_in(bids: Sequence[Bid]) -> str | None:
    """Why the conditions of these bids are ill-formed, or None if they are sound.

    >>> from lonja.ontology.bids import Step
    >>> fault_in([Bid("A", "sell", (Step(1, 4000, 500, minimum_kw=600),))])
    "the bid of 'A' has a minimum above its quantity in period 1"
    """
    blocks: dict[tuple[str, str], list[Block]] = {}
    for bid in bids:
        if bid.conditions and bid.conditions.block:
            blocks.setdefault((bid.unit, bid.name), []).append(bid.conditions.block)
    for bid in bids:
        fault = _minimum_fault(bid)
        if bid.conditions and not fault:
            block = bid.conditions.block
            if block:
                fault = _block_fault(bid, bid.conditions) or _parent_fault(bid, block, blocks)
            else:
                fault = _income_fault(bid, bid.conditions)
        if fault:
            which = f"bid {bid.name!r}" if bid.name else "the bid"
            return f"{which} of {bid.unit!r} {fault}"
    return None


def _minimum_fault(bid: Bid) -> str | None:
    if not any(step.minimum_kw for step in bid.steps):
        return None
    spare_kw: Counter[int] = Counter()
    for step in bid.steps:
        spare_kw[step.period] += step.power_kw - step.minimum_kw
    short = [period for period, spare in spare_kw.items() if spare < 0]
    return f"has a minimum above its quantity in period {min(short)}" if short else None


def _income_fault(bid: Bid, conditions: Conditions) -> str | None:
    income, scalable = conditions.minimum_income, conditions.scalable
    if income and scalable:
        return "has a minimum income and is also a scalable order: choose one"
    if income and bid.side == "buy":
        return "is a purchase, which has no income: make it a scalable order"
    terms = income or scalable
    if terms and terms.fixed_cents < 0:
        return "has a negative fixed term"
    stops = any(step.scheduled_stop for step in bid.steps)
    if stops and (scalable or any(step.minimum_kw for step in bid.steps)):
        return "has a scheduled stop, which cannot go with a scalable order or a minimum volume"
    return None


def _block_fault(bid: Bid, conditions: Conditions) -> str | None:
    if conditions.minimum_income or conditions.scalable or conditions.gradient:
        return "is a block, which cannot also have a minimum income, a fixed term or a gradient"
    if any(step.minimum_kw or step.indivisible or step.scheduled_stop for step in bid.steps):
        return (
            "is a block, whose steps cannot have a minimum, be indivisible or be a scheduled stop:"
            " use its minimum acceptance ratio"
        )
    counts = Counter(step.period for step in bid.steps)
    repeated = [period for period, count in counts.items() if count > 1]
    return f"is a block with several steps in period {min(repeated)}" if repeated else None


def _parent_fault(bid: Bid, block: Block, blocks: dict[tuple[str, str], list[Block]]) -> str | None:
    seen = {bid.name}
    while block.parent:
        parents = blocks.get((bid.unit, block.parent), [])
        if not parents:
            return f"descends from {block.parent!r}, but the unit has no block of that name"
        if len(parents) > 1:
            return f"descends from {block.parent!r}, but the unit has several blocks of that name"
        if block.parent in seen:
            return f"descends from {block.parent!r}, which descends from itself"
        seen.add(block.parent)
        block = parents[0]
    return None
