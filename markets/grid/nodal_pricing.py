"""A pool that clears within the lines' limits and has a price at every bus."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from ..book import Book, Floats, Ints
from ..clearing import NO_QUOTE, Clearing, Rules, ZonePrice
from ..pool import by_period, cross
from .dispatch import NOISE_KW, ROUNDING_KW, Dispatch, Lots
from .network import GridError, Injections, LineFlow, Network
from .programme import Programme


@dataclass(frozen=True, eq=False)
class NodalClearing(Clearing):
    """A clearing whose zones are buses, with the final flows and the prices before rounding."""

    line_flows: tuple[LineFlow, ...] = ()
    unrounded_cents: Mapping[tuple[str, int], float] = field(default_factory=dict)


def nodal(
    book: Book,
    rules: Rules,
    network: Network,
    *,
    inelastic: bool = False,
    base: Injections | None = None,
) -> NodalClearing:
    """Maximise welfare, then volume, on the grid. Each heading's zone is its bus.

    `base` holds earlier markets' positions. A line that they overload may not get worse.
    """
    if not book.is_simple:
        raise GridError(
            "nodal pricing takes simple steps only: remove the conditions, blocks, minimums and "
            "indivisible steps, or clear an ordinary pool and redispatch"
        )
    buses = np.array([network.number(h.zone, h.unit) for h in book.headings], np.int64)[book.bid]
    signs = np.where(book.sells, 1, -1)
    earlier, idle = network.by_period(base or {}), np.zeros(len(network.buses), np.int64)
    pool = cross(book, rules, inelastic=inelastic)
    uniform = {price.period: price for price in pool.prices}
    accepted, prices, flows, unrounded = pool.accepted_kw.copy(), [], [], {}
    for period, rows in by_period(book):
        before = network.carried(network.matched(earlier.get(period, idle)))
        limits = np.maximum(network.limits_kw, np.abs(before))
        added = np.bincount(buses[rows], signs[rows] * accepted[rows], len(idle))
        after = before + network.transfer(added)
        live = rows[book.power_kw[rows] > 0]
        bidding = np.unique(network.island[buses[live]])
        if len(bidding) > 1 or (np.abs(after) > limits + ROUNDING_KW).any():
            asked = book.price_cents[live] * (book.sells[live] | (not inelastic))
            lots = Lots(book.power_kw[live], buses[live], signs[live], asked)
            dispatch = Dispatch(network, lots, before, limits, np.zeros(len(network.islands)))
            taken, exact = _clear(dispatch, inelastic)
            accepted[live] = np.where(
                inelastic & ~book.sells[live],
                lots.share(taken, book.rank[live]),
                lots.share(taken, book.rank[live], rules.ties),
            )
            after = dispatch.flows(taken)
            quotes = [NO_QUOTE if p is None else (round(p), round(p), round(p)) for p in exact]
        else:
            one = uniform[period]
            quote = one.price_cents, one.low_cents, one.high_cents
            quotes = [quote if here else NO_QUOTE for here in np.isin(network.island, bidding)]
            exact = [price for price, _, _ in quotes]
        volumes = _volumes(book, rows, buses, accepted, len(idle), inelastic)
        for bus, price, interval, volume in zip(network.buses, exact, quotes, volumes, strict=True):
            prices.append(ZonePrice(period, bus, *interval, *volume))
            if price is not None:
                unrounded[bus, period] = price
        flows += network.labelled(period, after)
    return NodalClearing(
        accepted, tuple(prices), line_flows=tuple(flows), unrounded_cents=unrounded
    )


def _volumes(
    book: Book, rows: Ints, buses: Ints, accepted: Ints, count: int, inelastic: bool
) -> Iterator[tuple[int, int, int]]:
    """What each bus sold, bought and went short of."""
    sells, taken = book.sells[rows], accepted[rows]
    short = (book.power_kw[rows] - taken) * (inelastic & ~sells)
    sold, bought, shortfall = (
        np.bincount(buses[rows], power, count).astype(np.int64).tolist()
        for power in (taken * sells, taken * ~sells, short)
    )
    return zip(sold, bought, shortfall, strict=True)


def _clear(dispatch: Dispatch, inelastic: bool) -> tuple[Ints, list[float | None]]:
    """The power taken from each lot, and each bus's price. An island with no trade has none."""
    lots, island = dispatch.lots, dispatch.network.island
    cost, volume = lots.sign * lots.keys[0], np.minimum(lots.sign, 0)
    taken = dispatch.best([volume, cost] if inelastic else [cost, volume], lots.room_kw)
    prices = None if taken is None else _lowest_prices(dispatch, taken, inelastic)
    if taken is None or prices is None:
        raise GridError("the solver found no nodal prices; look for extreme reactances in the grid")
    whole = dispatch.whole(taken)
    trading = np.isin(island, island[lots.bus[whole > 0]])
    return whole, [
        p if trades else None for p, trades in zip(prices.tolist(), trading, strict=True)
    ]


def _lowest_prices(dispatch: Dispatch, taken_kw: Floats, inelastic: bool) -> Floats | None:
    """Of the prices at which every step is content, those lowest at the buses that sell.

    A bus's price is its island's, less the value of the room that it takes on each full line.
    The solver's own duals would do only where they are unique.
    """
    network, lots, flows = dispatch.network, dispatch.lots, dispatch.flows(taken_kw)
    forward = np.flatnonzero(flows > dispatch.limits_kw - NOISE_KW)
    backward = np.flatnonzero(-flows > dispatch.limits_kw - NOISE_KW)
    islands = network.island == np.arange(len(network.islands))[:, None]
    terms = np.vstack([islands, -network.shift_factors(forward), network.shift_factors(backward)]).T
    sells, price = lots.sign > 0, lots.keys[0]
    some, spare = taken_kw > NOISE_KW, taken_kw < lots.room_kw - NOISE_KW
    # The last variable is how far a step may be from content. It takes up the solver's rounding,
    # which on a large grid would leave no prices at all.
    variables = np.arange(terms.shape[1] + 1)
    programme = Programme(
        np.where(variables < len(islands), -np.inf, 0), np.full(len(variables), np.inf)
    )
    for sign, bound in ((1, np.where(sells, some, spare)), (-1, np.where(sells, spare, some))):
        bound &= sells | (not inelastic)
        rows = np.column_stack([sign * terms[lots.bus[bound]], np.ones(bound.sum())])
        programme.require(rows, sign * price[bound], np.full(len(rows), np.inf))
    at_sellers = np.append(terms[np.unique(lots.bus[sells & some])].sum(axis=0), 0)
    values = None
    for costs in (variables == variables[-1], at_sellers, variables >= len(islands)):
        better = programme.minimise(costs)
        if better is None:
            break
        values = better
        programme.keep_optimal()
    return None if values is None else terms @ values[:-1]
