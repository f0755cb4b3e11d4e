"""One period's best use of priced lots within the lines' limits, for redispatch and nodal pools."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..book import Floats, Ints
from ..clearing import Ties
from ..shares import tied_shares
from .network import Network
from .programme import Programme

NOISE_KW = 1e-3
ROUNDING_KW = 0.499
_KW_A_MW = 1000  # The solver's tolerances suit megawatts.


class Lots:
    """Steps merged where bus, direction and every other key agree, in the order of those keys.

    So the solver sees the same problem whatever the order of the steps, and tied steps share.
    """

    def __init__(self, power_kw: Ints, bus: Ints, sign: Ints, *keys: Ints) -> None:
        distinct, lot = np.unique(np.stack([bus, sign, *keys]), axis=1, return_inverse=True)
        self.bus, self.sign, *self.keys = distinct
        self._lot, self._power_kw = lot.ravel(), power_kw
        self.room_kw = np.bincount(self._lot, power_kw).astype(np.int64)

    def share(self, taken_kw: Ints, rank: Ints, ties: Ties = "pro-rata") -> Ints:
        """Each step's part of what was taken from its lot."""
        parts = np.where((taken_kw == self.room_kw)[self._lot], self._power_kw, 0)
        for lot in np.flatnonzero((taken_kw > 0) & (taken_kw < self.room_kw)):
            tied, taken = np.flatnonzero(self._lot == lot), int(taken_kw[lot])
            parts[tied] = tied_shares(taken, self._power_kw[tied], rank[tied], ties)
        return parts


@dataclass(frozen=True, eq=False)
class Dispatch:
    """Lots that must add `needed_kw` to each island, on lines that already carry `before_kw`."""

    network: Network
    lots: Lots
    before_kw: Floats
    limits_kw: Floats
    needed_kw: NDArray

    def flows(self, taken_kw: NDArray) -> Floats:
        """The lines' flows once so much is taken from each lot."""
        added = np.bincount(self.lots.bus, self.lots.sign * taken_kw, len(self.network.buses))
        return self.before_kw + self.network.transfer(added)

    def best(self, objectives: Sequence[NDArray], room_kw: Ints) -> Floats | None:
        """What to take from each lot to minimise each objective in turn, if the limits can be met.

        Few lines ever bind, so a line enters the programme only once a solution overloads it.
        """
        programme = Programme(np.zeros(len(room_kw)), room_kw / _KW_A_MW)
        programme.require(self._balances(), self.needed_kw / _KW_A_MW, self.needed_kw / _KW_A_MW)
        watched = np.zeros(len(self.limits_kw), bool)
        taken_kw = None
        for costs in objectives:
            if taken_kw is not None:
                programme.keep_optimal()
            while True:
                taken_mw = programme.minimise(costs)
                if taken_mw is None:
                    return taken_kw
                trial_kw = np.clip(taken_mw * _KW_A_MW, 0, room_kw)
                over = np.abs(self.flows(trial_kw)) > self.limits_kw + NOISE_KW
                lines = np.flatnonzero(over & ~watched)
                if not len(lines):
                    break
                watched[lines] = True
                limits, before = self.limits_kw[lines], self.before_kw[lines]
                programme.require(
                    self._effects(lines),
                    (-limits - before) / _KW_A_MW,
                    (limits - before) / _KW_A_MW,
                )
            taken_kw = trial_kw
        return taken_kw

    def whole(self, taken_kw: Floats) -> Ints:
        """The solution in whole kilowatts that still balance each island exactly."""
        sign, island = self.lots.sign, self.network.island[self.lots.bus]
        added = np.floor(sign * taken_kw + NOISE_KW)
        remainders = sign * taken_kw - added
        missing = self.needed_kw - np.bincount(island, added, len(self.needed_kw))
        for number in np.flatnonzero(missing):
            here = np.flatnonzero(island == number)
            added[here[np.argsort(-remainders[here], kind="stable")[: int(missing[number])]]] += 1
        rounded = (sign * added).astype(np.int64)
        if (np.abs(self.flows(rounded)) > self.limits_kw + ROUNDING_KW).any():
            return self._nudged(rounded, np.flatnonzero(remainders > NOISE_KW))
        return rounded

    def _nudged(self, rounded_kw: Ints, cut: Ints) -> Ints:
        """Move the lots that were cut by a kilowatt or two, so that rounding overloads no line."""
        reach, flows = 2, self.flows(rounded_kw)
        lines = np.flatnonzero(np.abs(flows) > self.limits_kw - reach * len(cut))
        limits, kept = self.limits_kw[lines] + ROUNDING_KW, np.zeros(len(self.needed_kw))
        programme = Programme(
            np.maximum(-reach, -rounded_kw[cut]),
            np.minimum(reach, (self.lots.room_kw - rounded_kw)[cut]),
            integer=True,
        )
        programme.require(self._balances()[:, cut], kept, kept)
        programme.require(
            self._effects(lines)[:, cut], -limits - flows[lines], limits - flows[lines]
        )
        nudges = programme.minimise(np.zeros(len(cut)))
        if nudges is not None:
            rounded_kw[cut] += np.rint(nudges).astype(np.int64)
        return rounded_kw

    def _balances(self) -> Ints:
        islands = np.arange(len(self.needed_kw))[:, None]
        return (self.network.island[self.lots.bus] == islands) * self.lots.sign

    def _effects(self, lines: Ints) -> Floats:
        return self.network.shift_factors(lines)[:, self.lots.bus] * self.lots.sign
