"""Removing overloads at least cost, with shedding and curtailment as last resorts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...ontology.bids import Step
from ..book import Floats, Ints
from ..settlement import value_cents
from ..shares import largest_remainder
from .dispatch import ROUNDING_KW, Dispatch, Lots
from .network import GridError, LineFlow, Network

_OFFER, _SHED, _CURTAIL = range(3)


class Unit(NamedTuple):
    """A unit's net position by period, sales positive, and its priced room to move from there.

    It is paid its price to go up, and pays its price back to go down. Load that is shed is paid
    `lost_load_cents` a MWh; generation that is curtailed neither pays nor is paid.
    """

    name: str
    bus: str
    position_kw: Mapping[int, int]
    up: Sequence[Step] = ()
    down: Sequence[Step] = ()
    lost_load_cents: int = 300_000


class Move(NamedTuple):
    """A change in a unit's position and what it is paid. The last two are the forced part."""

    period: int
    unit: str
    change_kw: int
    cost_cents: int
    shed_kw: int = 0
    curtailed_kw: int = 0


class IslandImbalance(NamedTuple):
    """Power that an island had sold to other islands (bought, if negative), with no line for it."""

    period: int
    buses: tuple[str, ...]
    surplus_kw: int


class Redispatch(NamedTuple):
    """The moves, the final flows, and the overloads and island imbalances that called for moves."""

    moves: tuple[Move, ...]
    flows: tuple[LineFlow, ...]
    overloads: tuple[LineFlow, ...]
    imbalances: tuple[IslandImbalance, ...]


class _Room(NamedTuple):
    unit: int
    sign: int
    kind: int
    price_cents: int
    power_kw: int


def redispatch(network: Network, units: Iterable[Unit], period_minutes: int = 60) -> Redispatch:
    """Check each period's positions, and move units where the grid cannot carry them.

    A period's changes sum to zero: if its positions do not, that imbalance stays.

    >>> from lonja.ontology.grid import Grid, Line
    >>> network = Network(Grid((Line("link", "north", "south", 0.1, limit_kw=6000),)))
    >>> wind = Unit("wind", "north", {1: 10_000}, down=[Step(1, 500, 10_000)])
    >>> gas = Unit("gas", "south", {}, up=[Step(1, 6000, 10_000)])
    >>> town = Unit("town", "south", {1: -10_000})
    >>> [move[1:4] for move in redispatch(network, [wind, gas, town]).moves]
    [('gas', 4000, 24000), ('wind', -4000, -2000)]
    """
    units = sorted(units, key=lambda unit: unit.name)
    if len({unit.name for unit in units}) < len(units):
        raise GridError("each unit needs a name of its own")
    buses = np.array([network.number(unit.bus, unit.name) for unit in units], np.int64)
    offers = _offers(units)
    moves, flows, overloads, imbalances = [], [], [], []
    for period in sorted({period for unit in units for period in unit.position_kw}):
        positions = np.array([unit.position_kw.get(period, 0) for unit in units], np.int64)
        injections = np.bincount(buses, positions, len(network.buses)).astype(np.int64)
        surplus = network.surplus(injections).astype(np.int64)
        total = int(surplus.sum())
        unmatched = largest_remainder(total, np.maximum(surplus * np.sign(total), 0))
        stranded = surplus - unmatched
        imbalances += [
            IslandImbalance(period, network.islands[island], int(stranded[island]))
            for island in np.flatnonzero(stranded)
        ]
        checked = network.labelled(period, network.carried(network.matched(injections)))
        overloaded = [flow for flow in checked if flow.overloaded]
        if overloaded or stranded.any():
            rooms = [*offers[period], *_last_resorts(units, positions, offers[period])]
            before = network.carried(network.matched(injections, unmatched))
            changes, after = _relieve(network, buses, rooms, before, -stranded)
            for unit in np.flatnonzero(changes).tolist():
                own = [room for room in rooms if room.unit == unit]
                moves.append(
                    _move(period, units[unit].name, int(changes[unit]), own, period_minutes)
                )
            checked = network.labelled(period, after)
        overloads += overloaded
        flows += checked
    return Redispatch(tuple(moves), tuple(flows), tuple(overloads), tuple(imbalances))


def _offers(units: Sequence[Unit]) -> dict[int, list[_Room]]:
    offers = defaultdict(list)
    for number, unit in enumerate(units):
        for sign, steps in ((1, unit.up), (-1, unit.down)):
            for step in steps:
                room = _Room(number, sign, _OFFER, step.price_cents, step.power_kw)
                offers[step.period].append(room)
    return offers


def _last_resorts(units: Sequence[Unit], positions: Ints, offers: list[_Room]) -> Iterator[_Room]:
    """The way from each position to zero that the unit's own offers do not cover."""
    uncovered, sides = np.abs(positions).tolist(), np.sign(positions).tolist()
    for offer in offers:
        if offer.sign == -sides[offer.unit]:
            uncovered[offer.unit] -= offer.power_kw
    for number, power_kw in enumerate(uncovered):
        if power_kw > 0 and sides[number] < 0:
            yield _Room(number, 1, _SHED, units[number].lost_load_cents, power_kw)
        elif power_kw > 0:
            yield _Room(number, -1, _CURTAIL, 0, power_kw)


def _relieve(
    network: Network, buses: Ints, rooms: list[_Room], before_kw: Floats, needed_kw: Ints
) -> tuple[Ints, Floats]:
    """Each unit's change, and the flows that result."""
    if not rooms:
        return np.zeros(len(buses), np.int64), before_kw
    unit, sign, kind, price, power = np.array(rooms, np.int64).T
    lots = Lots(power, buses[unit], sign, kind, price)
    kind, price = lots.keys
    cheapest = [lots.sign * price, np.ones(len(price))]
    forced = [kind == _SHED, kind == _CURTAIL, *cheapest]
    # With every unit at zero only phase shifters' loop flows remain, so the last try cannot fail.
    reachable_kw = np.maximum(network.limits_kw, np.abs(network.loop_flows_kw) + ROUNDING_KW)
    for objectives, room_kw, limits_kw in (
        (cheapest, lots.room_kw * (kind == _OFFER), network.limits_kw),
        (forced, lots.room_kw, network.limits_kw),
        (forced, lots.room_kw, reachable_kw),
    ):
        dispatch = Dispatch(network, lots, before_kw, limits_kw, needed_kw)
        taken = dispatch.best(objectives, room_kw)
        if taken is not None:
            whole = dispatch.whole(taken)
            changes = np.bincount(unit, sign * lots.share(whole, unit), len(buses))
            return changes.astype(np.int64), dispatch.flows(whole)
    raise GridError("the solver found no redispatch; look for extreme reactances in the grid")


def _move(period: int, name: str, change_kw: int, rooms: list[_Room], minutes: int) -> Move:
    """Price a unit's net change along its own merit order, offers before force."""
    sign = 1 if change_kw > 0 else -1
    left, worth, used = abs(change_kw), 0, [0, 0, 0]
    for room in sorted(rooms, key=lambda room: (room.kind, sign * room.price_cents)):
        if room.sign == sign:
            part = min(left, room.power_kw)
            left -= part
            worth += part * room.price_cents
            used[room.kind] += part
    cost = sign * value_cents(worth, 1, minutes)
    return Move(period, name, change_kw, cost, used[_SHED], used[_CURTAIL])
