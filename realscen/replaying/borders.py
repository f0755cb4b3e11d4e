"""A real day's borders: the link with Portugal, and France as a bidder in Spain."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from ...markets.book import Ints
from ...markets.clearing import Link
from ...ontology.bids import Bid, Step
from ..omie.bids import DayBids
from ..omie.entsoe import parse_entsoe_day
from ..omie.exchanges import parse_capacities, parse_totals
from ..omie.files import Kind, MarketFile
from ..omie.finder import Catalogue

# Longer than OMIE's unit codes, so it is no real unit's.
FRANCE = "FR-BORDER"
_PRICE_FLOOR_CENTS, _PRICE_CAP_CENTS = -50_000, 400_000


class Source(StrEnum):
    """What a day's exchanges were taken from."""

    CAPACITIES = "capacities"
    CAPACITIES_AND_FLOW = "capacities and real French flow"
    FLOWS = "real flows"
    NONE = "no exchanges"
    CURVES = "curves"


class Borders(NamedTuple):
    """The links, France's bids and price by period, and the files that they came from."""

    source: Source
    links: tuple[Link, ...]
    bids: tuple[Bid, ...]
    french_cents: dict[int, int]
    files: tuple[MarketFile, ...]


def borders_of(catalogue: Catalogue, bids: DayBids) -> Borders:
    """The borders from capacities if the day has them, else from its real flows."""
    french, files = _french_prices(catalogue, bids)
    references = {} if french is None else dict(enumerate(french.tolist(), 1))
    if file := catalogue.best(Kind.CAPACITIES, bids.day):
        table = parse_capacities(file)
        _check_periods(file, table.period, bids)
        portugal, france = table.border == "PT", table.border == "FR"
        exports, imports = table.export_capacity_kw.clip(0), table.import_capacity_kw.clip(0)
        links = _links(exports[portugal], imports[portugal])
        if french is None:
            source, trade = Source.CAPACITIES_AND_FLOW, _fixed(table.net_export_kw[france], bids)
        else:
            source = Source.CAPACITIES
            trade = _bids(imports[france], french, exports[france], french)
    elif file := catalogue.best(Kind.TOTALS, bids.day):
        totals = parse_totals(file)
        _check_periods(file, totals.period, bids)
        size = np.abs(totals.net_export_kw[totals.zone == "PT"])
        source, links = Source.FLOWS, _links(size, size)
        trade = _fixed(totals.net_export_kw[totals.zone == "MI"], bids)
    else:
        return Borders(Source.NONE, (), (), references, files)
    return Borders(source, links, trade, references, (file, *files))


def _french_prices(
    catalogue: Catalogue, bids: DayBids
) -> tuple[Ints | None, tuple[MarketFile, ...]]:
    for file in catalogue.all(Kind.ENTSOE_PRICES):
        if (prices := parse_entsoe_day(file, bids.day, bids.period_minutes)) is not None:
            return prices, (file,)
    return None, ()


def _check_periods(file: MarketFile, periods: Ints, bids: DayBids) -> None:
    if periods.max() != bids.periods:
        raise file.error(
            f"it has {periods.max()} periods, but the day's bids have {bids.periods}; "
            "use files with periods of one length"
        )


def _links(export_kw: Ints, import_kw: Ints) -> tuple[Link, ...]:
    limits = zip(export_kw.tolist(), import_kw.tolist(), strict=True)
    return tuple(Link("ES", "PT", period, *both) for period, both in enumerate(limits, 1))


def _fixed(export_kw: Ints, bids: DayBids) -> tuple[Bid, ...]:
    """A known exchange is bid at the market's price limits, so that it is taken first."""
    floor = np.full(bids.periods, bids.steps.price_cents.min(initial=_PRICE_FLOOR_CENTS))
    cap = np.full(bids.periods, bids.steps.price_cents.max(initial=_PRICE_CAP_CENTS))
    return _bids(-export_kw, floor, export_kw, cap)


def _bids(sale_kw: Ints, sale_cents: Ints, buy_kw: Ints, buy_cents: Ints) -> tuple[Bid, ...]:
    def steps(prices: Ints, powers: Ints) -> tuple[Step, ...]:
        every = map(Step, range(1, len(prices) + 1), prices.tolist(), powers.tolist())
        return tuple(step for step in every if step.power_kw > 0)

    both = (
        Bid(FRANCE, "sell", steps(sale_cents, sale_kw), "import"),
        Bid(FRANCE, "buy", steps(buy_cents, buy_kw), "export"),
    )
    return tuple(bid for bid in both if bid.steps)
