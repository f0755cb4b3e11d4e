"""Our bids and profits beside the paper's."""

from collections.abc import Iterator

import numpy as np
from scipy.integrate import quad
from scipy.special import ndtr

from ...strategies.expected_profit.beliefs import ReserveBelief
from ...strategies.expected_profit.portfolio import Plan, Portfolio
from ..comparison import (
    Comparison,
    Status,
    agreement,
    finding,
    not_reproducible,
    within,
    within_percent,
)
from .case import bundled

_SHORT = {"simultaneous": "sim", "sequential": "seq"}


def compare(portfolio: Portfolio, plans: dict[str, Plan]) -> Iterator[Comparison]:
    """Every figure of Table 4 and of the text."""
    yield from _expected_prices(portfolio)
    for setting in plans:
        yield from _at_printed_volumes(portfolio, setting)
    yield from _optimised_bids(portfolio, plans)
    yield from _optimised_profits(plans)


def _expected_prices(portfolio: Portfolio) -> Iterator[Comparison]:
    printed = bundled("table4_bids").to_dict("index")
    for product in portfolio.products:
        row, belief = printed[product.name], product.belief
        for kind, ours in (("efficiency", belief.mean_cheapest), ("marginal", belief.mean_dearest)):
            name = f"{product.name}: expected {kind} price (€/MW)"
            yield within(name, row[f"e_{kind}_price"], ours, 0.05)
    errors = [
        float(belief.acceptance(np.array(price), np.array(mw)) - _by_quadrature(belief, price, mw))
        for belief in (product.belief for product in portfolio.products)
        for price in belief.mean_cheapest + np.array([-2, 0, 0.5, 3])
        for mw in (30, 400, 740)
    ]
    yield agreement("acceptance probability: closed form less quadrature", errors, 1e-7)


def _by_quadrature(belief: ReserveBelief, price: float, mw: float) -> float:
    """The chance that price < cheapest + k * gap, integrated over the Erlang-2 gap."""
    reach = belief.spread * float(belief.headroom(np.array(mw)))

    def density(gap: float) -> float:
        wins = ndtr((np.array(belief.means) + reach * gap - price) / belief.deviations)
        return gap * np.exp(-gap) * np.dot(belief.weights, wins)

    return quad(density, 0, 40, points=(1, 2, 4, 8), epsabs=1e-11, limit=200)[0]


def _at_printed_volumes(portfolio: Portfolio, setting: str) -> Iterator[Comparison]:
    printed, short = bundled("table4_bids").to_dict("index"), _SHORT[setting]
    profit = 0.0
    for product in portfolio.products:
        price, mw = (printed[product.name][f"bid_{part}_{short}"] for part in ("price", "mw"))
        if np.isnan(mw):
            continue
        profit += float(product.belief.profit(np.array(price), np.array(mw)))
        # An earlier bid's price also depends on what its MW would earn later.
        if setting == "simultaneous" or product.after_spot:
            name = f"{product.name}: {setting} price at the printed volume (€/MW)"
            yield within(name, price, product.belief.best_price(mw), 0.05)
    published = bundled("published_profits").to_dict("index")[short]["reserve_eur"]
    percent = 0.5 if setting == "simultaneous" else 1
    name = f"{setting} reserve profit at the printed bids (€)"
    yield within_percent(name, published, profit, percent)


def _optimised_bids(portfolio: Portfolio, plans: dict[str, Plan]) -> Iterator[Comparison]:
    printed = bundled("table4_bids").fillna(0).to_dict("index")
    for place, product in enumerate(portfolio.products):
        if not product.after_spot:
            together, in_turn = (plans[setting].reserve_price[place] for setting in _SHORT)
            name = f"{product.name}: sequential price, above the simultaneous one (€/MW)"
            published = printed[product.name]["bid_price_seq"]
            row = within(name, published, in_turn, 0.5, Status.QUALITATIVE)
            yield row._replace(holds=bool(row.holds and in_turn > together))
    for setting, tolerance_mw in (("simultaneous", 3), ("sequential", 20)):
        for product, mw in zip(portfolio.products, plans[setting].reserve_mw, strict=True):
            published = printed[product.name][f"bid_mw_{_SHORT[setting]}"]
            name = f"{product.name}: {setting} volume (MW)"
            yield within(name, published, round(mw.sum(), 3), tolerance_mw, Status.FITTED)


def _optimised_profits(plans: dict[str, Plan]) -> Iterator[Comparison]:
    printed = bundled("published_profits").to_dict("index")
    together, in_turn = (float(plans[setting].profit) for setting in _SHORT)
    sim, seq = printed["sim"]["total_eur"], printed["seq"]["total_eur"]
    yield within_percent("simultaneous total profit (€)", sim, together, 0.5, Status.FITTED)
    yield finding(
        "sequential bidding earns at least as much as simultaneous (€)",
        f"{seq} against {sim}",
        f"{in_turn:.0f} against {together:.0f}",
        in_turn >= together,
    )
    yield not_reproducible("sequential total profit (€)", seq, in_turn)
    spot = float(plans["sequential"].spot_profit.sum())
    yield not_reproducible("sequential spot profit (€)", printed["seq"]["spot_eur"], spot)
