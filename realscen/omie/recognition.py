"""Telling what a file is: by OMIE's name for it, or else by its first lines."""

import re
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

from .eras import YEARS
from .files import Kind, MarketFile, Source

_BY_PREFIX = {kind.lower(): kind for kind in Kind} | {
    "marginalpdbcpt": Kind.PRICES,
    "marginalpibcpt": Kind.INTRADAY_PRICES,
    "curva_pibc_uof": Kind.INTRADAY_CURVES,
}
# A browser adds " (1)" to a second download, and sometimes ".txt".
_DAILY_NAME = re.compile(
    r"(?P<prefix>[a-z_]+)_(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)(?P<auction>\d\d)?"
    r"( ?\(\d+\))?(\.(?P<version>\d{1,4}))?( ?\(\d+\))?(\.txt|\.csv)?"
)
_REPORT_NAME = re.compile(
    r"(?P<prefix>int_p(bc|ib)_ev_h|int_curva_acum_uo)_((mib|cas|por)_)?1_((?P<auction>\d{1,3})_)?"
    r"(?P<d>\d\d)_(?P<m>\d\d)_(?P<y>\d{4})_(?P=d)_(?P=m)_(?P=y)( ?\(\d+\))?\.txt"
)
_INTRADAY = (Kind.INTRADAY_PRICES, Kind.INTRADAY_PRICE_REPORT, Kind.INTRADAY_CURVES)
_WORKBOOK_MARK = "\xd0\xcf\x11\xe0"
_CAB_LINE = re.compile(r"[ \d]{10}.{37}[CV].{107}\d{14}|[ \d]{15}.{37}[CV].{27}\d{14}")
_DET_LINE = re.compile(r"[ \d]{14}[ \d.-]{41}[SN]{2}|[ \d]{24}[ \d.-]{32}\.\d{3}")


def recognise(file: MarketFile) -> MarketFile:
    """The file with its kind, day and version filled in. `kind` stays None for any other file."""
    return _by_name(file) or _by_content(file)


def expect(source: Source, *kinds: Kind) -> MarketFile:
    """The file at `source`, which must be of one of these kinds."""
    file = source if isinstance(source, MarketFile) else MarketFile(Path(source))
    if file.kind is None:
        file = recognise(file)
    if file.kind not in kinds:
        found = f", but a {file.kind} file" if file.kind else ""
        raise file.error(f"this is not a {' or '.join(kinds)} file{found}")
    return file


def day_of(year: str, month: str, day: str) -> date | None:
    """The date, if it is one on which the market could have run."""
    try:
        return date(int(year), int(month), int(day)) if int(year) in YEARS else None
    except (ValueError, OverflowError):
        return None


def spanish_day(text: str) -> date | None:
    parts = text.split("/")
    return day_of(*reversed(parts)) if len(parts) == 3 else None


def names_one_period(title: str) -> bool:
    return bool(re.search(r"(hora|periodo) h?\d", title.lower()))


def _by_name(file: MarketFile) -> MarketFile | None:
    name = file.name.lower()
    if re.fullmatch(r"lista_unidades.*\.xls", name):
        return replace(file, kind=Kind.UNITS)
    match = _DAILY_NAME.fullmatch(name) or _REPORT_NAME.fullmatch(name)
    if not match:
        return None
    kind, day = _BY_PREFIX.get(match["prefix"]), day_of(match["y"], match["m"], match["d"])
    if not kind or not day:
        return None
    version = int(match.groupdict().get("version") or 0)
    auction = int(match["auction"] or 0) if kind in _INTRADAY else 0
    return replace(file, kind=kind, day=day, version=version, auction=auction)


def _by_content(file: MarketFile) -> MarketFile:
    lines = [*file.first_lines(), "", ""]
    first = lines[0]
    if first.startswith(("OMIE", "OMEL")):
        return _by_title(file, first.split(";"), lines[2].lower())
    if first.startswith(("MARGINALP", "PDBF;")):
        # An old first intraday auction starts with rows of the evening before.
        days = [day_of(*row.split(";")[:3]) for row in lines[1:] if row.count(";") > 3]
        kind = _BY_PREFIX.get(first.partition(";")[0].lower())
        return replace(file, kind=kind, day=max(filter(None, days), default=None))
    if first.lstrip('"').startswith("MTU") and "day-ahead price" in first.lower():
        return replace(file, kind=Kind.ENTSOE_PRICES)
    if _CAB_LINE.fullmatch(first):
        # Bids are listed by time of entry, and the last arrive on the day before delivery.
        entry = file.last_line()[-14:]
        eve = day_of(entry[:4], entry[4:6], entry[6:8])
        return replace(file, kind=Kind.CAB, day=eve and eve + timedelta(days=1))
    if _DET_LINE.fullmatch(first):
        return replace(file, kind=Kind.DET)
    if first.startswith(_WORKBOOK_MARK):
        start = file.first_bytes(65_536).replace(b"\0", b"")
        if b"LISTADO DE UNIDADES" in start:
            return replace(file, kind=Kind.UNITS)
    return file


def _by_title(file: MarketFile, fields: list[str], headings: str) -> MarketFile:
    if len(fields) < 5:
        return file
    title = fields[4].lower()
    intraday = "intradiario" in title
    if "ofertada (o)" in headings:
        kind = Kind.PERIOD_CURVES if names_one_period(title) else Kind.CURVES
        kind = Kind.INTRADAY_CURVES if intraday else kind
    elif title.startswith("precio del mercado"):
        kind = Kind.INTRADAY_PRICE_REPORT if intraday else Kind.PRICE_REPORT
    elif ";frontera;capacidad" in headings and "casaci" in title and not intraday:
        kind = Kind.CAPACITIES
    elif headings.startswith("total;") and "pdbf" in title:
        kind = Kind.TOTALS
    else:
        return file
    session = re.search(r"sesi\D*(\d{1,2})", title)
    auction = int(session[1]) if session else 0
    return replace(file, kind=kind, day=spanish_day(fields[3]), auction=auction)
