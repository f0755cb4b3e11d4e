"""A day's money: what each unit receives, and what that leaves with the operators."""

from collections import Counter

from ..ontology.operations import Outcome, SessionResult

RESERVE_COST, IMBALANCE = "reserve-cost", "imbalance"


class Accounts:
    """Amounts in cents by item, which is a market's name or a charge. All add up to zero."""

    def __init__(self) -> None:
        self.units: dict[str, Counter[str]] = {}
        self.market_operator: Counter[str] = Counter()
        self.system_operator: Counter[str] = Counter()
        self.reserve_cost_cents: Counter[int] = Counter()

    def add(self, outcome: Outcome) -> None:
        """Enter an operator's report."""
        for result in outcome.results:
            self._add_result(result)
        if outcome.charges:
            charges = [(each.name, -each.cost_cents) for each in outcome.charges]
            self._post(RESERVE_COST, charges, self.system_operator)

    def _add_result(self, result: SessionResult) -> None:
        market = result.session.market
        pooled = market.kind in ("forward", "day-ahead", "intraday")
        counterparty = self.market_operator if pooled else self.system_operator
        self._post(market.name, [(at.unit, at.amount_cents) for at in result.awards], counterparty)
        if result.imbalances:
            charges = [(at.unit, at.amount_cents) for at in result.imbalances]
            self._post(IMBALANCE, charges, counterparty)
        if market.kind == "reserve":
            self.reserve_cost_cents.update(dict.fromkeys(result.session.periods, 0))
            for award in result.awards:
                self.reserve_cost_cents[award.period] += award.amount_cents

    def _post(self, item: str, amounts: list[tuple[str, int]], counterparty: Counter[str]) -> None:
        totals: dict[str, int] = {}
        for unit, amount in amounts:
            totals[unit] = totals.get(unit, 0) + amount
        for unit, total in totals.items():
            if unit not in self.units:
                self.units[unit] = Counter()
            self.units[unit][item] += total
        if left := sum(totals.values()):
            counterparty[item] -= left
