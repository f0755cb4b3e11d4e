"""Price reports: a day's prices, volumes and Portuguese exchange, a line for each."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...markets.book import Ints
from . import delimited
from .eras import check_horizon, check_whole_day
from .files import DOWNLOAD_AGAIN, Kind, Source
from .recognition import expect
from .series import Series, series_in

REPORTS = (Kind.PRICE_REPORT, Kind.INTRADAY_PRICE_REPORT)

# The wording of labels drifts over the years. The first pattern that fits names the series.
_NAMES = {
    "precio marginal.*portugu": "price_pt_cents",
    "precio marginal": "price_es_cents",
    "compra.*espa": "purchases_es_kw",
    "venta.*espa": "sales_es_kw",
    "compra.*portugu": "purchases_pt_kw",
    "venta.*portugu": "sales_pt_kw",
    "con bilaterales": "volume_with_bilateral_kw",
    "total del mercado|demanda": "volume_kw",
    "importaci.*portugal": "import_from_pt_kw",
    "exportaci.*portugal": "export_to_pt_kw",
}


class Report(NamedTuple):
    """A value for each period in each series, or None where a volume is blank.

    A series that `_NAMES` does not know keeps its own label, and is in thousandths.
    """

    day: NDArray[np.datetime64]
    period: Ints
    series: dict[str, list[int | None]]


def parse_report(source: Source) -> Report:
    file = expect(source, *REPORTS)
    day, headings, rows = delimited.titled(file, 2)
    named: dict[str, Series] = {}
    for series in series_in(rows, headings, labels=1):
        name = _name(series.labels[0])
        named[f"{series.labels[0]}_kw" if name in named else name] = series
    if "price_es_cents" not in named:
        raise file.error(f"it has no line of marginal prices; {DOWNLOAD_AGAIN}")
    cells = named["price_es_cents"].cells
    used = [column for column, (_, cell) in enumerate(cells) if cell]
    periods = np.array([cells[column][0] for column in used], np.int64)
    days = np.full(len(used), np.datetime64(day))
    if file.kind == Kind.PRICE_REPORT:
        check_whole_day(file, day, periods.tolist())
    else:
        # The columns before the numbering starts again are the evening before.
        midnight = next((n for n in range(1, len(cells)) if cells[n][0] < cells[n - 1][0]), 0)
        days[np.array(used) < midnight] -= np.timedelta64(1, "D")
        check_horizon(file, days, periods)
    return Report(days, periods, {name: _values(name, one, used) for name, one in named.items()})


def _name(label: str) -> str:
    known = (name for pattern, name in _NAMES.items() if re.search(pattern, label[:200].lower()))
    return next(known, f"{label}_kw")


def _values(name: str, series: Series, columns: list[int]) -> list[int | None]:
    is_price = name.endswith("_cents")
    scale = 100 if is_price and "cent/kwh" not in series.labels[0].lower() else 1000
    cells = (series.cells[column] for column in columns)
    return [series.value(n, cell, scale) if cell or is_price else None for n, cell in cells]
