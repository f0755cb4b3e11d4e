"""The order of a day's markets, and the orders that cannot be run."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from ..ontology.sessions import Market
from .market_settings import MarketSettings

# These are items of a statement or of Main's agenda, so no market may have their names.
_TAKEN = ("redispatch", "reserve-cost", "imbalance", "statements")


def in_order(entries: Sequence[MarketSettings]) -> list[tuple[int, Market]]:
    """Each market with the index of its entry. Markets at one gate get one order and one gate."""
    gates: list[list[tuple[int, Market]]] = []
    for index, entry in enumerate(entries):
        for market in entry.markets():
            if market.gate == "own" or not gates:
                gates.append([])
            gates[-1].append((index, market))
    return [
        (index, replace(market, order=order, gate=_gate_of(market, gate)))
        for order, gate in enumerate(gates)
        for index, market in gate
    ]


def _gate_of(market: Market, gate: list[tuple[int, Market]]) -> str:
    return gate[-1][1].gate if market.gate == "own" else market.gate


def faults_in_sequence(markets: list[tuple[int, Market]]) -> Iterator[tuple[int, str]]:
    """What is wrong with the sequence, by the index of the entry at fault."""
    names = set[str](_TAKEN)
    for place, (index, market) in enumerate(markets):
        if market.name.casefold() in names:
            yield index, f"the name {market.name!r} is taken; give this market a `name` of its own"
        names.add(market.name.casefold())
        if market.kind == "balancing" and place < len(markets) - 1:
            yield index, "balancing takes place at delivery, so it must be the last market"
        if market.gate != "own":
            together = [other for _, other in markets if other.order == market.order]
            if reason := _fault_in_gate(market, together):
                yield index, reason


def _fault_in_gate(market: Market, together: list[Market]) -> str | None:
    kinds = [other.kind for other in together]
    if len(together) == 1:
        return "there is no market before this one to share a gate with"
    if market.kind not in ("day-ahead", "reserve") or kinds.count("day-ahead") > 1:
        return "only reserve markets and one day-ahead market can share a gate"
    if len({other.gate for other in together}) > 1:
        return "the markets at one gate are either all `same` or all `co-optimised`"
    if market.gate != "co-optimised":
        return None
    if "day-ahead" not in kinds:
        return "reserve is co-optimised with a day-ahead market; list that next to it"
    if market.pool not in ("symmetric", "asymmetric"):
        return "only a symmetric or asymmetric pool can be co-optimised"
    if market.pricing != "uniform" or market.product_hours or market.minimum_award_kw:
        return "co-optimised reserve has a uniform price, no minimum award and no longer products"
    return None
