"""A dispatch and its price areas, told by zone and link."""

import numpy as np

from ..book import Book, Bools, Ints
from ..clearing import NO_QUOTE, LinkFlow, ZonePrice
from .areas import Pricing
from .dispatch import Dispatch
from .network import Network


def zone_prices(
    book: Book, network: Network, accepted_kw: Ints, pricing: Pricing, priced: Bools
) -> tuple[ZonePrice, ...]:
    """A price for each period and zone. What steps that are not `priced` lack is the shortfall."""
    zones = len(network.zones)
    zone = np.array([network.zones.index(name) for name in book.zones], np.int64)[book.zone]
    cell, cells = book.period * zones + zone, (max(network.periods, default=0) + 1) * zones
    powers = (
        accepted_kw * book.sells,
        accepted_kw * ~book.sells,
        (book.power_kw - accepted_kw) * ~priced,
    )
    totals = np.array([np.bincount(cell, power, cells) for power in powers], np.int64).T.tolist()
    quotes = {
        (area.period, node): (price, min(area.low, price), max(area.high, price))
        for area, price in zip(pricing.areas, pricing.price_cents.tolist(), strict=True)
        for node in area.nodes
    }
    return tuple(
        ZonePrice(
            period,
            name,
            *quotes.get((period, network.node_of[name]), NO_QUOTE),
            *totals[period * zones + place],
        )
        for period in network.periods
        for place, name in enumerate(network.zones)
    )


def link_flows(network: Network, dispatch: Dispatch) -> tuple[LinkFlow, ...]:
    """The flow on each link, in the periods that have steps."""
    return tuple(
        LinkFlow(link, flow)
        for period, links in network.links.items()
        for link, flow in zip(links, dispatch.flows_kw[period], strict=True)
    )
