"""The Market Operator and the System Operator.

Neither keeps anything from one gate to the next: each request brings the day's standing with it.
So a gate that is cut short by a fault can simply be held again.
"""

from collections.abc import Callable, Sequence
from datetime import date

from ..markets.ledger import Ledger
from ..ontology.acl import Envelope
from ..ontology.operations import CheckDispatch, HoldGate, Mandate, ShareCosts, Standing
from ..ontology.players import Ready
from ..ontology.sessions import Session
from .addresses import MAIN, MARKET_OPERATOR, SYSTEM_OPERATOR
from .dialogue import Duty, Reply, Script, Speaker
from .office import Office, Task
from .procedures.auctions import hold_auctions
from .procedures.balancing import hold_balancing
from .procedures.bilateral import hold_bilateral
from .procedures.cost_sharing import share_costs
from .procedures.forward import hold_forward
from .procedures.grid_check import check_dispatch
from .role import RunFailed

_PROCEDURES: dict[str, Callable[[Task, Sequence[Session]], Script[None]]] = {
    "forward": hold_forward,
    "bilateral": hold_bilateral,
    "day-ahead": hold_auctions,
    "intraday": hold_auctions,
    "reserve": hold_auctions,
    "balancing": hold_balancing,
}


def operator_of(sessions: Sequence[Session]) -> str:
    """Who holds a gate. The Market Operator also clears reserve that shares its gate."""
    pools = any(each.market.kind in ("forward", "day-ahead", "intraday") for each in sessions)
    return MARKET_OPERATOR if pools else SYSTEM_OPERATOR


class Operator(Speaker):
    """Holds the gates that Main asks it to, under the mandate that Main gave it."""

    def __init__(self, address: str) -> None:
        super().__init__(address)
        self._office: Office | None = None
        self.duties = {
            Mandate: Duty([MAIN], self._take_mandate),
            HoldGate: Duty([MAIN], self._hold_gate),
        }

    def _take_mandate(self, message: Envelope, mandate: Mandate) -> Reply:
        self.abandon()
        self._office = Office(mandate, message.conversation_id)
        return "inform", Ready()

    def _hold_gate(self, _: Envelope, gate: HoldGate) -> Script[Reply]:
        first = gate.sessions[0]
        task = self._task(first.day, gate.standing)
        yield from _PROCEDURES[first.market.kind](task, gate.sessions)
        return "inform", task.outcome()

    def _task(self, day: date, standing: Standing) -> Task:
        if self._office is None:
            raise RunFailed(f"{self.address} was given work before its mandate")
        return Task(self._office, day, Ledger(standing))


class MarketOperator(Operator):
    """Runs the forward, day-ahead and intraday pools."""

    def __init__(self) -> None:
        super().__init__(MARKET_OPERATOR)


class SystemOperator(Operator):
    """Guards the grid, rules on contracts, buys reserve and balancing, and shares the cost."""

    def __init__(self) -> None:
        super().__init__(SYSTEM_OPERATOR)
        self.duties = {
            **self.duties,
            CheckDispatch: Duty([MARKET_OPERATOR], self._check_dispatch),
            ShareCosts: Duty([MAIN], self._share_costs),
        }

    def _check_dispatch(self, _: Envelope, dispatch: CheckDispatch) -> Script[Reply]:
        task = self._task(dispatch.session.day, dispatch.standing)
        yield from check_dispatch(task, dispatch.session, dispatch.awards)
        return "inform", task.outcome()

    def _share_costs(self, _: Envelope, request: ShareCosts) -> Script[Reply]:
        outcome = yield from share_costs(self._task(request.day, request.standing), request.costs)
        return "inform", outcome
