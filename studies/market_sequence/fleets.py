"""Fleets with the paper's totals. Its own list of 262 German units is unpublished."""

import numpy as np
import pandas as pd

from ..bundled import tables_beside

# The one unit that the paper describes and follows.
WATCHED = 43
_WATCHED_UNIT = {"capacity_mw": 162.0, "cost_eur_mwh": 64.26, "sc_capable": True}

bundled = tables_beside(__file__)


def random_fleet(generator: np.random.Generator) -> pd.DataFrame:
    """Units of random size and cost, in the fitted fleet's groups and with the paper's totals.

    >>> fleet = random_fleet(np.random.default_rng(0))
    >>> mw = fleet["capacity_mw"]
    >>> parts = (mw, mw[fleet["sc_capable"]], mw[fleet["cost_eur_mwh"] < 41.07])
    >>> len(fleet), [round(float(part.sum()), 3) for part in parts]
    (262, [108855.0, 33655.0, 54427.5])
    """
    units = []
    for group in bundled("synthetic_groups").to_dict("records"):
        count = group["units"]
        reach = generator.lognormal(sigma=0.5, size=count).cumsum()
        power_kw = np.diff(np.rint(1000 * group["capacity_mw"] * reach / reach[-1]), prepend=0)
        costs = generator.uniform(
            group["lowest_cost_eur_mwh"], group["highest_cost_eur_mwh"], count
        )
        units += [
            {"capacity_mw": kw / 1000, "cost_eur_mwh": cost, "sc_capable": group["sc_capable"]}
            for kw, cost in zip(power_kw.tolist(), costs.round(3).tolist(), strict=True)
        ]
    units.insert(WATCHED - 1, _WATCHED_UNIT)
    return pd.DataFrame(units, index=pd.RangeIndex(1, len(units) + 1, name="unit"))
