"""Tables of figures by period: forecasts, interconnections, requirements and reference prices."""

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import replace
from datetime import date
from pathlib import Path

from ..markets.registry import suggest
from ..ontology.operations import Interconnection, PeriodSetting
from ..ontology.players import Forecast
from .headings import CAPACITY, DAY, MARKET, PERIOD, PLAYER, QUANTITY, UNIT
from .roster import Roster
from .tables import Column, Spelling, Table, read_table
from .timetable import Timetable

FORECAST_COLUMNS = (
    DAY,
    MARKET,
    PLAYER,
    UNIT,
    PERIOD,
    replace(QUANTITY, aliases=(*QUANTITY.aliases, "load", "forecast", "carga", "last")),
    Column("ens", "power", required=False),
)
LINK_COLUMNS = (
    DAY,
    replace(PERIOD, required=False),
    Column("from", aliases=("desde", "de", "von")),
    Column("to", aliases=("hasta", "para", "nach")),
    CAPACITY,
    Column("capacity_back", "power", required=False),
)
PERIOD_COLUMNS = (
    DAY,
    MARKET,
    PERIOD,
    Column("requirement", "power", required=False),
    Column("reference_price", "price", required=False),
)


def read_forecasts(
    path: Path, spelling: Spelling, timetable: Timetable, roster: Roster
) -> tuple[list[Forecast], Table]:
    """What units expect to have or need, each figure from its market on."""
    table = read_table(path, FORECAST_COLUMNS, spelling)
    for column in ("player", "unit"):
        table.respell(column, like=roster.names()[column])
    forecasts, seen = [], {}
    for line, day, where, player, name, period, power, ens in table.rows():
        market = timetable.market(table, line, where) if where else None
        unit = roster.find(table, line, player, name or player)
        if not timetable.has(table, line, day, None, period) or not unit or (where and not market):
            continue
        where = market.name if market else ""
        if ens is not None and ens > power:
            table.fault(line, "ens", "the energy not supplied cannot exceed the load")
        elif unit.capacity_kw is not None and power > unit.capacity_kw:
            table.fault(line, "quantity", f"this is more than the capacity of {unit.name!r}")
        elif _is_new(seen, (day, where, unit.name, period), table, line):
            forecasts.append(Forecast(unit.name, period, power, ens, where, day))
    return forecasts, table


def read_links(
    path: Path,
    spelling: Spelling,
    zones: Collection[str] | None,
    has: Callable[[Table, int, date | None, None, int | None], bool],
) -> tuple[list[Interconnection], Table]:
    """The links. A zone that is not among `zones`, if these are known, must join two others."""
    table = read_table(path, LINK_COLUMNS, spelling)
    table.respell("from", "to", like=sorted(zones or ()))
    links, seen, ways = [], {}, {}
    pairs = {frozenset(pair) for pair in zip(table["from"], table["to"], strict=True)}
    ends = Counter(zone for pair in pairs for zone in pair)
    unknown = () if zones is None else ends.keys() - zones
    dead_ends = {zone for zone in unknown if ends[zone] < 2}
    for line, day, period, source, target, forward, backward in table.rows():
        backward = forward if backward is None else backward
        pair = frozenset((source, target))
        if ways.setdefault(pair, source) != source:
            source, target, forward, backward = target, source, backward, forward
        strays = pair & dead_ends
        if source == target:
            table.fault(line, "to", "a link joins two different zones")
        elif strays:
            hint = suggest(min(strays), sorted(filter(None, zones or ())))
            table.fault(line, "from", f"no unit is in zone {min(strays)!r}; {hint}")
        elif has(table, line, day, None, period) and _is_new(
            seen, (day, period, pair), table, line
        ):
            links.append(Interconnection(source, target, forward, backward, period, day))
    return links, table


def read_period_settings(
    path: Path, spelling: Spelling, timetable: Timetable
) -> tuple[list[PeriodSetting], Table]:
    """Reserve requirements and reference prices."""
    table = read_table(path, PERIOD_COLUMNS, spelling)
    settings, seen = [], {}
    for line, day, where, period, requirement, reference in table.rows():
        market = timetable.market(table, line, where)
        if market is None or not timetable.has(table, line, day, market, period):
            continue
        if requirement is not None and market.kind != "reserve":
            table.fault(line, "requirement", "name the reserve market in the `market` column")
        elif _is_new(seen, (day, market.name, period), table, line):
            settings.append(PeriodSetting(market.name, period, requirement, reference, day))
    return settings, table


def _is_new(seen: dict[tuple, int], key: tuple, table: Table, line: int) -> bool:
    first = seen.setdefault(key, line)
    if first != line:
        table.fault(line, "period", f"line {first} gives this already")
    return first == line
