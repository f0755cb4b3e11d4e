"""Energy and reserve cleared together, so that each unit's capacity goes where it is worth most."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..book import ONE_ZONE, Book, Ints
from ..clearing import NO_QUOTE, Clearing, LinkFlow, Rules, ZonePrice
from ..reserve import check_offers, reserve_prices
from ..settlement import Trades, settle
from ..shares import tied_shares
from .dispatch import optimum, share_ties, whole_kilowatts
from .model import ENERGY, Direction, Model
from .prices import Quotes, quotes


class Reserve(NamedTuple):
    """The offers for one reserve, in cents a MW and hour, and its requirement by period."""

    book: Book
    requirement_kw: Mapping[int, int]
    direction: Direction = "up"


class Room(NamedTuple):
    """How far a unit can rise above, and fall below, what it has already committed."""

    headroom_kw: int
    footroom_kw: int = 0


def clear_jointly(
    energy: Book,
    reserves: Sequence[tuple[Book, Mapping[int, int], Direction]],
    room: Mapping[tuple[str, int], tuple[int, int]],
    rules: Rules | None = None,
    inelastic: bool = False,
) -> tuple[Clearing, list[tuple[Clearing, Trades]]]:
    """Clear energy and every `Reserve` at once, within each unit's `Room` by unit and period.

    A unit's net sale plus its upward reserve fits in its headroom. Its downward reserve fits in
    its footroom plus its net sale. Without a room, only its bids limit it. In a shortage inelastic
    demand is met first, then the reserves in their order, then purchases that state a price.
    """
    rules, wanted = rules or Rules(), [Reserve(*reserve) for reserve in reserves]
    _check(energy, wanted)
    books = [energy, *(reserve.book for reserve in wanted)]
    accepted = [np.zeros(len(book.bid), np.int64) for book in books]
    prices: list[list[ZonePrice]] = [[] for _ in books]
    flows: list[LinkFlow] = []
    rooms: dict[int, dict[str, tuple[int, int]]] = {}
    for (unit, period), limits in room.items():
        rooms.setdefault(period, {})[unit] = limits
    energy_periods = set(energy.period.tolist())
    for period in sorted(energy_periods.union(*(reserve.requirement_kw for reserve in wanted))):
        live = [
            (book, np.flatnonzero((book.period == period) & (book.power_kw > 0))) for book in books
        ]
        needs: list[tuple[int, Direction]] = [
            (reserve.requirement_kw.get(period, 0), reserve.direction) for reserve in wanted
        ]
        links = [link for link in rules.links if link.period == period]
        model = Model(live, needs, rooms.get(period, {}), links, rules, inelastic)
        power, found = _solve(model, period, rules)
        _write_awards(model, power, books, accepted, rules)
        forward_kw, backward_kw = power[model.flow_columns].reshape(-1, 2).T
        flows += map(LinkFlow, model.links, (forward_kw - backward_kw).tolist())
        if period in energy_periods:
            prices[ENERGY] += _energy_prices(model, found, *live[ENERGY], accepted[ENERGY], period)
        for market, (book, requirement_kw, _) in enumerate(wanted, 1):
            if period in requirement_kw:
                quote, rows = found.get((market, ONE_ZONE), NO_QUOTE), live[market][1]
                need_kw = requirement_kw[period]
                prices[market] += reserve_prices(
                    book, accepted[market], rows, period, quote, need_kw
                )
    held = []
    for market, reserve in enumerate(wanted, 1):
        clearing = Clearing(accepted[market], tuple(prices[market]))
        held.append((clearing, settle(reserve.book, clearing, rules.period_minutes)))
    return Clearing(accepted[ENERGY], tuple(prices[ENERGY]), tuple(flows)), held


def _check(energy: Book, reserves: Sequence[Reserve]) -> None:
    if not energy.is_simple:
        raise ValueError("energy bids with conditions or minimums cannot be cleared with reserve")
    for book, requirement_kw, direction in reserves:
        check_offers(book, requirement_kw)
        if direction not in ("up", "down"):
            raise ValueError(f"a reserve's direction is 'up' or 'down', not {direction!r}")


def _solve(model: Model, period: int, rules: Rules) -> tuple[Ints, Quotes]:
    if not model.lots:
        return np.zeros_like(model.upper), {}
    best = optimum(model)
    power = whole_kilowatts(model, best)
    share_ties(model, power, rules.ties)
    return power, quotes(model, best, period, rules)


def _write_awards(
    model: Model, power: Ints, books: Sequence[Book], accepted: Sequence[Ints], rules: Rules
) -> None:
    """Share each lot's power among its steps."""
    for (lot, rows), total_kw in zip(model.lots.items(), power.tolist(), strict=False):
        book = books[lot.market]
        shares = total_kw
        if len(rows) > 1:
            shares = tied_shares(total_kw, book.power_kw[rows], book.rank[rows], rules.ties)
        accepted[lot.market][rows] = shares


def _energy_prices(
    model: Model, found: Quotes, book: Book, rows: Ints, accepted: Ints, period: int
) -> Iterator[ZonePrice]:
    linked = {zone for link in model.links for zone in (link.source, link.target)}
    for zone in sorted(linked.union(book.zones)):
        here = rows[book.zone[rows] == book.zones.index(zone)] if zone in book.zones else rows[:0]
        sales, purchases = here[book.sells[here]], here[~book.sells[here]]
        sold_kw, bought_kw = int(accepted[sales].sum()), int(accepted[purchases].sum())
        shortfall_kw = int(book.power_kw[purchases].sum()) - bought_kw if model.inelastic else 0
        quote = found.get((ENERGY, model.node(ENERGY, zone)), NO_QUOTE)
        yield ZonePrice(period, zone, *quote, sold_kw, bought_kw, shortfall_kw)
