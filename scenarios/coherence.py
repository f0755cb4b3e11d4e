"""Faults that show only when a scenario's files are put together."""

from collections.abc import Iterator, Mapping, Sequence
from importlib.util import find_spec

from ..markets.calendar import days_of, periods_in, periods_of
from ..markets.registry import suggest
from ..ontology.grid import Grid
from ..ontology.operations import Mandate
from ..ontology.players import Plan
from ..ontology.sessions import NODAL, Market
from .faults import Fault, warn
from .roster import MOST_SUGGESTIONS, UnitRow
from .settings_file import fault_at
from .yaml_text import Document

# The operators have rows of their own in settlement.csv.
_OPERATORS = ("market-operator", "system-operator")


def faults(
    document: Document,
    markets: Sequence[Market],
    rows: Mapping[str, UnitRow],
    plans: Mapping[str, Plan],
    mandate: Mandate,
) -> Iterator[Fault]:
    """Everything that would keep the scenario from running as it was meant."""
    for key, reason in _in_settings(markets, plans, mandate):
        yield fault_at(document, (key,), reason)
    zoned = any(row.zone for row in rows.values())
    for name, row in rows.items():
        if zoned and mandate.interconnections and not row.zone:
            yield row.fault("zone", f"the scenario has links, so {name!r} needs a zone")
        if name in plans:
            yield from _in_unit(row, plans[name], mandate)
    if mandate.grid:
        yield from _on_grid(rows, mandate.grid)


def _in_settings(
    markets: Sequence[Market], plans: Mapping[str, Plan], mandate: Mandate
) -> Iterator[tuple[str, str]]:
    calendar = mandate.calendar
    longest = max(
        periods_in(day, calendar.period_minutes, calendar.timezone) for day in days_of(calendar)
    )
    if (calendar.last_period or 0) > longest + 60 // calendar.period_minutes:
        yield "last_period", f"a day has {longest} periods of {calendar.period_minutes} minutes"
    if not all(periods_of(calendar, day) for day in days_of(calendar)):
        yield "first_period", "this is after the day's last period"
    if mandate.grid is None and any(market.pool == NODAL for market in markets):
        yield "markets", "a nodal pool needs a grid; add lines.csv or the setting `grid`"
    if mandate.interconnections and any(market.pool == NODAL for market in markets):
        yield "markets", "a nodal pool goes by the grid's lines; remove the links table"
    if mandate.ac_check and mandate.grid is None:
        yield "ac_check", "there is no grid to check; add lines.csv or the setting `grid`"
    elif mandate.ac_check and find_spec("pandapower") is None:
        yield "ac_check", "this needs pandapower; install Lonja with its `ac` extra"
    energy = [market.order for market in markets if market.kind not in ("reserve", "balancing")]
    has_ens = any(each.ens_kw is not None for plan in plans.values() for each in plan.forecasts)
    stated = {each.market for each in mandate.settings if each.requirement_kw is not None}
    for market in markets:
        by_ens = market.requirement_kw is None and market.requirement_permille is None
        early = market.order <= min(energy, default=market.order)
        unknown = plans and not has_ens and market.name not in stated
        if market.kind == "reserve" and by_ens and early and unknown:
            reason = "no energy is bought before it, so all load would count as not supplied"
            yield "markets", f"{market.name} needs a `requirement`: {reason}"


def _in_unit(row: UnitRow, plan: Plan, mandate: Mandate) -> Iterator[Fault]:
    kind = row.kind or row.kind_from_bids()
    if row.player in _OPERATORS:
        yield row.fault("player", f"{row.player!r} is an operator's name; choose another")
    if kind is None:
        yield row.fault("kind", f"say whether {row.name!r} is a generator, consumer or storage")
    elif not (row.external or row.bids or plan.forecasts or row.capacity_kw is not None):
        yield row.fault("capacity", f"{row.name!r} needs a capacity, a forecast or bids")
    priced = any(parameter.name == "cost" for parameter in plan.parameters)
    if kind == "generator" and not (row.external or row.bids or priced):
        yield row.fault("cost", f"{row.name!r} has no bids, so it needs a cost")
    by_voll = mandate.allocation and mandate.allocation.method == "voll"
    if by_voll and kind == "consumer" and row.voll_cents is None:
        yield row.fault("voll", "the voll rule needs every consumer's value of lost load")


def _on_grid(rows: Mapping[str, UnitRow], grid: Grid) -> Iterator[Fault]:
    from .grids import islands

    parts = islands(grid)
    island_of = {bus: number for number, part in enumerate(parts) for bus in part}
    unknown = 0
    for name, row in rows.items():
        if not row.bus:
            yield row.fault("bus", f"the scenario has a grid, so {name!r} needs a bus")
        elif row.bus not in island_of:
            unknown += 1
            hint = f"; {suggest(row.bus, list(island_of))}" if unknown <= MOST_SUGGESTIONS else ""
            yield row.fault("bus", f"the grid has no bus {row.bus!r}{hint}")
    used = sorted({island_of[row.bus] for row in rows.values() if row.bus in island_of})
    if len(used) > 1:
        some = "; ".join(", ".join(list(parts[number])[:5]) for number in used[:5])
        notice = f"no line joins the grid's {len(used)} islands (buses {some}): each balances alone"
        warn(notice)
