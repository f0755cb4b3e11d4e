"""One provider's bids by design and kind of belief, and as its variable cost changes."""

from dataclasses import asdict, replace

import numpy as np
import pandas as pd

from ...strategies.balancing_bids.beliefs import Normal, Observed, Uniform
from ...strategies.balancing_bids.designs import Beliefs, Design, Provider, best_bids
from ..charts import bars, lines
from ..study import Study
from .targets import compare

_PROVIDER = Provider(
    mw=10,
    hours=4,
    variable_cost=40,
    day_ahead_price=60,
    intraday_price=52,
    day_ahead_premium=5,
    intraday_premium=3,
)
_RANGES = ((0, 200), (20, 120), (20, 140))
_OBSERVED_DAYS = 365
_COLUMNS = {
    "capacity_cost": "capacity_cost_eur_mw",
    "break_even": "break_even_eur_mw",
    "capacity_bid": "capacity_bid_eur_mw",
    "energy_bid": "energy_bid_eur_mwh",
    "voluntary_bid": "voluntary_bid_eur_mwh",
    "profit": "profit_eur",
    "voluntary_only_profit": "voluntary_only_profit_eur",
}
_NOTES = (
    "The paper prints no numbers. The example is constructed, and so are its 'published' figures.",
    "Normal beliefs have the uniform ones' moments; observed ones are synthetic draws from them.",
    "Profit is net of the capacity cost, so it does not rank the designs.",
)


def run(cases: int, seed: int) -> Study:
    """The constructed example, with `cases` random ones checked by brute force."""
    generator = np.random.default_rng(seed)
    kinds = {
        "uniform": Beliefs(*(Uniform(low, high) for low, high in _RANGES)),
        "normal": Beliefs(*(Normal((a + b) / 2, (b - a) / 12**0.5) for a, b in _RANGES)),
        "observed": Beliefs(*(Observed(generator.uniform(*r, _OBSERVED_DAYS)) for r in _RANGES)),
    }
    bids = pd.concat(_bids(_PROVIDER, kind, beliefs) for kind, beliefs in kinds.items())
    by_cost = pd.concat(
        _bids(replace(_PROVIDER, variable_cost=cost), "uniform", kinds["uniform"])
        for cost in range(0, 122, 2)
    )
    tables = {"bids": bids.reset_index(drop=True), "bids_by_cost": by_cost.reset_index(drop=True)}
    capacity, cost = "Capacity bid (€/MW)", "Variable cost (€/MWh)"
    energy = by_cost.loc[by_cost["design"] == Design.SPLIT_BEFORE].set_index("cost_eur_mwh")
    figures = {
        "capacity_bids": bars(
            bids.pivot(index="belief", columns="design", values="capacity_bid_eur_mw"),
            "Capacity bid by design and belief (constructed example)",
            "Belief",
            capacity,
        ),
        "capacity_bid_by_cost": lines(
            by_cost.pivot(index="cost_eur_mwh", columns="design", values="capacity_bid_eur_mw"),
            "Capacity bid by variable cost (constructed example)",
            cost,
            capacity,
        ),
        "energy_bids_by_cost": lines(
            energy[["energy_bid_eur_mwh", "voluntary_bid_eur_mwh"]].set_axis(
                ["Regular", "Voluntary"], axis=1
            ),
            "Energy bids by variable cost (constructed example)",
            cost,
            "Energy bid (€/MWh)",
        ),
    }
    comparison = tuple(compare(_PROVIDER, kinds["uniform"], cases, seed))
    title = "Bidding under three balancing designs (Poplavskaya, Ocker and Ehrhart)"
    return Study(title, tables, figures, comparison, _NOTES)


def _bids(provider: Provider, kind: str, beliefs: Beliefs) -> pd.DataFrame:
    case = {"example": "constructed", "belief": kind, "cost_eur_mwh": provider.variable_cost}
    rows = [
        case | {"design": design.value} | asdict(best_bids(provider, beliefs, design))
        for design in Design
    ]
    return pd.DataFrame(rows).rename(columns=_COLUMNS).round(4)
