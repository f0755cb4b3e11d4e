"""The public readers: each file as a DataFrame in €/MWh and MW.

Each takes a path, or a file from `find_files`, which may be inside a zip archive.
"""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from .bids import parse_bids, parse_headers, parse_steps
from .curves import parse_curves
from .entsoe import parse_entsoe_prices
from .exchanges import parse_capacities, parse_totals
from .files import Source
from .prices import parse_prices
from .programme import parse_programme
from .reports import parse_report
from .units import Ownership, parse_units

if TYPE_CHECKING:
    from pandas import DataFrame

_DIVISORS = {"cents": 100, "kw": 1000, "permille": 1000}


def read_cab(source: Source) -> DataFrame:
    """CAB: one row a bid, with its unit, side, zone and conditions."""
    return _frame(parse_headers(source)._asdict())


def read_det(source: Source) -> DataFrame:
    """DET: one row a step. Only `read_bids` can tell that no bid is missing from it."""
    return _frame(parse_steps(source)._asdict())


def read_bids(cab: Source, det: Source) -> DataFrame:
    """A day's CAB and DET, checked against each other and joined: one row a step."""
    bids = parse_bids(cab, det)
    headers = {name: column[bids.header_row] for name, column in bids.headers._asdict().items()}
    day = {"day": bids.day, "period": bids.steps.period, "period_minutes": bids.period_minutes}
    return _frame(day | headers | bids.steps._asdict())


def read_capacities(source: Source) -> DataFrame:
    """capacidad_inter_pbc: Spain's capacities and net export, by border and period."""
    return _frame(parse_capacities(source)._asdict())


def read_totals(source: Source) -> DataFrame:
    """pdbf_tot: purchases, sales and bilateral contracts, by zone and period."""
    return _frame(parse_totals(source)._asdict())


def read_programme(source: Source) -> DataFrame:
    """pdbf: each unit's scheduled quantities, with sales positive."""
    return _frame(parse_programme(source)._asdict())


def read_prices(source: Source) -> DataFrame:
    """marginalpdbc, marginalpibc or a price report: the price by zone and period."""
    return _frame(parse_prices(source)._asdict())


def read_price_report(source: Source) -> DataFrame:
    """A day-ahead or intraday price report: one row a period, one column a series."""
    report = parse_report(source)
    return _frame({"day": report.day, "period": report.period} | report.series)


def read_curves(source: Source) -> DataFrame:
    """curva_pbc, curva_pbc_uof, curva_pibc or one period's TXT: offered and matched steps."""
    return _frame(parse_curves(source)._asdict())


def read_units(source: Source) -> DataFrame:
    """The unit list: one row a unit and owner."""
    return _frame(dict(zip(Ownership._fields, zip(*parse_units(source), strict=True), strict=True)))


def read_entsoe_prices(source: Source, day: date | None = None) -> DataFrame:
    """ENTSO-E's export: day-ahead prices by zone and period, on every day or on one."""
    return _frame(parse_entsoe_prices(source, day)._asdict())


def _frame(columns: Mapping[str, Any]) -> DataFrame:
    """Exact columns in the units of users, with the unit's suffix taken off their names."""
    import pandas as pd

    converted = {}
    for name, values in columns.items():
        stem, _, unit = name.rpartition("_")
        if unit in _DIVISORS:
            shown = "quantity" if stem == "power" else stem
            converted[shown] = np.asarray(values, np.float64) / _DIVISORS[unit]
        else:
            converted[name] = np.asarray(values, "datetime64[s]")[()] if name == "day" else values
    return pd.DataFrame(converted)
