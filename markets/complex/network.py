"""The zones of a market and the links between them, period by period."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..book import Book
from ..clearing import Link, Rules


class Edge(NamedTuple):
    """A link between two nodes."""

    source: int
    target: int
    forward_kw: int
    backward_kw: int


class Network:
    """Zones as numbered nodes. Without links, every zone is node 0."""

    def __init__(self, book: Book, rules: Rules) -> None:
        ends = {zone for link in rules.links for zone in (link.source, link.target)}
        self.zones = sorted({*book.zones, *ends})
        self.node_of = {zone: place if ends else 0 for place, zone in enumerate(self.zones)}
        self.size = len(self.zones) if ends else 1
        self.node = np.array([self.node_of[zone] for zone in book.zones], np.int64)[book.zone]
        self.periods: list[int] = np.flatnonzero(np.bincount(book.period)).tolist()
        self.links: dict[int, list[Link]] = {period: [] for period in self.periods}
        for link in sorted(rules.links):
            if link.period in self.links:
                self.links[link.period].append(link)
        self.edges = {
            period: [self._edge(link) for link in links] for period, links in self.links.items()
        }

    def _edge(self, link: Link) -> Edge:
        # An earlier market may have overloaded the link: that leaves no room, and forces no flow.
        limits = max(link.forward_kw, 0), max(link.backward_kw, 0)
        return Edge(self.node_of[link.source], self.node_of[link.target], *limits)


def route(exports_kw: Mapping[int, int], edges: Sequence[Edge]) -> tuple[list[int], set[int]]:
    """Carry the nodes' net exports as far as the edges among them allow, by shortest paths.

    Returns each edge's flow, and the nodes that are left with a surplus behind full edges.

    >>> route({0: 8, 1: -8}, [Edge(0, 1, 5, 5)])
    ([5], {0})
    """
    left, flows = dict(exports_kw), [0] * len(edges)
    while True:
        paths: dict[int, list[tuple[int, int, int]]] = {n: [] for n in left if left[n] > 0}
        queue = deque((node, node) for node in paths)
        while queue and left[queue[0][1]] >= 0:
            start, node = queue.popleft()
            for neighbour, hop in _hops(node, edges, flows):
                if neighbour in left and neighbour not in paths:
                    paths[neighbour] = [*paths[node], hop]
                    queue.append((start, neighbour))
        if not queue:
            return flows, set(paths)
        start, end = queue[0]
        carried = min(left[start], -left[end], *(room for _, _, room in paths[end]))
        for place, direction, _ in paths[end]:
            flows[place] += direction * carried
        left[start] -= carried
        left[end] += carried


def _hops(
    node: int, edges: Sequence[Edge], flows: Sequence[int]
) -> Iterator[tuple[int, tuple[int, int, int]]]:
    """Each neighbour that can take more, with the edge's place, the direction and the room."""
    for place, (edge, flow) in enumerate(zip(edges, flows, strict=True)):
        if edge.source == node and flow < edge.forward_kw:
            yield edge.target, (place, 1, edge.forward_kw - flow)
        if edge.target == node and -flow < edge.backward_kw:
            yield edge.source, (place, -1, edge.backward_kw + flow)
