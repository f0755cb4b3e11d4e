"""What crosses the borders: interconnection capacities, and each zone's totals."""

from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...markets.book import Ints
from . import delimited
from .eras import check_whole_day
from .files import DOWNLOAD_AGAIN, Kind, Source
from .recognition import expect
from .series import Series, series_in

_BORDERS = {"2": "PT", "3": "FR", "4": "AD", "5": "MA"}
_TOTALS = ("total compras", "total ventas", "total contratos bilaterales")


class Capacities(NamedTuple):
    """One row a border and period, in that order. Directions are Spain's.

    Imports are positive here, though negative in the file. `net_export_kw` is the real flow.
    """

    day: date
    period: Ints
    border: NDArray[np.str_]
    import_capacity_kw: Ints
    export_capacity_kw: Ints
    net_export_kw: Ints


class Totals(NamedTuple):
    """One row a zone (ES, PT, then MI for both) and period, in that order.

    `net_export_kw` is sales less purchases; that of MI goes to France.
    """

    day: date
    period: Ints
    zone: NDArray[np.str_]
    purchases_kw: Ints
    sales_kw: Ints
    bilateral_kw: Ints
    net_export_kw: Ints


def parse_capacities(source: Source) -> Capacities:
    file = expect(source, Kind.CAPACITIES)
    day, _, rows = delimited.titled(file, 9)
    power = delimited.spanish(1000)
    periods = rows.column(0, "period", delimited.period)
    rows.column(1, "date", delimited.dated(day), "datetime64[D]")
    borders = rows.column(2, "border", delimited.coded(_BORDERS), np.str_)
    imports = -rows.column(3, "import capacity", power)
    exports = rows.column(6, "export capacity", power)
    flows = rows.column(4, "import use", power) + rows.column(7, "export use", power)
    rows.check()
    lengths = {
        check_whole_day(file, day, periods[borders == border].tolist(), f"border {border}")
        for border in sorted({"PT", "FR", *borders.tolist()})
    }
    if len(lengths) > 1:
        raise file.error(f"its borders have different numbers of periods; {DOWNLOAD_AGAIN}")
    order = np.lexsort((periods, borders))
    return Capacities(day, *(part[order] for part in (periods, borders, imports, exports, flows)))


def parse_totals(source: Source) -> Totals:
    file = expect(source, Kind.TOTALS)
    day, headings, rows = delimited.titled(file, 3)
    series = series_in(rows, headings, labels=2)
    by_label = {(one.labels[1], one.labels[0].lower()): one for one in series}
    zones = ("ES", "PT", "MI")
    if missing := [(z, t) for z in zones for t in _TOTALS[:2] if (z, t) not in by_label]:
        raise file.error(f"it has no {missing[0][1]!r} for {missing[0][0]}; {DOWNLOAD_AGAIN}")
    # Purchases in Iberia are never nil, so their cells show which periods the day has.
    periods = [number for number, cell in by_label["MI", _TOTALS[0]].cells if cell]
    check_whole_day(file, day, periods)

    def column(total: str) -> Ints:
        optional = total == _TOTALS[2]
        return np.concatenate([_kw(by_label.get((z, total)), periods, optional) for z in zones])

    purchases, sales, bilateral = map(column, _TOTALS)
    zone = np.repeat(zones, len(periods))
    return Totals(day, np.tile(periods, 3), zone, purchases, sales, bilateral, sales - purchases)


def _kw(series: Series | None, periods: list[int], optional: bool) -> Ints:
    if series is None:
        return np.zeros(len(periods), np.int64)
    cells = dict(series.cells)
    blank = "0" if optional else ""
    return np.array([series.value(n, cells[n] or blank, 1000) for n in periods], np.int64)
