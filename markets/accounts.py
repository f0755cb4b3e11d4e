"""A day's money: what each unit receives, and what that leaves with the operators."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import groupby
from operator import attrgetter

from ..ontology.operations import Imbalance, Outcome, SessionResult
from ..ontology.players import StatementItem
from ..ontology.sessions import Award

RESERVE_COST, IMBALANCE = "reserve-cost", "imbalance"


class Accounts:
    """Amounts in cents by item, which is a market's name or a charge. All add up to zero."""

    def __init__(self) -> None:
        self.units: dict[str, Counter[str]] = defaultdict(Counter)
        self.market_operator: Counter[str] = Counter()
        self.system_operator: Counter[str] = Counter()
        self.reserve_cost_cents: Counter[int] = Counter()

    def add(self, outcome: Outcome) -> None:
        """Enter an operator's report."""
        for result in outcome.results:
            self._add_result(result)
        if outcome.charges:
            charges = (
                StatementItem(at.name, RESERVE_COST, -at.cost_cents) for at in outcome.charges
            )
            self._post(RESERVE_COST, charges, self.system_operator)

    def _add_result(self, result: SessionResult) -> None:
        market = result.session.market
        pooled = market.kind in ("forward", "day-ahead", "intraday")
        counterparty = self.market_operator if pooled else self.system_operator
        self._post(market.name, result.awards, counterparty)
        if result.imbalances:
            self._post(IMBALANCE, result.imbalances, counterparty)
        if market.kind == "reserve":
            self.reserve_cost_cents.update(dict.fromkeys(result.session.periods, 0))
            for award in result.awards:
                self.reserve_cost_cents[award.period] += award.amount_cents

    def _post(
        self,
        item: str,
        amounts: Iterable[Award | Imbalance | StatementItem],
        counterparty: Counter[str],
    ) -> None:
        paid = 0
        for unit, own in groupby(amounts, attrgetter("unit")):
            total = sum(map(attrgetter("amount_cents"), own))
            self.units[unit][item] += total
            paid += total
        if paid:
            counterparty[item] -= paid
