"""Price areas: the zones that share a price, and the interval in which that price may lie."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..book import Book, Bools, Ints
from ..clearing import Rules
from .dispatch import Bounds, Dispatch
from .network import Edge, Network

OPEN = 2**40


class Area(NamedTuple):
    """Nodes that trade at one price in a period.

    Every divisible step is content with any price from `least` to `most`, which are -OPEN and OPEN
    where no step bounds them. `low` and `high` are the same interval, closed for reporting.
    """

    period: int
    nodes: list[int]
    least: int
    most: int
    low: int
    high: int


class Pricing(NamedTuple):
    """The areas that trade, each one's price, and each step's area, or -1 if nothing trades."""

    areas: list[Area]
    price_cents: Ints
    area: Ints


def price_areas(
    book: Book, rules: Rules, network: Network, bounds: Bounds, dispatch: Dispatch, priced: Bools
) -> Pricing:
    """Find the areas of a dispatch, and pick their prices. Only `priced` steps have a say."""
    accepted, sells = dispatch.accepted_kw, book.sells
    cell = book.period * network.size + network.node
    shape = (max(network.periods, default=0) + 1, network.size)

    def dearest(steps: Bools, sign: int = 1) -> list[list[int]]:
        best = np.full(shape, -OPEN)
        np.maximum.at(best.reshape(-1), cell[steps], sign * book.price_cents[steps])
        return (sign * best).tolist()

    # Power that is forced by a minimum, a block or a gradient says nothing about the price.
    could_fall, could_rise = accepted > bounds.floor_kw, accepted < bounds.cap_kw
    least = dearest(priced & ((sells & could_fall) | (~sells & could_rise)))
    most = dearest(priced & ((sells & could_rise) | (~sells & could_fall)), -1)
    sale = dearest(sells & (accepted > 0))
    traded = np.bincount(cell, accepted, shape[0] * shape[1]).reshape(shape) > 0

    areas: list[Area] = []
    area = np.full(shape, -1)
    for period in network.periods:
        lows, highs = least[period], most[period]
        for nodes in _couple(lows, highs, network.edges[period], dispatch.flows_kw[period]):
            if traded[period, nodes].any():
                low, high = lows[nodes[0]], highs[nodes[0]]
                closed = _close(low, high, max(sale[period][node] for node in nodes))
                area[period, nodes] = len(areas)
                areas.append(Area(period, nodes, low, high, *closed))
    prices = [rules.pick_price(one.period, one.low, one.high) for one in areas]
    return Pricing(areas, np.array(prices, np.int64), area.reshape(-1)[cell])


def _close(low: int, high: int, dearest_sale: int) -> tuple[int, int]:
    """An interval with no bottom starts at the dearest sale. One with no top is a single price."""
    if low == -OPEN:
        low = high if dearest_sale == -OPEN else min(high, dearest_sale)
    return low, low if high == OPEN else high


def _couple(
    lows: list[int], highs: list[int], edges: Sequence[Edge], flows: Sequence[int]
) -> list[list[int]]:
    """Group the nodes that share a price, narrowing their intervals in place.

    A node cannot be cheaper than one to which it could send more. Across a full link the market
    splits only if it must: where the two intervals overlap, both sides take the overlap.
    """
    no_cheaper: list[tuple[int, int]] = []
    for (source, target, forward_kw, backward_kw), flow in zip(edges, flows, strict=True):
        if flow < forward_kw:
            no_cheaper.append((source, target))
        if -flow < backward_kw:
            no_cheaper.append((target, source))
    _narrow(lows, highs, no_cheaper)
    label = list(range(len(lows)))
    for one, other in list(no_cheaper):
        overlap = max(lows[one], lows[other]) <= min(highs[one], highs[other])
        if overlap and label[one] != label[other]:
            label = [label[one] if mark == label[other] else mark for mark in label]
            no_cheaper.append((other, one))
            _narrow(lows, highs, no_cheaper)
    return [[n for n, mark in enumerate(label) if mark == area] for area in sorted(set(label))]


def _narrow(lows: list[int], highs: list[int], no_cheaper: list[tuple[int, int]]) -> None:
    moved = True
    while moved:
        moved = False
        for dear, cheap in no_cheaper:
            if lows[dear] < lows[cheap] or highs[cheap] > highs[dear]:
                lows[dear] = max(lows[dear], lows[cheap])
                highs[cheap] = min(highs[cheap], highs[dear])
                moved = True
