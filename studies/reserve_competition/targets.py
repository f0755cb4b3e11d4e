"""Our equilibria beside the paper's."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from ..comparison import Comparison, Status, finding, not_reproducible, within, within_percent
from .inputs import bundled
from .markets import Markets, Outcome

Outcomes = Mapping[str, Outcome]

FIGURES: dict[str, tuple[str, Callable[[Outcome], float]]] = {
    "spot_price_eur_mwh": ("spot price (€/MWh)", lambda found: found.spot_price),
    "reserve_price_eur_mw": ("reserve price (€/MW)", lambda found: found.reserve_price),
    "spot_gw": ("spot volume (GW)", lambda found: found.sales.spot_mw.sum() / 1000),
    "reserve_mw": ("reserve volume (MW)", lambda found: found.sales.reserve_mw.sum()),
}
_BLOCKS_A_YEAR = 8760 / 4
_HALF_CENT = 0.005
_MANY = "cournot_competitive_reserve"


def printed_data(markets: Markets) -> Iterator[Comparison]:
    """What follows from the paper's tables alone, whatever the fleet."""
    printed = bundled("table3_results").to_dict("index")
    for name in ("competitive", "cournot", _MANY):
        row = printed[name]
        mw = (markets.reserve.intercept - row["reserve_price_eur_mw"]) / markets.reserve.slope
        yield within(f"{name}: reserve demand at the printed price (MW)", row["reserve_mw"], mw, 5)
    capital = bundled("table2_capital")

    def block_cost(rate: float) -> pd.Series:
        annuity = rate / (1 - (1 + rate) ** -capital["lifetime_years"])
        return 1000 * capital["investment_eur_kw"] * annuity / _BLOCKS_A_YEAR

    # The paper does not print its cost of capital, so one rate is sought for all five rows.
    search = minimize_scalar(
        lambda rate: (block_cost(rate) / capital["eur_mw_4h"] - 1).abs().max(), bounds=(0.01, 0.2)
    )
    rate = float(search.x)  # pyright: ignore[reportAttributeAccessIssue]
    for (name, ours), published in zip(block_cost(rate).items(), capital["eur_mw_4h"], strict=True):
        label = f"{name}: capital cost of a block at {rate:.2%} (€/MW)"
        yield within_percent(label, published, ours, 0.5)


def table3(found: Outcomes) -> Iterator[Comparison]:
    """Table 3 against the fitted fleet. Two of its prices are set by the gas turbines alone."""
    printed = bundled("table3_results").to_dict("index")
    for name in ("competitive", "pay_as_bid_competitive_reserve"):
        label = f"{name}: reserve price set by gas turbines (€/MW)"
        yield within(label, printed[name]["reserve_price_eur_mw"], found[name].reserve_price, 0.05)
    ours = found["pay_as_bid"].reserve_price
    label = "pay_as_bid: reserve price that no technology bids (€/MW)"
    row = not_reproducible(label, printed["pay_as_bid"]["reserve_price_eur_mw"], ours)
    yield row._replace(tolerance="54.7 to 56.5", holds=bool(54.7 <= ours <= 56.5))
    for name, outcome in found.items():
        for column, (label, figure) in FIGURES.items():
            published = printed[name][column]
            yield within_percent(f"{name}: {label}", published, figure(outcome), 3, Status.FITTED)


def directions(fleets: Sequence[Outcomes], sweeps: Sequence[pd.DataFrame]) -> Iterator[Comparison]:
    """The paper's findings, each of which must hold on every fleet."""
    claims = {
        "the Cournot spot price is above the pay-as-bid one": [
            found["cournot"].spot_price > found["pay_as_bid"].spot_price + _HALF_CENT
            for found in fleets
        ],
        "more bidders cut the Cournot reserve price": [
            found[_MANY].reserve_price < found["cournot"].reserve_price - _HALF_CENT
            for found in fleets
        ],
        "more bidders cut the Cournot spot price, if the fringe is frozen": [
            found[_MANY].spot_price < found["cournot"].spot_price - _HALF_CENT for found in fleets
        ],
        "spot prices rise with reserve demand": [_rises(sweep) for sweep in sweeps],
    }
    for claim, held in claims.items():
        yield finding(claim, "yes", f"on {sum(held)} of {len(held)} fleets", all(held))


def _rises(sweep: pd.DataFrame) -> bool:
    """No design's spot price ever falls, and each ends above its start."""
    prices = sweep.pivot(index="reserve_demand_mw", columns="scenario", values="spot_price_eur_mwh")
    steps = np.diff(prices.to_numpy(), axis=0)
    return bool(np.all(steps > -_HALF_CENT) and np.all(steps.sum(axis=0) > _HALF_CENT))


def unexplained(stated: Markets, responsive: Outcomes, sweep: pd.DataFrame) -> Iterator[Comparison]:
    """What the paper's model, as it is described, does not give."""
    printed = bundled("table3_results").to_dict("index")
    for name, row in printed.items():
        label = f"{name}: stated spot curve at the printed volume (€/MWh)"
        ours = stated.spot.price(1000 * row["spot_gw"])
        yield not_reproducible(label, row["spot_price_eur_mwh"], ours)
    yield not_reproducible(
        "spot price change from competitive reserve, if the fringe responds (€/MWh)",
        printed[_MANY]["spot_price_eur_mwh"] - printed["cournot"]["spot_price_eur_mwh"],
        responsive[_MANY].spot_price - responsive["cournot"].spot_price,
    )
    prices = sweep.loc[sweep["scenario"] == "cournot", "reserve_price_eur_mw"]
    label = "Cournot reserve price from 1 to 8 GW of demand (€/MW)"
    yield not_reproducible(label, "210 to 300", f"{prices.min():.0f} to {prices.max():.0f}")
