"""The search for the most profitable reserve bids. The spot bids follow from them."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import Bounds, minimize

from ..golden_section import Floats
from .portfolio import Plan, Portfolio, complete, room_left

_STEP = 1e-6
# Shares of capacity first offered before and after the spot market: the profit is not concave.
_STARTS = ((0.45, 0.45), (0.9, 0.05), (0.05, 0.9))


def best_plan(portfolio: Portfolio, *, sequential: bool, thorough: bool = True) -> Plan:
    """The bids with the greatest expected profit found from several starts, or from one.

    In simultaneous auctions each MW is offered once. In sequential ones, the MW expected to be
    rejected are offered again in the next.
    """
    search = _Search(portfolio, sequential)
    if not search.open.any():
        return search.plan(search.start(0, 0))
    starts = _STARTS if thorough else _STARTS[:1]
    best = max((search.climb(search.start(*shares)) for shares in starts), key=search.profit)
    repriced = search.reprice(best)
    return search.plan(best if np.array_equal(repriced, best) else search.climb(repriced))


class _Search:
    """A point is the volumes that can be offered and then the prices, each scaled to about 1."""

    def __init__(self, portfolio: Portfolio, sequential: bool) -> None:
        self.portfolio, self.sequential = portfolio, sequential
        self.beliefs = [product.belief for product in portfolio.products]
        available = portfolio.available_mw
        lowest = [available[:, product.periods].min(axis=1) for product in portfolio.products]
        self.most_mw = np.reshape(lowest, (len(lowest), len(available)))
        self.open = self.most_mw > 0
        self.volumes = int(self.open.sum())
        self.bought_mw = np.array([belief.most_mw for belief in self.beliefs])
        self.price_unit = np.array([b.spread + max(b.deviations) for b in self.beliefs])

    def bids(self, point: Floats) -> tuple[Floats, Floats]:
        mw = np.zeros(point.shape[:-1] + self.most_mw.shape)
        mw[..., self.open] = point[..., : self.volumes] * self.most_mw[self.open]
        return mw, point[..., self.volumes :] * self.price_unit

    def plan(self, point: Floats) -> Plan:
        return complete(self.portfolio, *self.bids(point), self.sequential)

    def profit(self, point: Floats) -> float:
        return float(self.plan(point).profit)

    def slack(self, point: Floats) -> Floats:
        """How far each limit on volumes is from being broken, as a share of that limit."""
        mw, price = self.bids(point)
        room = room_left(self.portfolio, mw, price, self.sequential)
        available = self.portfolio.available_mw
        used = available > 0
        rooms = [room.for_spot_sale]
        if self.sequential:
            rooms.append(room.beside_earlier_bids)
        shares = [left[..., used] / available[used] for left in rooms]
        return np.concatenate([*shares, 1 - mw.sum(axis=-1) / self.bought_mw], axis=-1)

    def start(self, before: float, after: float) -> Floats:
        shares = np.array([after if p.after_spot else before for p in self.portfolio.products])
        mw = np.minimum(self.most_mw.sum(axis=1), self.bought_mw) * shares
        prices = [belief.best_price(total) for belief, total in zip(self.beliefs, mw, strict=True)]
        volumes = np.broadcast_to(shares[:, None], self.open.shape)[self.open]
        return self.within_limits(np.concatenate([volumes, prices / self.price_unit]))

    def within_limits(self, point: Floats) -> Floats:
        """The point with its volumes cut, if need be, until they break no limit."""
        for cut in (0, *np.geomspace(1e-9, 1, 60)):
            trial = np.concatenate([point[: self.volumes] * (1 - cut), point[self.volumes :]])
            if np.all(self.slack(trial) >= -1e-12):
                return trial
        raise ValueError("the plants, costs and beliefs must be finite numbers")

    def reprice(self, point: Floats) -> Floats:
        """Move each price to the best of its grid, which may lie on another peak."""
        for place, belief in enumerate(self.beliefs):
            grid = belief.price_grid()[::3] / self.price_unit[place]
            trials = np.tile(point, (len(grid) + 1, 1))
            trials[1:, self.volumes + place] = grid
            allowed = self.slack(trials).min(axis=-1) >= -1e-9
            point = trials[np.argmax(np.where(allowed, self.plan(trials).profit, -np.inf))]
        return point

    def climb(self, start: Floats) -> Floats:
        unit = max(abs(self.profit(start)), 1e-6) / 10

        def loss(point: Floats) -> Floats:
            return -self.plan(point).profit / unit

        limits = {"type": "ineq", "fun": self.slack, "jac": lambda x: self.slopes(self.slack, x)}
        dearest = [belief.price_grid()[-1] for belief in self.beliefs] / self.price_unit
        found = minimize(
            loss,
            start,
            jac=lambda point: self.slopes(loss, point),
            method="SLSQP",
            bounds=Bounds(0, np.concatenate([np.ones(self.volumes), dearest])),  # pyright: ignore[reportArgumentType]
            constraints=limits,
            options={"maxiter": 200, "ftol": 1e-8},
        )
        return max(start, self.within_limits(found.x), key=self.profit)

    def slopes(self, function: Callable[[Floats], Floats], point: Floats) -> Floats:
        # Less volume or a higher price frees capacity, so these differences stay within limits.
        steps = np.where(np.arange(len(point)) < self.volumes, -_STEP, _STEP)
        values = function(np.vstack([point, point + np.diag(steps)]))
        return np.ascontiguousarray((values[1:] - values[0]).T / steps)
