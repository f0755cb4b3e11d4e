"""Solves the five designs under each reading of the paper, and over a range of reserve demand."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from plotly.graph_objects import Figure

from ...scenarios.tables import Spelling
from ..charts import bars, lines
from ..comparison import agreement
from ..study import Study
from . import targets
from .cournot import Demand
from .deviation import gains
from .inputs import BUNDLED_DEMAND, BUNDLED_FLEET, read_fleet, read_markets
from .markets import Markets, outcomes
from .random_fleet import random_fleet
from .targets import FIGURES, Outcomes

# Table 3's five spot results lie on this line, and on no point of the line that the paper states.
_IMPLIED_SPOT = Demand(405.45, 0.00541)
_SWEPT_FLEETS = 8
_SWEEP_MW = np.arange(1000.0, 9000.0, 1000.0)
_LABELS = {
    "competitive": "Benchmark",
    "cournot": "Cournot",
    "pay_as_bid": "Pay-as-bid",
    "cournot_competitive_reserve": "Cournot, more bidders",
    "pay_as_bid_competitive_reserve": "Pay-as-bid, more bidders",
}
_TITLE = "Competition for spot energy and reserve (Wieschhaus and Weigt)"
_FROZEN = "Comparison and figures freeze price-takers at their benchmark output."
_IMPLIED = "Comparison and figures use the spot curve that Table 3 implies, not the stated one."
_FITTED = "The fleet is synthetic and fitted to Table 3: the paper's plant data are unpublished."


def run(
    fleet_file: Path | None, demand_file: Path | None, spelling: Spelling, fleets: int, seed: int
) -> Study:
    """The paper's case and `fleets` random ones, or the user's fleet and demand."""
    fleet = read_fleet(fleet_file or BUNDLED_FLEET, spelling if fleet_file else Spelling())
    stated = read_markets(demand_file or BUNDLED_DEMAND, spelling if demand_file else Spelling())
    curves = {"stated": stated}
    demands_mw = _SWEEP_MW
    if demand_file is None:
        curves = {"implied": replace(stated, spot=_IMPLIED_SPOT)} | curves
    else:
        demands_mw = stated.requirement_mw * np.arange(1, 9) / 4
    curve, markets = next(iter(curves.items()))
    readings = {
        (name, fringe): outcomes(fleet, replace(each, frozen_fringe=fringe == "frozen"))
        for name, each in curves.items()
        for fringe in ("frozen", "responsive")
    }
    found, sweep = readings[curve, "frozen"], _sweep(fleet, markets, demands_mw)
    firms = _by_reading({key: _firms(fleet, each) for key, each in readings.items()})
    results = _by_reading({key: _results(each) for key, each in readings.items()})
    label = "given" if fleet_file else "fitted"
    tables = {"results": results, "firms": firms.round(2), "sweep": sweep}
    tables = {name: table.assign(fleet=label) for name, table in tables.items()}
    comparison = [agreement("most that a firm gains by deviating (€)", firms["gain_eur"], 0.5)]
    if fleet_file or demand_file:
        # Another market need not behave as the paper's does, so there is no verdict.
        comparison += [row._replace(holds=None) for row in targets.directions([found], [sweep])]
    else:
        generator = np.random.default_rng(seed)
        drawn = [random_fleet(generator) for _ in range(fleets)]
        solved = [outcomes(each, markets) for each in drawn]
        sweeps = [_sweep(each, markets, demands_mw) for each in drawn[:_SWEPT_FLEETS]]
        comparison += targets.printed_data(stated)
        comparison += targets.table3(found)
        comparison += targets.directions(solved, sweeps)
        comparison += targets.unexplained(stated, readings[curve, "responsive"], sweep)
        tables["synthetic_fleets"] = pd.concat(
            [_results(each).assign(fleet=f"synthetic-{at}") for at, each in enumerate(solved, 1)],
            ignore_index=True,
        )
    applies = {_FITTED: not fleet_file, _IMPLIED: not demand_file, _FROZEN: True}
    notes = tuple(note for note in applies if applies[note])
    figures = _figures(_results(found), sweep, f"{label} fleet")
    return Study(_TITLE, tables, figures, tuple(comparison), notes)


def _results(found: Outcomes) -> pd.DataFrame:
    rows = [
        {"scenario": name} | {column: figure(outcome) for column, (_, figure) in FIGURES.items()}
        for name, outcome in found.items()
    ]
    return pd.DataFrame(rows).round(3)


def _firms(fleet: pd.DataFrame, found: Outcomes) -> pd.DataFrame:
    """Each firm's sales, and what it would gain by its best response to the others."""
    parts = [
        pd.DataFrame(
            {
                "scenario": name,
                "firm": fleet["firm"].unique(),
                "strategic": np.bincount(each.game.firm, each.game.strategic) > 0,
                "spot_mw": np.bincount(each.game.firm, each.sales.spot_mw),
                "reserve_mw": np.bincount(each.game.firm, each.sales.reserve_mw),
                "gain_eur": np.maximum(gains(each.game, each.played), 0),
            }
        )
        for name, each in found.items()
    ]
    return pd.concat(parts)


def _by_reading(tables: Mapping[tuple[str, str], pd.DataFrame]) -> pd.DataFrame:
    parts = [
        table.assign(spot_curve=curve, fringe=fringe) for (curve, fringe), table in tables.items()
    ]
    return pd.concat(parts, ignore_index=True)


def _sweep(fleet: pd.DataFrame, markets: Markets, demands_mw: np.ndarray) -> pd.DataFrame:
    benchmark = outcomes(fleet, markets)["competitive"]
    results = {
        mw: _results(outcomes(fleet, markets.needing(mw), benchmark)) for mw in demands_mw.tolist()
    }
    table = pd.concat(results, names=["reserve_demand_mw"])
    return table.reset_index(level=0).reset_index(drop=True)


def _figures(results: pd.DataFrame, sweep: pd.DataFrame, fleet: str) -> dict[str, Figure]:
    results, sweep = (table.replace({"scenario": _LABELS}) for table in (results, sweep))
    figures = {}
    for market, column, unit, source in (
        ("spot", "spot_price_eur_mwh", "€/MWh", "Fig. 3: spot"),
        ("reserve", "reserve_price_eur_mw", "€/MW", "Reserve"),
    ):
        axis = f"{market.capitalize()} price ({unit})"
        figures[f"{market}_prices"] = bars(
            results.set_index("scenario").loc[:, [column]],
            f"Table 3: {market} price by market design ({fleet})",
            "Market design",
            axis,
        )
        figures[f"{market}_price_by_demand"] = lines(
            sweep.pivot(index="reserve_demand_mw", columns="scenario", values=column),
            f"{source} price by reserve demand ({fleet})",
            "Reserve demand (MW)",
            axis,
        )
    return figures
