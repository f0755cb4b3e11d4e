"""The sessions that a unit can still bid in today, and the products that they trade."""

from ..markets.calendar import sessions_of
from ..markets.products import product_spans
from ..ontology.sessions import Session
from .call import Call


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
