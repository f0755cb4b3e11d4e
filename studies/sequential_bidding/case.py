"""The paper's plants and markets as a portfolio."""

from ...strategies.expected_profit.beliefs import ReserveBelief, SpotBelief
from ...strategies.expected_profit.portfolio import Portfolio, Product
from ..bundled import tables_beside

_LAST_MARKET = "RWE"

bundled = tables_beside(__file__)


def portfolio() -> Portfolio:
    """Tables 1 to 3, with a fitted availability: the paper gives that only as a picture."""
    spot, plants = bundled("table1_spot"), bundled("table3_plants")
    columns = [f"{plant}_available_mw" for plant in plants.index]
    available_mw = bundled("fitted_availability")[columns].to_numpy(float).T
    capacity_mw, linear, square, fuel = (
        plants[[column]].to_numpy(float)
        for column in ("capacity_mw", "s1", "s2_per_mw", "fuel_eur_mwh")
    )
    return Portfolio(
        available_mw,
        cost=fuel * (linear + 2 * square * (capacity_mw - available_mw)),
        cost_slope=fuel * square,
        spot=SpotBelief(spot["mean_eur_mwh"].to_numpy(), spot["sd_eur_mwh"].to_numpy()),
        products=tuple(map(_product, bundled("table2_reserve").reset_index().to_dict("records"))),
    )


def _product(row: dict) -> Product:
    spans = [[int(hour) for hour in span.split("-")] for span in row["hours"].split(";")]
    periods = tuple(period for first, last in spans for period in range(first - 1, last))
    belief = ReserveBelief(
        weights=(row["lambda1"], row["lambda2"]),
        means=(row["mu1"], row["mu2"]),
        deviations=(row["sigma1"], row["sigma2"]),
        spread=row["b"],
        dumping=row["nu"],
        most_mw=row["l_max_mw"],
    )
    return Product(row["product"], periods, belief, after_spot=row["market"] == _LAST_MARKET)
