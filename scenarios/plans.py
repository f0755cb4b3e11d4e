"""Each unit's private plan: its strategy with its parameters, its bids and its forecasts."""

from collections.abc import Mapping, Sequence
from datetime import date

from ..markets.complex.checks import fault_in
from ..markets.registry import suggest
from ..markets.validation import is_simple
from ..ontology.bids import Bid
from ..ontology.players import Forecast, Parameter, Plan, PlannedBids, Unit
from ..strategies import STRATEGIES
from ..strategies.parameters import BadParameter, parameter_types
from .faults import Fault, InputError
from .fields import registered
from .parameter_columns import parameter_columns, parameter_value
from .roster import UnitRow
from .settings_file import fault_at
from .tables import Spelling
from .yaml_text import Document


class Planner:
    """Makes each unit's plan from its own row and the scenario's `defaults`.

    `faults` are those of the defaults.
    """

    def __init__(
        self,
        document: Document,
        defaults: Mapping[str, str | float | bool | None],
        spelling: Spelling,
    ) -> None:
        self._document = document
        self._defaults: dict[str, str | float | bool] = {}
        self.columns = parameter_columns()
        self.faults: list[Fault] = []
        for key, value in defaults.items():
            try:
                if value is not None:
                    self._defaults[key] = self._default(key, value, spelling)
            except ValueError as error:
                self.faults.append(fault_at(document, ("defaults", key), str(error)))

    def _default(
        self, key: str, value: str | float | bool, spelling: Spelling
    ) -> str | float | bool:
        if key == "strategy":
            return value
        if key not in self.columns:
            hint = suggest(key, ["strategy", *self.columns])
            raise ValueError(f"no strategy has this parameter; {hint}")
        return (
            parameter_value(value, self.columns[key], spelling) if isinstance(value, str) else value
        )

    def plan(self, row: UnitRow, unit: Unit, forecasts: Sequence[Forecast]) -> Plan:
        """The unit's plan, or an InputError if its strategy cannot work with what it is given."""
        own = {**row.parameters, **({"strategy": row.strategy} if row.strategy else {})}
        values = {key: _as_text(value) for key, value in (self._defaults | own).items()}
        try:
            modelled = "storage" if unit.kind == "storage" else "marginal-cost"
            name = values.get("strategy", "fixed" if row.bids else modelled)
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
