"""A day's bids: CAB has a line for each bid, and DET a line for each step."""

from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...markets.book import Bools, Ints
from .bid_layouts import CAB_LAYOUTS, DET_LAYOUTS
from .eras import MOST_HOURS, cents_per_price_unit, check_whole_day, count_periods, minutes_of
from .files import DOWNLOAD_AGAIN, Kind, MarketFile, Source
from .fixed_width import FixedWidth
from .recognition import expect

# Bids at the French, Andorran and Moroccan borders (3, 4 and 5) clear in the Spanish zone.
_ZONE_CODES = (1, 2, 3, 4, 5)
_PORTUGAL = 2


class Headers(NamedTuple):
    """CAB, in file order. Gradients are kW a minute, and 0 means no such condition."""

    bid: Ints
    version: Ints
    unit: NDArray[np.str_]
    name: NDArray[np.str_]
    side: NDArray[np.str_]
    zone: NDArray[np.str_]
    maximum_kw: Ints
    fixed_term_cents: Ints
    variable_term_cents: Ints
    gradient_up_kw: Ints
    gradient_down_kw: Ints
    gradient_start_kw: Ints
    gradient_stop_kw: Ints
    entered: NDArray[np.str_]


class Steps(NamedTuple):
    """DET, in file order. `block` and `exclusive_group` are 0 for an ordinary step."""

    bid: Ints
    version: Ints
    period: Ints
    step: Ints
    price_cents: Ints
    power_kw: Ints
    block: Ints
    exclusive_group: Ints
    minimum_kw: Ints
    minimum_ratio_permille: Ints
    indivisible: Bools
    scheduled_stop: Bools


class DayBids(NamedTuple):
    """CAB and DET joined: `header_row` is each step's row in `headers`.

    `scalable` marks the layout since 19 March 2025, in which a fixed term or a minimum volume
    makes a scalable complex order, not a minimum income condition.
    """

    day: date
    period_minutes: int
    periods: int
    scalable: bool
    headers: Headers
    steps: Steps
    header_row: Ints


def parse_headers(source: Source) -> Headers:
    return _headers(FixedWidth(expect(source, Kind.CAB), CAB_LAYOUTS))


def parse_steps(source: Source) -> Steps:
    """The steps of a DET; without those outside the day, if the file's day is known."""
    file = expect(source, Kind.DET)
    steps = _steps(FixedWidth(file, DET_LAYOUTS), file.day)
    return _within(file, file.day, steps) if file.day else steps


def parse_bids(cab: Source, det: Source) -> DayBids:
    """A day's bids, once it is clear that the two files belong together and are whole."""
    cab, det = expect(cab, Kind.CAB), expect(det, Kind.DET)
    day = det.day or cab.day
    if day is None:
        raise cab.error("its delivery day is unknown; name it CAB_YYYYMMDD.1")
    if cab.day not in (None, day):
        raise det.error(f"it is for {day}, but {cab} is for {cab.day}; use one day's pair")
    if cab.version and det.version and cab.version != det.version:
        raise det.error(
            f"it is version {det.version}, but {cab} is version {cab.version}; "
            f"download version {max(cab.version, det.version)} of both"
        )
    headers = parse_headers(cab)
    lines = FixedWidth(det, DET_LAYOUTS)
    steps = _steps(lines, day)
    _check_join(cab, det, headers, steps)
    steps = _within(det, day, steps)
    minutes = minutes_of([int(steps.period.max())])
    order = np.argsort(headers.bid)
    rows = order[np.searchsorted(headers.bid[order], steps.bid)]
    scalable = "block" in lines.layout
    return DayBids(day, minutes, count_periods(day, minutes), scalable, headers, steps, rows)


def _headers(lines: FixedWidth) -> Headers:
    zone = lines.numbers("zone")
    headers = Headers(
        bid=lines.sizes("bid"),
        version=lines.sizes("version"),
        unit=lines.texts("unit"),
        name=lines.texts("name"),
        side=np.where(lines.flags("side", "V", "C"), "sell", "buy"),
        zone=np.where(zone == _PORTUGAL, "PT", "ES"),
        maximum_kw=lines.sizes("maximum power", 1000),
        fixed_term_cents=lines.numbers("fixed term", 100),
        variable_term_cents=lines.numbers("variable term", cents_per_price_unit(lines.file.day)),
        gradient_up_kw=lines.sizes("gradient up", 1000),
        gradient_down_kw=lines.sizes("gradient down", 1000),
        gradient_start_kw=lines.sizes("start-up gradient", 1000),
        gradient_stop_kw=lines.sizes("shut-down gradient", 1000),
        entered=lines.texts("time of entry"),
    )
    lines.refuse(~np.isin(zone, _ZONE_CODES), "zone", "a zone from 1 to 5")
    lines.refuse(headers.unit == "", "unit", "a unit code")
    lines.refuse(_repeats(headers.bid), "bid", "a new bid number")
    lines.check()
    return headers


def _steps(lines: FixedWidth, day: date | None) -> Steps:
    steps = Steps(
        bid=lines.sizes("bid"),
        version=lines.sizes("version"),
        period=lines.numbers("period"),
        step=lines.sizes("step"),
        price_cents=lines.numbers("price", cents_per_price_unit(day)),
        power_kw=lines.sizes("quantity", 1000),
        block=lines.sizes("block"),
        exclusive_group=lines.sizes("exclusive group"),
        minimum_kw=lines.sizes("minimum volume", 1000),
        minimum_ratio_permille=lines.sizes("minimum ratio", 1000),
        indivisible=lines.flags("divisible", "N", "S"),
        scheduled_stop=lines.flags("removable", "N", "S"),
    )
    lines.refuse((steps.period < 1) | (steps.period > 4 * MOST_HOURS), "period", "a period")
    lines.refuse(steps.minimum_ratio_permille > 1000, "minimum ratio", "between 0 and 1")
    lines.check()
    place = ((steps.bid * 1000 + steps.period) * 100 + steps.block) * 100 + steps.step
    lines.refuse(_repeats(place * 100 + steps.exclusive_group), "step", "new in its bid and period")
    lines.check()
    return steps


def _repeats(keys: Ints) -> Bools:
    repeated = np.ones(len(keys), np.bool_)
    repeated[np.unique(keys, return_index=True)[1]] = False
    return repeated


def _within(file: MarketFile, day: date, steps: Steps) -> Steps:
    """Standing bids have steps for hour 25 on every day. The market ignores them."""
    inside = steps.period <= count_periods(day, minutes_of([int(steps.period.max())]))
    check_whole_day(file, day, np.flatnonzero(np.bincount(steps.period[inside])).tolist())
    return Steps._make(column[inside] for column in steps)


def _check_join(cab: MarketFile, det: MarketFile, headers: Headers, steps: Steps) -> None:
    """In whole files every bid has steps, so a cut at a line end shows in the other file."""
    in_cab, in_det = (table.bid * 100_000 + table.version for table in (headers, steps))
    stepless, headless = ~np.isin(in_cab, in_det), ~np.isin(in_det, in_cab)
    if stepless.any() and headless.any():
        row = int(headless.argmax())
        raise det.error(
            f"bid {steps.bid[row]} (version {steps.version[row]}) is not in {cab}: "
            "the two files are not of the same day and version; download both again",
            row + 1,
        )
    for short, other, lost in ((det, cab, headers.bid[stepless]), (cab, det, steps.bid[headless])):
        if len(lost):
            raise short.error(
                f"it lacks {len(np.unique(lost))} of the bids in {other}, from bid {lost[0]}: "
                f"the file is cut off; {DOWNLOAD_AGAIN}"
            )
