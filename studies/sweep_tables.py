"""What each run of a sweep came to, and the means over seeds."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import t as student

from ..results.opening import Results, open_run

_CONFIDENCE = 0.95


def measures(runs: Sequence[tuple[Mapping[str, str], int, Path]]) -> pd.DataFrame:
    """One row for each run, market and metric. A run is its settings, seed and folder."""
    return pd.DataFrame(
        {**settings, "seed": seed, "market": market, "metric": metric, "value": round(value, 6)}
        for settings, seed, folder in runs
        for market, metric, value in _metrics(open_run(folder))
    )


def summarised(runs: pd.DataFrame, settings: Sequence[str]) -> pd.DataFrame:
    """The mean over seeds, with Student's 95% confidence interval where there are two or more."""
    groups = runs.groupby([*settings, "market", "metric"], sort=False)["value"]
    mean, count = groups.mean(), groups.count()
    half = student.ppf((1 + _CONFIDENCE) / 2, count - 1) * groups.std() / np.sqrt(count)
    columns = {"mean": mean, "low": mean - half, "high": mean + half, "runs": count}
    return pd.DataFrame(columns).round(6).reset_index()


def _metrics(results: Results) -> Iterator[tuple[str, str, float]]:
    hours = results.manifest["period_minutes"] / 60
    for market, kind in results.manifest["markets"].items():
        tables = (results.prices, results.awards)
        prices, awards = (table.loc[table.market == market] for table in tables)
        # Balancing is the one market in which purchases have no sale to match them.
        traded = awards.loc[(awards.side == "sell") | (kind == "balancing")]
        volume = float(traded.accepted.sum()) * hours
        worth = float((traded.amount * np.where(traded.side == "sell", 1, -1)).sum())
        yield market, "price", worth / volume if volume else np.nan
        yield market, "volume", volume
        yield market, "payment", float(traded.amount.sum())
        yield market, "shortfall", float(prices.shortfall.sum()) * hours
    if "flows" in results:
        moves = results.redispatch
        yield "redispatch", "volume", float(moves.change.clip(lower=0).sum()) * hours
        yield "redispatch", "payment", float(moves.cost.sum())
