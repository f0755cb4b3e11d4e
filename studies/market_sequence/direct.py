"""The agents' bidding rules and clearing with no messages between them, for trying many fleets.

It gives the same table as `through_agents`, to the cent and the kilowatt.
"""

from math import nan

import numpy as np
import pandas as pd

from ...markets.book import Book, Heading
from ...markets.pool import Curve
from ...ontology.concept import kw
from ...ontology.players import Unit
from ...strategies.adaptive import RiskAverse, RiskProne
from ...strategies.stance import Timing
from .designs import DAY_AHEAD, DEMAND_MW, ROUNDS, SECONDARY, Auction, Design
from .fleets import WATCHED

_BIDDERS = {"risk-averse": RiskAverse, "risk-prone": RiskProne}
_TIMINGS: dict[str, Timing] = {"A": "together", "B": "reserve first", "C": "energy first"}


class _Seat:
    """One unit, and what it has sold in this round."""

    def __init__(self, number: object, unit: dict, design: Design) -> None:
        self.watched, self.fast = number == WATCHED, unit["sc_capable"]
        self.capacity_kw = self.room_kw = kw(unit["capacity_mw"])
        self.held_kw = 0
        cost = unit["cost_eur_mwh"]
        self.bidder = _BIDDERS[design.strategy(cost)](Unit(str(number), "generator"))
        self.stance = self.bidder.opening(100 * cost)


def directly(fleet: pd.DataFrame, design: Design, rounds: int = ROUNDS) -> pd.DataFrame:
    """A row for each auction, with the columns of `Auction`."""
    seats = [_Seat(number, unit, design) for number, unit in fleet.to_dict("index").items()]
    called = {
        market: [seat for seat in seats if seat.fast or market != SECONDARY]
        for market in design.markets
    }
    auctions = []
    for round_ in range(1, rounds + 1):
        for market, bidders in called.items():
            auctions.append(_hold(round_, market, bidders, _TIMINGS[design.case]))
        for seat in seats:
            seat.stance.adapt(seat.bidder.volume_step, pushes=seat.bidder.pushes)
            seat.room_kw, seat.held_kw = seat.capacity_kw, 0
    return pd.DataFrame(auctions)


def _hold(round_: int, market: str, seats: list[_Seat], timing: Timing) -> Auction:
    if market == DAY_AHEAD:
        cents = [round(s.stance.energy_cents(timing)) for s in seats]
        power = [s.stance.energy_kw(timing, s.capacity_kw, s.room_kw, s.held_kw) for s in seats]
    else:
        cents = [round(s.stance.reserve_cents(timing)) for s in seats]
        power = [s.stance.reserve_kw(timing, s.capacity_kw, s.room_kw, s.held_kw) for s in seats]
    price, accepted = _merit_order(cents, power, kw(DEMAND_MW[market]))
    watched = (nan, 0.0)
    for seat, bid_cents, offered_kw, sold_kw in zip(seats, cents, power, accepted, strict=True):
        seat.room_kw -= sold_kw
        if market == DAY_AHEAD:
            seat.stance.energy.record(price, sold_kw)
        else:
            seat.stance.reserve.record(price, sold_kw)
            seat.held_kw += sold_kw
        if seat.watched and offered_kw:
            watched = (bid_cents / 100, offered_kw / 1000)
    shortfall = (kw(DEMAND_MW[market]) - sum(accepted)) / 1000
    euros = nan if price is None else price / 100
    return Auction(round_, market, euros, sum(power) / 1000, shortfall, *watched)


def _merit_order(cents: list[int], power: list[int], need_kw: int) -> tuple[int | None, list[int]]:
    """The last accepted price and each offer's award, from the pools' own supply curve."""
    zeros, flags = np.zeros(len(cents), np.int64), np.zeros(len(cents), np.bool_)
    prices, offered = np.array(cents, np.int64), np.array(power, np.int64)
    book = Book((Heading("", "sell"),), zeros, zeros + 1, prices, offered, zeros, flags, flags)
    rows, accepted = np.flatnonzero(offered), zeros.copy()
    supply = Curve(book, rows, prices[rows])
    volume = min(need_kw, supply.total)
    supply.fill(accepted, volume, "first-come")
    return supply.merit_of(volume), accepted.tolist()
