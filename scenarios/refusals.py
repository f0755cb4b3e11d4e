"""Listed bids that the operators are sure to refuse. A run records them and goes on."""

from ..markets.calendar import sessions_of
from ..markets.ledger import Ledger
from ..markets.validation import fault_in_form, refusal
from ..ontology.sessions import Session
from .faults import warn
from .scenario import Scenario


def warn_of_refusals(scenario: Scenario) -> None:
    """Warn of each. Only in the day's first market is it known what room a unit will have."""
    markets = {market.name: market for market in scenario.markets}
    first = sessions_of(scenario.calendar, scenario.markets, scenario.calendar.day)[:1]
    for player in scenario.players:
        for unit in player.units:
            for planned in scenario.plans[unit.name].planned:
                periods = {step.period for bid in planned.bids for step in bid.steps}
                day = planned.day or scenario.calendar.day
                session = Session(day, markets[planned.market], tuple(periods))
                if any(each.market == session.market for each in first):
                    reason = refusal(planned.bids, {unit.name: unit}, session, Ledger())
                else:
                    reason = fault_in_form(planned.bids, session)
                if reason:
                    notice = f"{planned.market} will refuse the bids of {player.name}: {reason}"
                    warn(notice)
