"""Clustering real units into players: by side, zone and kind, and then by competitiveness."""

import heapq
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from ...ontology.concept import Side
from ..day import FRANCE
from .register import OTHER, Bidder, Register
from .standings import Standings

By = Literal["technology", "owner", "price"]

# A kind with less of its side's energy gets no player of its own.
_LEAST_SHARE = 0.005
# While it can be helped, a player stands for at least this many units.
_LEAST_MEMBERS = 3
# What a split gains by size alone, so that a large group of like units is split too.
_SIZE_GAIN = 0.05
_PLURALS = {"sell": "sellers", "buy": "buyers"}
_LONGEST_LABEL = 80


class Group(NamedTuple):
    """A unit of the scenario, its player, and the real bidders that it stands for."""

    player: str
    unit: str
    members: tuple[Bidder, ...]


_Kinds = dict[tuple[str, str], list[Bidder]]


def one_each(standings: Standings) -> list[Group]:
    """Every real unit as a player, named by its code, and by its zone too if that changes."""
    units: dict[tuple[str, str], list[Bidder]] = {}
    for bidder in standings:
        units.setdefault((bidder.code, bidder.zone), []).append(bidder)
    zones = Counter(code for code, _ in units)
    return [
        Group(code, code if zones[code] == 1 else f"{code} {zone}", tuple(members))
        for (code, zone), members in units.items()
    ]


def clustered(standings: Standings, register: Register, players: int, by: By) -> list[Group]:
    """Groups for this many players. Half sell, unless one side has too few units for that."""
    sellers, buyers = ([each for each in standings if each.side == side] for side in _PLURALS)
    buying = min(len(buyers), max(players // 2, players - len(sellers)))
    labels = {
        bidder: {"technology": entry.technology, "owner": entry.owner, "price": ""}[by] or OTHER
        for bidder, entry in register.items()
    }
    return [
        *_side("sell", sellers, players - buying, standings, labels, by),
        *_side("buy", buyers, buying, standings, labels, by),
    ]


def _side(
    side: Side,
    bidders: list[Bidder],
    players: int,
    standings: Standings,
    labels: Mapping[Bidder, str],
    by: By,
) -> list[Group]:
    name = "Imports from France" if side == "sell" else "Exports to France"
    groups = [Group(name, name, (each,)) for each in bidders if each.code == FRANCE]
    kinds: _Kinds = {}
    for bidder in bidders:
        if bidder.code != FRANCE:
            kinds.setdefault((bidder.zone, labels[bidder][:_LONGEST_LABEL]), []).append(bidder)
    room = players - len(groups)
    _pool_small_kinds(kinds, room, standings, _LEAST_MEMBERS if by == "technology" else 1)
    for (zone, label), parts in _split(kinds, room, standings).items():
        if label == OTHER and sum(zone == there for there, _ in kinds) == 1:
            label = _PLURALS[side]
        elif label == OTHER or by == "owner":
            label = f"{label} {_PLURALS[side]}"
        for number, members in enumerate(parts, 1):
            name = f"{zone} {label}" + (f" {number}" if len(parts) > 1 else "")
            groups.append(Group(name, name, tuple(members)))
    # With too few players for one in each zone, a player has several units.
    if spare := len(groups) - players:
        shared = _PLURALS[side].capitalize()
        groups[: spare + 1] = [group._replace(player=shared) for group in groups[: spare + 1]]
    return groups


def _pool_small_kinds(kinds: _Kinds, room: int, standings: Standings, least_members: int) -> None:
    """Move the smallest kinds to their zone's `other`, until the rest fit in the room."""
    energy = {key: sum(standings[each].offered_mwh for each in own) for key, own in kinds.items()}
    least = _LEAST_SHARE * sum(energy.values())
    for zone, label in sorted(energy, key=lambda key: (energy[key], key)):
        if label != OTHER and (len(kinds) > room or energy[zone, label] < least):
            kinds.setdefault((zone, OTHER), []).extend(kinds.pop((zone, label)))
    for zone, label in list(kinds):
        named = [key for key in kinds if key[0] == zone and key[1] != OTHER]
        if label == OTHER and named and len(kinds[zone, label]) < least_members:
            left_over = sum(standings[each].offered_mwh for each in kinds[zone, label])
            if left_over < least:
                kinds[max(named, key=energy.__getitem__)] += kinds.pop((zone, label))


def _split(
    kinds: _Kinds, room: int, standings: Standings
) -> dict[tuple[str, str], list[list[Bidder]]]:
    """Cut in two the group that gains most by it, until there are enough. The keenest is first."""

    def keenest_first(bidder: Bidder) -> tuple[float, Bidder]:
        return -standings[bidder].competitiveness, bidder

    def entry(key: tuple[str, str], members: list[Bidder]) -> tuple:
        return *_best_cut(members, standings), key, members

    heap = sorted(entry(key, sorted(own, key=keenest_first)) for key, own in kinds.items())
    while len(heap) < room:
        _, _, cut, key, members = heapq.heappop(heap)
        heapq.heappush(heap, entry(key, members[:cut]))
        heapq.heappush(heap, entry(key, members[cut:]))
    parts: dict[tuple[str, str], list[list[Bidder]]] = {key: [] for key in sorted(kinds)}
    for *_, key, members in sorted(heap, key=lambda each: keenest_first(each[-1][0])):
        parts[key].append(members)
    return parts


def _best_cut(members: Sequence[Bidder], standings: Standings) -> tuple[int, float, int]:
    """Ward's criterion, in one dimension: minus the parts' least size, minus the gain, the cut."""
    least = min(_LEAST_MEMBERS, len(members) // 2)
    if not least:
        return 0, 0, 0
    energy, keenness = np.array([standings[each] for each in members]).T
    weight, moment = np.cumsum(energy), np.cumsum(energy * keenness)
    cuts = np.arange(least, len(members) - least + 1)
    left, right = weight[cuts - 1], weight[-1] - weight[cuts - 1]
    apart = moment[cuts - 1] / left - (moment[-1] - moment[cuts - 1]) / right
    gain = left * right / weight[-1] * (apart**2 + _SIZE_GAIN)
    return -least, -float(gain.max()), int(cuts[gain.argmax()])
