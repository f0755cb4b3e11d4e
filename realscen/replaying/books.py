"""OMIE's bids as an order book, with their conditions."""

import numpy as np

from ...markets.book import Book, Heading, Ints
from ...markets.shares import first_kilowatts
from ...ontology.bids import Block, Conditions, LoadGradient, MinimumIncome, ScalableOrder
from ..omie.bids import DayBids

_CODES = 100


def book_of(bids: DayBids) -> Book:
    """One heading for each bid's ordinary steps, named by its number, and one for each block."""
    headers, steps = bids.headers, bids.steps
    group = np.where(steps.block > 0, steps.exclusive_group, 0)
    key = (bids.header_row * _CODES + steps.block) * _CODES + group
    _, first, heading_of = np.unique(key, return_index=True, return_inverse=True)
    minimum_kw = _spread(
        heading_of, steps.period, steps.power_kw, steps.minimum_kw * (steps.block == 0)
    )
    has_minimum = np.bincount(heading_of, minimum_kw) > 0
    headings = []
    for step, minimum in zip(first.tolist(), has_minimum.tolist(), strict=True):
        row, block = int(bids.header_row[step]), int(steps.block[step])
        name = str(headers.bid[row])
        if block:
            rivals = f"{name}-group-{group[step]}" if group[step] else ""
            conditions = Conditions(block=Block(int(steps.minimum_ratio_permille[step]), rivals))
            name = f"{rivals or name}-block-{block}"
        else:
            conditions = _conditions(bids, row, minimum)
        side = "sell" if headers.side[row] == "sell" else "buy"
        headings.append(
            Heading(str(headers.unit[row]), side, str(headers.zone[row]), name, conditions)
        )
    columns = (steps.period, steps.price_cents, steps.power_kw, minimum_kw)
    return Book(tuple(headings), heading_of, *columns, steps.indivisible, steps.scheduled_stop)


def _conditions(bids: DayBids, row: int, has_minimum: bool) -> Conditions | None:
    headers = bids.headers
    fixed, variable = int(headers.fixed_term_cents[row]), int(headers.variable_term_cents[row])
    if bids.scalable:
        return Conditions(scalable=ScalableOrder(fixed)) if fixed or has_minimum else None
    up, down = int(headers.gradient_up_kw[row]), int(headers.gradient_down_kw[row])
    sells = headers.side[row] == "sell"
    income = MinimumIncome(fixed, variable) if sells and (fixed or variable) else None
    gradient = LoadGradient(up, down) if up or down else None
    return Conditions(minimum_income=income, gradient=gradient) if income or gradient else None


def _spread(heading: Ints, period: Ints, power_kw: Ints, minimum_kw: Ints) -> Ints:
    """OMIE states a period's minimum on its first step, even when it reaches into the next ones."""
    spread = minimum_kw.copy()
    for row in np.flatnonzero(minimum_kw > power_kw):
        rows = np.flatnonzero((heading == heading[row]) & (period == period[row]))
        spread[rows] = first_kilowatts(power_kw[rows], int(minimum_kw[rows].sum()))
    return spread
