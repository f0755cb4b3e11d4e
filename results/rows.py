"""The result tables' columns, and the rows that several commands write."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from ..markets.allocation import Charge
from ..markets.clearing import ZonePrice
from ..ontology.operations import BidResult, Event, Flow, ReserveCharge
from ..ontology.sessions import Award, MarketPrice
from .writing import Row, euros, megawatts, text

COLUMNS = {
    name: tuple(columns.split())
    for name, columns in {
        "prices": "day market period zone price volume price_low price_high bought shortfall",
        "awards": "day market period player side offered accepted amount",
        "steps": "day market period player unit zone side price quantity accepted",
        "reserve_costs": "day period consumer load ens df delta_df group share cost",
        "allocation_rules": "day method consumer cost",
        "settlement": "day player item amount",
        "members": "day player unit item amount",
        "events": "day market period player kind reason",
        "flows": "day period line flow limit",
        "redispatch": "day period player change cost market unit",
        "contracts": "day market seller buyer quantity price until status",
        "imbalances": "day period player deviation amount unit",
    }.items()
}


def price_rows(
    day: date | None, market: str, prices: Iterable[ZonePrice | MarketPrice]
) -> Iterator[Row]:
    """Rows of prices.csv. A zone's volume is its accepted sales."""
    for at in prices:
        yield (
            *(day, text(market), at.period, text(at.zone)),
            *(euros(at.price_cents), megawatts(at.sold_kw)),
            *(euros(at.low_cents), euros(at.high_cents)),
            *(megawatts(at.bought_kw), megawatts(at.shortfall_kw)),
        )


def award_rows(
    day: date | None, market: str, awards: Iterable[Award], owners: Mapping[str, str] | None = None
) -> list[Row]:
    """Rows of awards.csv: units' awards added up by owner. A unit with no owner is its own."""
    owner = (owners or {}).get
    totals: dict[tuple[int, str, str], tuple[int, int, int]] = {}
    for award in awards:
        key = (award.period, owner(award.unit, award.unit), award.side)
        offered, accepted, amount = totals.get(key, (0, 0, 0))
        totals[key] = (
            offered + award.offered_kw,
            accepted + award.accepted_kw,
            amount + award.amount_cents,
        )
    when, name = day and day.isoformat(), text(market)
    return [
        (when, name, period, text(player), side, megawatts(offered), megawatts(won), euros(amount))
        for (period, player, side), (offered, won, amount) in sorted(totals.items())
    ]


def step_rows(
    day: date | None,
    market: str,
    steps: Iterable[BidResult],
    owners: Mapping[str, str] | None = None,
) -> list[Row]:
    """Rows of steps.csv, from which supply and demand curves are drawn."""
    when, name, owner = day and day.isoformat(), text(market), (owners or {}).get
    return [
        (
            when,
            name,
            step.period,
            text(owner(step.unit, step.unit)),
            text(step.unit),
            text(step.zone),
            step.side,
            euros(step.price_cents),
            megawatts(step.power_kw),
            megawatts(step.accepted_kw),
        )
        for step in steps
    ]


def event_rows(day: date | None, events: Iterable[Event]) -> Iterator[Row]:
    """Rows of events.csv."""
    for at in events:
        yield day, text(at.market), at.period, text(at.player), at.kind, text(at.reason)


def flow_rows(day: date | None, flows: Iterable[Flow]) -> Iterator[Row]:
    """Rows of flows.csv."""
    for at in flows:
        yield day, at.period, text(at.line), megawatts(at.flow_kw), megawatts(at.limit_kw)


def charge_rows(
    day: date | None, period: int | None, charges: Iterable[Charge | ReserveCharge]
) -> Iterator[Row]:
    """Rows of reserve_costs.csv for one period."""
    for at in charges:
        yield (
            *(day, period, text(at.name), megawatts(at.load_kw), megawatts(at.ens_kw)),
            *(_ratio(at.df), _ratio(at.delta_df), at.group, _ratio(at.share), euros(at.cost_cents)),
        )


def _ratio(value: float | None) -> str:
    return "" if value is None else f"{float(value):.9f}".rstrip("0").rstrip(".")
