"""Exact market splitting, once each step's least and greatest power are known.

Giving up a purchase frees power just as making a sale does, so a period is one merit order of
both. All zones are cleared on it together. If the links cannot carry the result, the zones behind
the full links are split off, and each part is cleared again.
"""

from typing import NamedTuple

import numpy as np

from ...ontology.concept import MAX_PRICE_CENTS
from ..book import Book, Bools, Ints
from ..clearing import Rules
from ..shares import largest_remainder
from .network import Network, route
from .orders import Order

_ANY_PRICE = 2**40 + MAX_PRICE_CENTS


class Bounds(NamedTuple):
    """The least and the most that each step of the book may trade."""

    floor_kw: Ints
    cap_kw: Ints


class Dispatch(NamedTuple):
    """Each step's accepted power, and by period the flow on each of the network's edges."""

    accepted_kw: Ints
    flows_kw: dict[int, list[int]]


class MeritOrder:
    """A book's steps, sorted once and then cleared under any bounds.

    An order's step has a second piece, its floor, which goes before every price. Floors that the
    market cannot take are cut, so a dispatch always balances.
    """

    def __init__(
        self, book: Book, rules: Rules, network: Network, orders: list[Order], inelastic: bool
    ) -> None:
        self.network, self.steps = network, len(book.bid)
        urgency, place = np.zeros((2, self.steps), np.int64)
        for number, order in enumerate(orders, 1):
            block = order.conditions.block
            # Floors that were rounded from the solver's fractions give way before exact ones.
            rounded = order.conditions.gradient or (block and block.minimum_permille < 1000)
            urgency[order.rows], place[order.rows] = 2 if rounded else 3, number
        tied = np.flatnonzero(urgency)
        price = np.where(book.sells | (not inelastic), book.price_cents, _ANY_PRICE)
        price = np.concatenate((price, (np.where(book.sells, -1, 1) * urgency)[tied] * _ANY_PRICE))
        row = np.concatenate((np.arange(self.steps), tied))
        sells = book.sells[row]
        # At one price, selling goes before giving up a purchase, which maximises the volume.
        merit = 2 * price + ~sells
        queued = (rules.ties == "first-come") & (sells | (not inelastic))
        turn = np.where(queued, np.where(sells, row, -row), place[row])
        by_merit = np.lexsort((turn, merit, book.period[row]))
        self.row, self.merit, self.sells = row[by_merit], merit[by_merit], sells[by_merit]
        self.queued, self.is_floor = queued[by_merit], by_merit >= self.steps
        self.node, self.rank = network.node[self.row], book.rank[self.row]
        self.starts = [*book.period[self.row].searchsorted(network.periods).tolist(), len(row)]

    def clear(self, bounds: Bounds) -> Dispatch:
        """The dispatch of greatest welfare, then volume, within the bounds and the links."""
        floor = bounds.floor_kw[self.row]
        size = np.where(self.is_floor, floor, bounds.cap_kw[self.row] - floor)
        taken = np.zeros_like(size)
        flows = {
            period: self._split(period, first + np.flatnonzero(size[first:last]), size, taken)
            for period, first, last in zip(
                self.network.periods, self.starts, self.starts[1:], strict=False
            )
        }
        return Dispatch(np.bincount(self.row, taken, self.steps).astype(np.int64), flows)

    def _split(self, period: int, pieces: Ints, size: Ints, taken: Ints) -> list[int]:
        """Clear one period into `taken`, and return its flows."""
        edges, nodes = self.network.edges[period], self.network.size
        flows, committed = [0] * len(edges), [0] * nodes
        regions = [(set(range(nodes)), pieces)]
        while regions:
            region, pieces = regions.pop()
            sells, node = self.sells[pieces], self.node[pieces]
            power = self._cross(pieces, sells, size[pieces], sum(committed[n] for n in region))
            taken[pieces] = power
            if len(region) == 1:
                continue
            net = np.bincount(node, np.where(sells, power, -power), nodes)
            routed, stranded = route({n: int(net[n]) - committed[n] for n in sorted(region)}, edges)
            for place, (source, target, forward_kw, backward_kw) in enumerate(edges):
                if source not in region or target not in region:
                    continue
                flows[place] = routed[place]
                if (source in stranded) != (target in stranded):
                    flows[place] = forward_kw if source in stranded else -backward_kw
                    committed[source] += flows[place]
                    committed[target] -= flows[place]
            if stranded:
                behind = np.array([n in stranded for n in range(nodes)])[node]
                regions += [(stranded, pieces[behind]), (region - stranded, pieces[~behind])]
        return flows

    def _cross(self, pieces: Ints, sells: Bools, size: Ints, export_kw: int) -> Ints:
        """The accepted power of pieces that form one market with a given net export."""
        needed = int(size[~sells].sum()) + export_kw
        reach = np.cumsum(size)
        freed = np.clip(needed - (reach - size), 0, size)
        accepted = np.where(sells, freed, size - freed)
        margin = int(reach.searchsorted(needed))
        if margin < len(pieces) and not self.queued[pieces[margin]]:
            merit = self.merit[pieces]
            tied = slice(*merit.searchsorted([merit[margin], merit[margin] + 1]))
            shared = int(accepted[tied].sum())
            accepted[tied] = largest_remainder(shared, size[tied], self.rank[pieces[tied]])
        return accepted
