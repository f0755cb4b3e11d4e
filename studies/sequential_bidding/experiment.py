"""Optimises the portfolio in both settings, and lays the bids out as tables and figures."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from plotly.graph_objects import Figure

from ...strategies.expected_profit.optimiser import best_plan
from ...strategies.expected_profit.portfolio import Plan, Portfolio
from ..charts import bars, lines
from ..study import Study
from . import case
from .targets import compare

_FITTED = "fitted availability"
_NOTES = (
    "The plants' hourly availability is fitted: the paper shows it only as a picture.",
    "No availability that was tried gives both the simultaneous and the sequential total profit.",
    "Sequential volumes are expected volumes, counting the MW that earlier auctions reject.",
)


def run() -> Study:
    """The paper's example, simultaneous and in the sequence E.ON reserve, spot, RWE reserve."""
    portfolio = case.portfolio()
    plants = case.bundled("table3_plants").index.tolist()
    plans = {
        "simultaneous": best_plan(portfolio, sequential=False),
        "sequential": best_plan(portfolio, sequential=True),
    }
    tables = {
        "reserve_bids": _by_setting(plans, lambda plan: _reserve_bids(portfolio, plan, plants)),
        "spot_bids": _by_setting(plans, lambda plan: _spot_bids(plan, plants)),
        "profits": _by_setting(plans, _profits),
    }
    figures = _volume_figures(portfolio, plans, plants) | _spot_figures(tables["spot_bids"])
    title = "Sequential bidding for spot energy and reserve (Swider)"
    return Study(title, tables, figures, tuple(compare(portfolio, plans)), _NOTES)


def _by_setting(plans: dict[str, Plan], layout: Callable[[Plan], pd.DataFrame]) -> pd.DataFrame:
    table = pd.concat({setting: layout(plan) for setting, plan in plans.items()}, names=["setting"])
    return table.reset_index(level=0).reset_index(drop=True).assign(availability="fitted")


def _reserve_bids(portfolio: Portfolio, plan: Plan, plants: list[str]) -> pd.DataFrame:
    mw = plan.reserve_mw.sum(axis=1)
    offered = mw.round(3) > 0
    acceptance = [
        product.belief.acceptance(price, volume)
        for product, price, volume in zip(portfolio.products, plan.reserve_price, mw, strict=True)
    ]
    columns = {
        "product": [product.name for product in portfolio.products],
        "price_eur_mw": np.where(offered, plan.reserve_price, np.nan).round(2),
        "volume_mw": mw.round(1),
        "acceptance": np.where(offered, acceptance, np.nan).round(4),
        "profit_eur": plan.reserve_profit.round(2),
    }
    by_plant = {f"{plant}_mw": plan.reserve_mw[:, at].round(1) for at, plant in enumerate(plants)}
    return pd.DataFrame(columns | by_plant)


def _spot_bids(plan: Plan, plants: list[str]) -> pd.DataFrame:
    plant, period = bid = np.nonzero(plan.spot_mw.round(1))
    columns = {
        "plant": np.array(plants)[plant],
        "hour": period + 1,
        "volume_mw": plan.spot_mw[bid].round(1),
        "cost_eur_mwh": plan.spot_cost[bid].round(2),
        "price_eur_mwh": plan.spot_price[bid].round(2),
        "acceptance": plan.spot_acceptance[bid].round(4),
        "profit_eur": plan.spot_profit[bid].round(2),
    }
    return pd.DataFrame(columns)


def _profits(plan: Plan) -> pd.DataFrame:
    parts = {"reserve_eur": plan.reserve_profit.sum(), "spot_eur": plan.spot_profit.sum()}
    return pd.DataFrame([parts | {"total_eur": float(plan.profit)}]).round(2)


def _volume_figures(
    portfolio: Portfolio, plans: dict[str, Plan], plants: list[str]
) -> dict[str, Figure]:
    hours = pd.RangeIndex(1, portfolio.available_mw.shape[1] + 1)
    covers = np.array([portfolio.covers(product) for product in portfolio.products])
    later = np.array([product.after_spot for product in portfolio.products])

    def stack(mw: pd.DataFrame, title: str) -> Figure:
        return bars(mw, title, "Hour", "Capacity (MW)", stacked=True)

    available = pd.DataFrame(portfolio.available_mw.T, hours, pd.Index(plants))
    figures = {"availability": stack(available, "Fig. 2: available capacity (fitted)")}
    titles = ("Fig. 3: simultaneous offers", "Figs. 5 to 7: expected sequential offers")
    for (setting, plan), title in zip(plans.items(), titles, strict=True):
        reserve = plan.reserve_mw.sum(axis=1)[:, None] * covers
        markets = {
            "E.ON reserve": reserve[~later].sum(axis=0),
            "Spot": plan.spot_mw.sum(axis=0),
            "RWE reserve": reserve[later].sum(axis=0),
        }
        figures[f"{setting}_offers"] = stack(pd.DataFrame(markets, hours), f"{title} ({_FITTED})")
    return figures


def _spot_figures(bids: pd.DataFrame) -> dict[str, Figure]:
    """Means over the plants, weighted by volume."""
    bids = bids.loc[bids["setting"] == "sequential"].set_index("hour")
    mw = bids["volume_mw"]
    means = (
        bids[["cost_eur_mwh", "price_eur_mwh", "acceptance"]]
        .mul(mw, axis=0)
        .groupby(level=0)
        .sum()
        .div(mw.groupby(level=0).sum(), axis=0)
        .set_axis(["Mean marginal cost", "Mean bid", "Acceptance"], axis=1)
    )
    title = f"Fig. 8: sequential spot bids, {{}} ({_FITTED})"
    return {
        "spot_prices": lines(means.iloc[:, :2], title.format("price"), "Hour", "Price (€/MWh)"),
        "spot_acceptance": lines(
            means.iloc[:, 2:], title.format("acceptance"), "Hour", "Probability of acceptance"
        ),
    }
