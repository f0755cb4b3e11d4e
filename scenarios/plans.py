"""Each unit's private plan: its strategy with its parameters, its bids and its forecasts."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from difflib import get_close_matches

from ..markets.complex.checks import fault_in
from ..markets.registry import suggest
from ..markets.validation import is_simple
from ..ontology.bids import Bid
from ..ontology.players import Forecast, Parameter, Plan, PlannedBids, Unit
from ..strategies import STRATEGIES
from ..strategies.parameters import BadParameter, parameter_types
from .faults import Fault, InputError, InputWarning
from .market_settings import registered
from .player_table import PLAYER_COLUMNS, UnitRow
from .settings_file import fault_at
from .tables import Spelling, Table, parse_number
from .yaml_text import Document

# Only a column this like a parameter's name is taken for a misspelling of it.
_NEAR_MISS = 0.8


class Planner:
    """Makes each unit's plan from its own row and the scenario's `defaults`."""

    def __init__(
        self,
        document: Document,
        defaults: Mapping[str, str | float | bool | None],
        spelling: Spelling,
    ) -> None:
        self._document = document
        self._defaults = {key: value for key, value in defaults.items() if value is not None}
        for key, value in self._defaults.items():
            if isinstance(value, str):
                with suppress(ValueError):
                    self._defaults[key] = float(parse_number(value, spelling))
        self._known = sorted(
            {key for name in STRATEGIES for key in parameter_types(STRATEGIES[name])}
        )

    def faults_in_defaults(self) -> Iterator[Fault]:
        """The defaults that no strategy takes."""
        for key in self._defaults:
            if key not in self._known and key != "strategy":
                message = (
                    f"no strategy has this parameter; {suggest(key, ['strategy', *self._known])}"
                )
                yield fault_at(self._document, ("defaults", key), message)

    def check_columns(self, table: Table) -> None:
        """A column that no strategy takes is misspelt, or is the user's own and is not used."""
        names = [*self._known, *(column.name for column in PLAYER_COLUMNS)]
        for column in table.extras:
            if column in self._known:
                continue
            if near := get_close_matches(column, names, 1, _NEAR_MISS):
                table.fault(None, column, f"there is no such column; did you mean {near[0]!r}?")
            else:
                notice = f"{table.path}: no strategy takes the column {column!r}, so it is not used"
                warnings.warn(notice, InputWarning, stacklevel=2)

    def plan(self, row: UnitRow, unit: Unit, forecasts: Sequence[Forecast]) -> Plan:
        """The unit's plan, or an InputError if its strategy cannot work with what it is given."""
        own = {**row.parameters, **({"strategy": row.strategy} if row.strategy else {})}
        values = {key: _as_text(value) for key, value in (self._defaults | own).items()}
        try:
            name = values.get("strategy", "fixed" if row.bids else "marginal-cost")
            name = registered(name, list(STRATEGIES), "strategy")
            values = {
                key: values[key] for key in parameter_types(STRATEGIES[name]) if key in values
            }
            STRATEGIES[name](unit, values)
        except ValueError as error:
            key = error.name if isinstance(error, BadParameter) else "strategy"
            if key in self._defaults and key not in own:
                raise InputError(fault_at(self._document, ("defaults", key), str(error))) from None
            raise InputError(row.fault(key, str(error))) from None
        parameters = tuple(Parameter(*pair) for pair in values.items())
        return Plan(unit.name, name, row.capacity_kw, parameters, _planned(row), tuple(forecasts))


def _planned(row: UnitRow) -> tuple[PlannedBids, ...]:
    planned: dict[tuple[date | None, str], list[Bid]] = {}
    for listed in row.bids:
        planned.setdefault((listed.key.day, listed.key.market.name), []).append(listed.bid())
    for bids in planned.values():
        if not all(map(is_simple, bids)) and (reason := fault_in(bids)):
            raise InputError(row.fault("bid", reason))
    return tuple(PlannedBids(market, tuple(bids), day) for (day, market), bids in planned.items())


def _as_text(value: str | float | bool) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)
