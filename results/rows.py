"""The result tables' columns, and the rows that several commands write."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import cache
from itertools import chain, groupby
from operator import attrgetter

from msgspec.structs import replace

from ..markets.allocation import Charge
from ..markets.clearing import ZonePrice
from ..ontology.operations import BidResult, Event, Flow, ReserveCharge
from ..ontology.sessions import Award, MarketPrice
from .writing import Lines, Row, euros, megawatts, quoted, text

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
            day,
            text(market),
            at.period,
            text(at.zone),
            euros(at.price_cents),
            megawatts(at.sold_kw),
            euros(at.low_cents),
            euros(at.high_cents),
            megawatts(at.bought_kw),
            megawatts(at.shortfall_kw),
        )


def award_rows(
    day: date | None, market: str, awards: Iterable[Award], owners: Mapping[str, str] | None = None
) -> Lines:
    """Rows of awards.csv: units' awards added up by owner. A unit with no owner is its own."""
    by_player: dict[tuple[str, str], list[list[Award]]] = {}
    for (unit, side), own in groupby(awards, attrgetter("unit", "side")):
        by_player.setdefault(((owners or {}).get(unit) or unit, side), []).append(list(own))
    by_period: dict[int, list[str]] = defaultdict(list)
    for (player, side), units in sorted(by_player.items()):
        who = f"{quoted(player)},{side}"
        for at in units[0] if len(units) == 1 else _added_up(chain(*units)):
            by_period[at.period].append(
                f"{who},{megawatts(at.offered_kw)},{megawatts(at.accepted_kw)},"
                f"{euros(at.amount_cents)}\n"
            )
    return Lines(_under_period(day, market, sorted(by_period.items())))


def step_rows(
    day: date | None,
    market: str,
    steps: Iterable[BidResult],
    owners: Mapping[str, str] | None = None,
) -> Lines:
    """Rows of steps.csv, from which supply and demand curves are drawn."""

    @cache
    def who(unit: str, zone: str) -> str:
        return f"{quoted((owners or {}).get(unit, unit))},{quoted(unit)},{quoted(zone)}"

    def lines(own: Iterable[BidResult]) -> list[str]:
        return [
            f"{who(at.unit, at.zone)},{at.side},{euros(at.price_cents)},"
            f"{megawatts(at.power_kw)},{megawatts(at.accepted_kw)}\n"
            for at in own
        ]

    periods = ((period, lines(own)) for period, own in groupby(steps, attrgetter("period")))
    return Lines(_under_period(day, market, periods))


def _added_up(awards: Iterable[Award]) -> Iterable[Award]:
    totals: dict[int, Award] = {}
    for at in awards:
        if other := totals.get(at.period):
            at = replace(
                at,
                offered_kw=at.offered_kw + other.offered_kw,
                accepted_kw=at.accepted_kw + other.accepted_kw,
                amount_cents=at.amount_cents + other.amount_cents,
            )
        totals[at.period] = at
    return totals.values()


def _under_period(day: date | None, market: str, periods: Iterable[tuple[int, list[str]]]) -> str:
    """The lines, each begun with its day, market and period."""
    heads = ((f"{day or ''},{quoted(market)},{period},", lines) for period, lines in periods)
    return "".join(head + head.join(lines) for head, lines in heads)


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
            day,
            period,
            text(at.name),
            megawatts(at.load_kw),
            megawatts(at.ens_kw),
            _ratio(at.df),
            _ratio(at.delta_df),
            at.group,
            _ratio(at.share),
            euros(at.cost_cents),
        )


def bill_row(day: date | None, method: str, payer: str, cost_cents: int) -> Row:
    """A row of allocation_rules.csv."""
    return day, text(method), text(payer), euros(cost_cents)


def _ratio(value: float | None) -> str:
    return "" if value is None else f"{float(value):.9f}".rstrip("0").rstrip(".")
