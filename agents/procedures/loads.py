"""Asking players what their units will need and have."""

from collections.abc import Collection, Iterable

from ...markets.accounts import RESERVE_COST
from ...markets.allocation import Consumer
from ...markets.calendar import periods_of
from ...ontology.acl import QUERY
from ...ontology.players import Forecast, ForecastQuery, Forecasts
from ..dialogue import Ask, Question, Script
from ..office import Task
from .contract_net import content_from
from .outsiders import fault_in_forecasts, outside_units

Outlooks = dict[tuple[str, int], Forecast]


def ask_forecasts(task: Task, market: str, kinds: Collection[str]) -> Script[Outlooks]:
    """Units' forecasts by unit and period, at a market or, with no market, after the last."""
    office, topic = task.office, market or RESERVE_COST
    asked = [
        address
        for address in office.present
        if any(unit.kind in kinds for unit in office.units_of[address].values())
    ]
    queries = (
        Question(
            to,
            "query-ref",
            ForecastQuery(task.day, market, task.ledger.positions_of(office.units_of[to])),
        )
        for to in asked
    )
    conversation = task.conversation(f"{topic}/forecast")
    answers = yield Ask(queries, Forecasts, conversation, office.mandate.gate_seconds, QUERY)
    found: Outlooks = {}
    outside, periods = outside_units(office), periods_of(office.mandate.calendar, task.day)
    for address in asked:
        content = content_from(task, topic, address, answers.get(address))
        given = content.forecasts if isinstance(content, Forecasts) else ()
        if address in outside and (fault := fault_in_forecasts(given, outside[address], periods)):
            task.note("failed-player", f"its forecasts are set aside: {fault}", topic, address)
        else:
            found |= {(at.unit, at.period): at for at in given}
    return found


def consumers_in(task: Task, forecasts: Outlooks, period: int) -> list[Consumer]:
    """Each consumer's load and ENS. One that gave no forecast needs what it bought."""
    consumers = []
    for name, unit in task.office.units.items():
        if unit.kind == "consumer":
            bought = -task.ledger.position(name, period).energy_kw
            at = forecasts.get((name, period))
            load = at.power_kw if at else bought
            ens = at.ens_kw if at and at.ens_kw is not None else max(0, load - bought)
            consumers.append(Consumer(name, load, min(ens, load), unit.voll_cents))
    return consumers


def total_kw(consumers: Iterable[Consumer], permille_of_load: int | None) -> int:
    """A share of the consumers' load or, with no share, all their energy not supplied."""
    if permille_of_load is None:
        return sum(each.ens_kw for each in consumers)
    return (sum(each.load_kw for each in consumers) * permille_of_load + 500) // 1000
