"""The paper's market designs, and the record that a run of one leaves."""

from typing import NamedTuple

CASES = ("A", "B", "C")
CRITICAL_COST, HIGHER_CRITICAL_COST = 41.07, 44.0
DAY_AHEAD, RESERVE, SECONDARY, TERTIARY = "day-ahead", "reserve", "secondary", "tertiary"
DEMAND_MW = {DAY_AHEAD: 74_000, RESERVE: 6_000, SECONDARY: 2_800, TERTIARY: 3_200}
ROUNDS = 200


class Design(NamedTuple):
    """Reserve closes with the day-ahead market (case A), before it (B) or after it (C).

    Units that cost `critical_cost` or more are risk-prone. With `split`, secondary control is
    bought first, and then tertiary control from the reserve offers that are left.
    """

    case: str
    critical_cost: float = CRITICAL_COST
    split: bool = False

    @property
    def markets(self) -> list[str]:
        """The markets in order. In case A no unit's bids depend on the order of clearing."""
        first, *rest = [SECONDARY, TERTIARY] if self.split else [RESERVE]
        orders = {
            "A": [first, DAY_AHEAD, *rest],
            "B": [first, *rest, DAY_AHEAD],
            "C": [DAY_AHEAD, first, *rest],
        }
        return orders[self.case]

    def strategy(self, cost_eur_mwh: float) -> str:
        """The strategy of a unit with this cost."""
        return "risk-prone" if cost_eur_mwh >= self.critical_cost else "risk-averse"


PLAIN = tuple(Design(case) for case in CASES)
HIGHER_COST = tuple(Design(case, HIGHER_CRITICAL_COST) for case in CASES)
SPLIT = tuple(Design(case, split=True) for case in CASES)
DESIGNS = (*PLAIN, *HIGHER_COST, *SPLIT)


class Auction(NamedTuple):
    """One market in one round, in euros and MW, with the watched unit's bid if it made one."""

    round: int
    market: str
    price: float
    offered: float
    shortfall: float
    watched_price: float
    watched_offered: float
