"""Writes a run's tables as its markets clear, so that memory does not grow with the days."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from ..markets.accounts import Accounts
from ..ontology.operations import Flow, Outcome, SessionResult
from ..ontology.players import Player
from .folder import RunFolder
from .rows import (
    COLUMNS,
    award_rows,
    bill_row,
    charge_rows,
    event_rows,
    flow_rows,
    price_rows,
    step_rows,
)
from .writing import Lines, Row, Rows, euros, megawatts, text

_ALWAYS = ("prices", "awards", "settlement", "events")


class Recorder:
    """Tables other than the four that every run has are written only if they have rows."""

    def __init__(self, folder: RunFolder, players: Sequence[Player]) -> None:
        self._folder = folder
        self._players = players
        self._owners = {unit.name: player.name for player in players for unit in player.units}
        for table in _ALWAYS:
            folder.add_rows(table, COLUMNS[table])

    def add_outcome(self, day: date, outcome: Outcome) -> None:
        """Write what an operator reported."""
        for result in outcome.results:
            if result.session.market.kind == "redispatch":
                self._write("redispatch", self._redispatch_rows(day, outcome, result))
            else:
                self._add_result(day, result)
        self._write("events", event_rows(day, outcome.events))
        charges = (row for at in outcome.charges for row in charge_rows(day, at.period, [at]))
        self._write("reserve_costs", charges)
        bills = (bill_row(day, at.method, at.unit, at.cost_cents) for at in outcome.rule_charges)
        self._write("allocation_rules", bills)

    def close_day(self, day: date, accounts: Accounts, flows: Iterable[Flow]) -> None:
        """Write the day's final flows and its settlement."""
        self._write("flows", flow_rows(day, sorted(flows, key=lambda at: (at.period, at.line))))
        totals: dict[str, Counter[str]] = {}
        members = []
        for player in self._players:
            totals[player.name] = Counter()
            for unit in player.units:
                items = accounts.units.get(unit.name, {})
                totals[player.name].update(items)
                if len(player.units) > 1:
                    names = (day, text(player.name), text(unit.name))
                    members += ((*names, text(item), euros(cents)) for item, cents in items.items())
        totals["market-operator"] = accounts.market_operator
        totals["system-operator"] = accounts.system_operator
        rows = (
            (day, text(name), text(item), euros(cents))
            for name, items in totals.items()
            for item, cents in items.items()
        )
        self._write("settlement", rows)
        self._write("members", members)

    def _add_result(self, day: date, result: SessionResult) -> None:
        market = result.session.market.name
        self._write("prices", price_rows(day, market, result.prices))
        self._write("awards", award_rows(day, market, result.awards, self._owners))
        self._write("steps", step_rows(day, market, result.steps, self._owners))
        self._write("contracts", _contract_rows(day, result))
        self._write("imbalances", self._imbalance_rows(day, result))

    def _imbalance_rows(self, day: date, result: SessionResult) -> Iterator[Row]:
        for at in result.imbalances:
            deviation, amount = megawatts(at.deviation_kw), euros(at.amount_cents)
            yield day, at.period, self._owner(at.unit), deviation, amount, text(at.unit)

    def _redispatch_rows(self, day: date, outcome: Outcome, result: SessionResult) -> Iterator[Row]:
        """Each row names the energy market whose dispatch it corrects."""
        markets = (each.session.market for each in outcome.results)
        after = next(each.name for each in markets if each.kind not in ("reserve", "redispatch"))
        for at in result.awards:
            change = megawatts(at.accepted_kw if at.side == "sell" else -at.accepted_kw)
            cost = euros(at.amount_cents)
            yield day, at.period, self._owner(at.unit), change, cost, text(after), text(at.unit)

    def _owner(self, unit: str) -> str:
        return text(self._owners[unit])

    def _write(self, table: str, rows: Rows) -> None:
        if not isinstance(rows, Lines):
            rows = list(rows)
        if rows:
            self._folder.add_rows(table, COLUMNS[table], rows)


def _contract_rows(day: date, result: SessionResult) -> Iterator[Row]:
    """Bilateral contracts have two parties. A forward one is with the pool, and has one."""
    market = text(result.session.market.name)
    for held in result.holdings:
        parties = (text(held.unit), "") if held.side == "sell" else ("", text(held.unit))
        terms = (megawatts(held.power_kw), euros(held.price_cents))
        yield day, market, *parties, *terms, held.day, "approved"
    for ruling in result.rulings:
        deal = ruling.contract
        parties = (text(deal.seller), text(deal.buyer))
        terms = (megawatts(deal.power_kw), euros(deal.price_cents))
        yield day, market, *parties, *terms, day, "approved" if ruling.approved else "refused"
