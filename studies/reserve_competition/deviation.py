"""What each firm could gain by changing its own sales. This shares nothing with the solver."""

import numpy as np

from ...strategies.golden_section import Floats, peak
from .cournot import Dispatch, Game

_STEPS = 56


def gains(game: Game, dispatch: Dispatch) -> Floats:
    """Each firm's best profit against the others' sales, less its profit now, in euros."""
    spot_price = game.spot.price(dispatch.spot_mw.sum())
    reserve_price = game.reserve.price(dispatch.reserve_mw.sum())
    earned = dispatch.spot_mw * (spot_price - game.spot_cost)
    earned += dispatch.reserve_mw * (reserve_price - game.reserve_cost)
    firms = np.ones(game.firm.max() + 1)
    best = _rent(game, spot_price * firms, reserve_price * firms)
    if game.strategic.any():
        strategic = np.bincount(game.firm, game.strategic) > 0
        spot_top = spot_price + game.spot.slope * np.bincount(game.firm, dispatch.spot_mw)
        reserve_top = reserve_price + game.reserve.slope * np.bincount(
            game.firm, dispatch.reserve_mw
        )
        best = np.where(strategic, _best_response(game, spot_top, reserve_top), best)
    return best - np.bincount(game.firm, earned)


def _rent(game: Game, spot_value: Floats, reserve_value: Floats) -> Floats:
    """Each firm's profit at fixed values of a MW, with every plant put to its best use."""
    in_reserve = (reserve_value[game.firm] - game.reserve_cost) * game.offers_reserve
    margin = np.maximum(np.maximum(spot_value[game.firm] - game.spot_cost, in_reserve), 0)
    return np.bincount(game.firm, margin * game.capacity_mw)


def _best_response(game: Game, spot_top: Floats, reserve_top: Floats) -> Floats:
    """Each firm's greatest profit on residual demands that start at these prices.

    Let its traders buy from its plants at two internal prices. Their profits together are never
    below the firm's best, and equal it at the right prices (convex duality). So the least sum is
    the best response, and a search that stops short can only overstate the gain.
    """

    def loss(spot_value: Floats, reserve_value: Floats) -> Floats:
        trading = (spot_top - spot_value) ** 2 / (4 * game.spot.slope)
        trading += (reserve_top - reserve_value) ** 2 / (4 * game.reserve.slope)
        return -trading - _rent(game, spot_value, reserve_value)

    def at_best_spot_value(reserve_value: Floats) -> Floats:
        lowest = np.minimum(spot_top, game.spot_cost.min())
        found = peak(lambda value: loss(value, reserve_value), lowest, spot_top, _STEPS)
        return loss(found, reserve_value)

    if not game.offers_reserve.any():
        return -at_best_spot_value(reserve_top)
    lowest = np.minimum(reserve_top, game.reserve_cost.min())
    return -at_best_spot_value(peak(at_best_spot_value, lowest, reserve_top, _STEPS))
