"""A player's units with their strategies: all that the player decides."""

import json
from collections.abc import Iterable
from typing import Any

import msgspec

from ..ontology.bids import Bid
from ..ontology.concept import cents
from ..ontology.players import Forecast, ForecastQuery, KnowledgeBase, SavedState
from ..ontology.sessions import CallForProposal, PlayerResult, Position, Proposal
from .call import Call, Result
from .outlook import Outlook
from .strategy import STRATEGIES, Strategy

_PROPOSAL = msgspec.json.Decoder(Proposal)


class Portfolio:
    """One strategy for each of a player's units."""

    def __init__(self, knowledge: KnowledgeBase) -> None:
        plans = {plan.unit: plan for plan in knowledge.plans}
        self.strategies: dict[str, Strategy] = {}
        self._outlooks: dict[str, Outlook] = {}
        self._orders = {market.name: market.order for market in knowledge.markets}
        for unit in knowledge.player.units:
            plan = plans[unit.name]
            parameters = {each.name: each.value for each in plan.parameters}
            self.strategies[unit.name] = STRATEGIES[plan.strategy](unit, parameters)
            self._outlooks[unit.name] = Outlook(knowledge, unit, plan)
        if knowledge.state:
            for name, saved in json.loads(knowledge.state.text).items():
                self.strategies[name].restore(saved)

    @property
    def learns(self) -> bool:
        """Whether any strategy has a state to save."""
        return not all(vars(type(each)).get("stateless") for each in self.strategies.values())

    def calls(self, cfp: CallForProposal) -> dict[str, Call]:
        """The call as each unit sees it."""
        positions = _by_unit(cfp.positions)
        return {
            name: Call(
                strategy.unit,
                cfp.session,
                cfp.prices,
                positions.get(name, {}),
                self._outlooks[name],
                strategy.forecast_error,
                _firm_cents(strategy),
            )
            for name, strategy in self.strategies.items()
        }

    def proposal(self, calls: dict[str, Call]) -> Proposal:
        """The units' bids, exactly as they would arrive over a network."""
        bids = (bid for name, call in calls.items() for bid in self.strategies[name].bid(call))
        proposal = Proposal(tuple(bid for bid in bids if not isinstance(bid, Bid) or bid.steps))
        try:
            return _PROPOSAL.decode(msgspec.json.encode(proposal))
        except (TypeError, msgspec.ValidationError):
            # Arithmetic in a strategy readily gives floats and numpy's numbers.
            plain = msgspec.to_builtins(proposal, enc_hook=lambda number: number.item())
            return msgspec.convert(_rounded(plain), Proposal)

    def observe(self, result: PlayerResult) -> None:
        """Show each strategy its unit's part of a result."""
        for name, strategy in self.strategies.items():
            if type(strategy).observe is not Strategy.observe:
                awards = tuple(award for award in result.awards if award.unit == name)
                deals = tuple(
                    each for each in result.contracts if name in (each.seller, each.buyer)
                )
                strategy.observe(
                    Result(strategy.unit, result.session, result.prices, awards, deals)
                )

    def forecasts(self, query: ForecastQuery) -> tuple[Forecast, ...]:
        """What each generator expects to have and each consumer to need."""
        order, positions = self._orders.get(query.market), _by_unit(query.positions)
        found = []
        for name, strategy in self.strategies.items():
            if strategy.unit.kind in ("generator", "consumer"):
                outlook = self._outlooks[name]
                error, firm = strategy.forecast_error, _firm_cents(strategy)
                power = outlook.forecast_kw(query.day, order, error, firm, positions.get(name, {}))
                ens = outlook.stated_ens_kw(query.day, order)
                found += (
                    Forecast(name, period, kw, ens.get(period)) for period, kw in power.items()
                )
        return tuple(found)

    def save(self) -> SavedState:
        """All that the strategies have learnt."""
        saved = {name: strategy.save() for name, strategy in self.strategies.items()}
        return SavedState(json.dumps(saved, default=lambda number: number.item()))


def _firm_cents(strategy: Strategy) -> int | None:
    return None if strategy.firm_price is None else cents(strategy.firm_price)


def _by_unit(positions: Iterable[Position]) -> dict[str, dict[int, Position]]:
    found: dict[str, dict[int, Position]] = {}
    for at in positions:
        found.setdefault(at.unit, {})[at.period] = at
    return found


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_rounded(each) for each in value]
    return round(value) if isinstance(value, float) else value
