"""The prices of a joint auction: those at which every unit is content with its awards.

These are the programme's duals. A solver returns any one of them, so the whole set is written
down instead, and the rules pick from it.
"""

import numpy as np
from scipy import sparse

from ..book import Floats
from ..clearing import Rules
from .dispatch import NOISE
from .model import ENERGY, Model
from .programme import minimise, programme

Quotes = dict[tuple[int, str], tuple[int, int, int]]


def quotes(model: Model, power: Floats, period: int, rules: Rules) -> Quotes:
    """The price, lowest and highest price of each market and node that has one.

    Each reserve in turn takes its lowest price. Given those, the price rule picks energy's.
    """
    duals = _Duals(model, power)
    dearest: dict[int, int] = {}
    for lot, taken in zip(model.lots, power, strict=False):
        if lot.sells and taken > NOISE:
            dearest[lot.market] = max(lot.price_cents, dearest.get(lot.market, lot.price_cents))
    traded = abs(model.matrix) @ power > NOISE
    found: Quotes = {}
    for (market, node), row in sorted(model.balances.items()):
        if market != ENERGY and traded[row]:
            low, high = duals.interval(row, dearest[market])
            duals.fix(row, low)
            found[market, node] = (round(low), round(low), round(high))
    if ENERGY not in dearest:
        return found
    nodes = {key: row for key, row in sorted(model.balances.items()) if key[0] == ENERGY}
    intervals = {key: duals.interval(row, dearest[ENERGY]) for key, row in nodes.items()}
    for key in sorted(nodes, key=lambda key: not traded[nodes[key]]):
        row = nodes[key]
        # A zone without trade has a price only if an open link gives it its neighbour's.
        if traded[row] or duals.is_fixed(row):
            low, high = duals.interval(row, dearest[ENERGY])
            price = rules.pick_price(period, round(low), round(high))
            duals.fix(row, min(max(price, low), high))
            bottom, top = map(round, intervals[key])
            found[key] = (price, min(bottom, price), max(top, price))
    return found


class _Duals:
    """All the prices, one for each row of the model, under which a solution is optimal."""

    def __init__(self, model: Model, power: Floats) -> None:
        priced = np.ones(len(power), np.bool_)
        priced[model.need_columns] = False
        priced[model.purchase_columns] = not model.inelastic
        # What is taken earns at least its cost, and what is left would earn at most its cost.
        earns_at_least = np.where(priced & (power > NOISE), model.cost, -np.inf)
        earns_at_most = np.where(priced & (power < model.upper - NOISE), model.cost, np.inf)
        binding = model.row_upper - model.matrix @ power < NOISE
        bounds = np.where(binding, -np.inf, 0), np.where(model.row_lower == 0, np.inf, 0)
        transposed = sparse.csc_array(model.matrix.T)
        self._solver = programme(transposed, bounds, (earns_at_least, earns_at_most))

    def interval(self, row: int, dearest_cents: int) -> tuple[float, float]:
        """A row's lowest and highest price. Without a floor, the dearest sale is one."""
        low, high = self._extreme(row, 1), self._extreme(row, -1)
        if low is None:
            low = dearest_cents if high is None else min(dearest_cents, high)
        return low, low if high is None else high

    def is_fixed(self, row: int) -> bool:
        low, high = self._extreme(row, 1), self._extreme(row, -1)
        return low is not None and high is not None and high - low < NOISE

    def fix(self, row: int, price_cents: float) -> None:
        self._solver.changeColBounds(row, price_cents, price_cents)

    def _extreme(self, row: int, sign: int) -> float | None:
        solution = minimise(self._solver, sign * (np.arange(self._solver.getNumCol()) == row))
        return None if solution is None else float(solution[row])
