"""Each unit's private plan: its strategy with its parameters, its bids and its forecasts."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from ..markets.complex.checks import fault_in
from ..markets.registry import suggest
from ..markets.validation import is_simple
from ..ontology.bids import Bid
from ..ontology.players import Forecast, Parameter, Plan, PlannedBids, Unit
from ..strategies import STRATEGIES
from ..strategies.parameters import BadParameter, parameter_types
from .faults import InputError
from .market_settings import registered
from .player_table import UnitRow

Values = Mapping[str, str | float | bool]


def plan_of(row: UnitRow, unit: Unit, defaults: Values, forecasts: Sequence[Forecast]) -> Plan:
    """The unit's plan, or an InputError if its strategy cannot work with what it is given."""
    planned: dict[tuple[date | None, str], list[Bid]] = {}
    for listed in row.bids:
        planned.setdefault((listed.key.day, listed.key.market.name), []).append(listed.bid())
    faults = [
        row.fault("bid", reason)
        for bids in planned.values()
        if not all(map(is_simple, bids)) and (reason := fault_in(bids))
    ]
    name = row.strategy or str(defaults.get("strategy") or "")
    values = {key: _as_text(value) for key, value in {**defaults, **row.parameters}.items()}
    try:
        name = registered(
            name or ("fixed" if row.bids else "marginal-cost"), [*STRATEGIES], "strategy"
        )
        values = {key: values[key] for key in parameter_types(STRATEGIES[name]) if key in values}
        STRATEGIES[name](unit, values)
    except ValueError as error:
        column = error.name if isinstance(error, BadParameter) else "strategy"
        source = (
            " (under `defaults`)" if column in defaults and column not in row.parameters else ""
        )
        faults.append(row.fault(column + source, str(error)))
    if faults:
        raise InputError(faults)
    return Plan(
        unit.name,
        name,
        row.capacity_kw,
        tuple(Parameter(*pair) for pair in values.items()),
        tuple(PlannedBids(market, tuple(bids), day) for (day, market), bids in planned.items()),
        tuple(forecasts),
    )


def unknown_parameters(names: Sequence[str], also: Sequence[str]) -> Iterator[tuple[str, str]]:
    """The names that no strategy takes, each with what to say about it."""
    known = sorted({key for name in STRATEGIES for key in parameter_types(STRATEGIES[name])})
    for name in names:
        if name not in known and name not in also:
            yield name, f"no strategy has this parameter; {suggest(name, [*also, *known])}"


def _as_text(value: str | float | bool) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)
