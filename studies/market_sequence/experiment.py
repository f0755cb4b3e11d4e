"""Trades the three cases at both critical costs and with reserve split, on many fleets."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np
import pandas as pd

from ...realscen.workers import results_of
from ..comparison import agreement
from ..study import Study
from . import targets
from .columns import (
    BID_DA,
    BID_RC,
    DA_OFFERED,
    DA_PRICE,
    RC_OFFERED,
    RC_PRICE,
    SC_PRICE,
    TC_PRICE,
    WATCHED_DA,
    WATCHED_RC,
)
from .designs import DAY_AHEAD, DEMAND_MW, DESIGNS, RESERVE, SECONDARY, TERTIARY, Design
from .direct import directly
from .figures import figures_of
from .fleets import bundled, random_fleet
from .trading import through_agents

Job = tuple[Callable[[pd.DataFrame, Design], pd.DataFrame], pd.DataFrame, Design]

_SWEEP = tuple(Design("A", cost) for cost in (35.0, 38.0, 41.07, 44.0, 47.0, 55.0, 65.0))
_LAST_ROUNDS = 30
_TITLE = "The sequence of day-ahead and reserve capacity markets"
_NOTES = (
    "The fleet is synthetic and fitted to the paper's prices: its own units are unpublished.",
    f"Results are means of the last {_LAST_ROUNDS} rounds. Early shortages show in `rounds`.",
    "Drawn fleets and Fig. 2 use the agents' bidding and clearing rules, without their messages.",
)


def run(draws: int, seed: int, jobs: int, *, agents: bool) -> Study:
    """The fitted fleet, through the agents if `agents`, and `draws` random fleets."""
    fitted, generator = bundled("fitted_fleet"), np.random.default_rng(seed)
    drawn = [random_fleet(generator) for _ in range(draws)]
    work: list[Job] = [(through_agents, fitted, design) for design in DESIGNS if agents]
    work += [(directly, fleet, design) for fleet in (fitted, *drawn) for design in DESIGNS]
    work += [(directly, fitted, design) for design in _SWEEP]
    done = iter(list(results_of(_rounds, work, jobs)))
    traded = _take(done, DESIGNS) if agents else {}
    direct = _take(done, DESIGNS)
    others = [_means(_take(done, DESIGNS)) for _ in drawn]
    sweep = _table(_means(_take(done, _SWEEP)))
    rounds = traded or direct
    comparison = [*targets.fitted_fleet(_means(rounds)), *targets.drawn_fleets(others)]
    if agents:
        differing = (len(traded[design].compare(direct[design])) for design in DESIGNS)
        comparison.append(agreement("rounds that differ without the messages", differing, 0))
    by_round = [table.reset_index().assign(**at._asdict()) for at, table in rounds.items()]
    tables = {"results": _table(_means(rounds)), "rounds": _joined(by_round), "sweep": sweep}
    tables = {name: table.assign(fleet="fitted") for name, table in tables.items()}
    tables["synthetic_fleets"] = _joined(
        [_table(means).assign(fleet=f"synthetic-{at}") for at, means in enumerate(others, 1)]
    )
    notes = _NOTES if agents else (*_NOTES, "In this run, so does the fitted fleet.")
    return Study(_TITLE, tables, figures_of(rounds, sweep), tuple(comparison), notes)


def _rounds(job: Job) -> pd.DataFrame:
    """A row for each round. Split reserve's price is the mean over all the reserve needed."""
    trade, fleet, design = job
    auctions = {
        name: rows.set_index("round") for name, rows in trade(fleet, design).groupby("market")
    }
    energy, last = auctions[DAY_AHEAD], auctions[TERTIARY if design.split else RESERVE]
    columns = {
        DA_PRICE: energy["price"],
        RC_PRICE: last["price"],
        DA_OFFERED: energy["offered"],
        RC_OFFERED: last["offered"],
        "shortfall_mw": sum(each["shortfall"] for each in auctions.values()),
    }
    if design.split:
        first, first_mw = auctions[SECONDARY], DEMAND_MW[SECONDARY]
        cost = first_mw * first["price"] + DEMAND_MW[TERTIARY] * last["price"]
        columns |= {
            RC_PRICE: cost / DEMAND_MW[RESERVE],
            RC_OFFERED: last["offered"] + first_mw - first["shortfall"],
            SC_PRICE: first["price"],
            TC_PRICE: last["price"],
        }
    else:
        columns |= {
            BID_DA: energy["watched_price"],
            BID_RC: last["watched_price"],
            WATCHED_DA: energy["watched_offered"],
            WATCHED_RC: last["watched_offered"],
        }
    return pd.DataFrame(columns).round(3)


def _take(done: Iterator[pd.DataFrame], designs: tuple[Design, ...]) -> dict[Design, pd.DataFrame]:
    return {design: next(done) for design in designs}


def _means(rounds: Mapping[Design, pd.DataFrame]) -> targets.Means:
    return {
        design: pd.Series(table.tail(_LAST_ROUNDS).mean()).to_dict()
        for design, table in rounds.items()
    }


def _table(means: targets.Means) -> pd.DataFrame:
    return pd.DataFrame([{**design._asdict(), **each} for design, each in means.items()]).round(3)


def _joined(parts: list[pd.DataFrame]) -> pd.DataFrame:
    table = pd.concat(parts, ignore_index=True)
    return table.loc[:, [*Design._fields, *table.columns.drop(list(Design._fields))]]
