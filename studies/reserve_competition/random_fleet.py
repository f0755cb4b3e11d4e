"""Synthetic fleets with the paper's firms, for asking whether a finding depends on the fleet."""

import numpy as np
import pandas as pd

from .inputs import bundled

_FRINGE, _STRATEGIC_FRINGE_FIRMS, _STRATEGIC_FRINGE_PLANTS = "Fringe", 6, 34
_FRINGE_LACKS = ("nuclear", "lignite")


def random_fleet(generator: np.random.Generator) -> pd.DataFrame:
    """Plants of random kind, size and cost that add up to each firm's totals in Table 1."""
    firms = bundled("table1_firms").to_dict("index")
    drawn = [
        _plants(generator, str(name), firm["plants"], firm["capacity_gw"] * 1000)
        for name, firm in firms.items()
    ]
    fleet = pd.concat(drawn, ignore_index=True)
    reserve_cost = bundled("table2_capital")["eur_mw_4h"].reindex(fleet["technology"])
    return fleet.assign(
        reserve_cost_eur_mw=reserve_cost.fillna(0).to_numpy(),
        reserve_capable=reserve_cost.notna().to_numpy(),
    )


def _plants(generator: np.random.Generator, firm: str, count: int, total_mw: float) -> pd.DataFrame:
    kinds = bundled("synthetic_technologies")
    owners, strategic = [firm] * count, np.ones(count, bool)
    if firm == _FRINGE:
        kinds = kinds.drop(index=list(_FRINGE_LACKS))
        strategic = np.arange(count) < _STRATEGIC_FRINGE_PLANTS
        owners = [
            f"F{at % _STRATEGIC_FRINGE_FIRMS if strategic[at] else at}" for at in range(count)
        ]
    plants = kinds.sample(count, replace=True, weights="share_of_plants", random_state=generator)
    size = plants["typical_mw"].to_numpy() * generator.lognormal(sigma=0.6, size=count)
    costs = generator.uniform(plants["lowest_cost_eur_mwh"], plants["highest_cost_eur_mwh"])
    columns = {
        "firm": owners,
        "strategic": strategic,
        "technology": plants.index,
        "capacity_mw": size * total_mw / size.sum(),
        "spot_cost_eur_mwh": costs,
    }
    return pd.DataFrame(columns)
