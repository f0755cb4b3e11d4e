"""The prices that a strategy has seen, and the sessions that it can still bid in today."""

from typing import Annotated, Any

from msgspec import Meta

from ..markets.calendar import sessions_of
from ..markets.products import product_spans
from ..ontology.sessions import Session
from .call import Call

Days = Annotated[int, Meta(ge=1, le=3660)]


class PastPrices:
    """The latest observations of each market and period, kept in a strategy's state."""

    def __init__(self, state: dict[str, Any], days: int) -> None:
        self._seen: dict[str, list[Any]] = state.setdefault("prices", {})
        self._days = days

    def add(self, market: str, period: int, observation: object) -> None:
        """Remember something that is fit for JSON, and forget the oldest if there are too many."""
        self._seen[f"{period} {market}"] = [*self.of(market, period), observation][-self._days :]

    def of(self, market: str, period: int) -> list[Any]:
        """What is remembered, oldest first."""
        return self._seen.get(f"{period} {market}", [])


def sessions_ahead(call: Call) -> list[Session]:
    """The day's sessions from this gate on, in order."""
    sessions = sessions_of(call.outlook.calendar, call.outlook.markets, call.day)
    return [each for each in sessions if each.market.order >= call.market.order]


def product_length(session: Session) -> int:
    """The number of periods that a whole product lasts."""
    hours = session.market.product_hours
    return hours * 60 // session.period_minutes if hours else 1


def products_of(session: Session) -> list[tuple[int, ...]]:
    """The periods of each product that a session trades."""
    return product_spans(session.periods, product_length(session))
