"""pdbf: what each unit was scheduled to sell or buy, by auction or bilateral contract."""

import re
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...markets.book import Bools, Ints
from . import delimited
from .eras import check_whole_day
from .files import DOWNLOAD_AGAIN, Kind, Source
from .recognition import expect

_BILATERAL_TYPE = 4


class Programme(NamedTuple):
    """The file's rows. Sales are positive. `bid` is CAB's number, or -1 where none is given."""

    day: date
    period: Ints
    unit: NDArray[np.str_]
    power_kw: Ints
    bilateral: Bools
    contract: NDArray[np.str_]
    bid: Ints


def parse_programme(source: Source) -> Programme:
    file = expect(source, Kind.PROGRAMME)
    days, rows = delimited.starred(file, 9)
    periods = rows.column(3, "period", delimited.period)
    units = rows.column(4, "unit", delimited.code, np.str_)
    power_kw = rows.column(5, "quantity", delimited.plain(1000))
    bilateral = rows.column(7, "type", _number) == _BILATERAL_TYPE
    contracts = rows.column(6, "contract", delimited.code, np.str_)
    bids = rows.column(8, "bid", _number)
    rows.check()
    if not len(days):
        raise file.error(f"it has no rows; {DOWNLOAD_AGAIN}")
    day = days[0].item()
    check_whole_day(file, day, np.unique(periods).tolist())
    return Programme(day, periods, units, power_kw, bilateral, contracts, bids)


def _number(cell: str) -> int:
    if not re.fullmatch(r"(-?[0-9]{1,12})?", cell):
        raise ValueError("a whole number")
    return int(cell or -1)
