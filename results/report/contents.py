"""All that the page holds of one result folder."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...scenarios.tables.cells import unprotected
from ..manifest import MANIFEST, read_manifest
from .chunks import chunks_of, reading
from .details import DETAILED, Details
from .digests import DIGESTS, FULL_LOADING
from .messages import messages_in
from .totals import Totals

_MARKET_TABLES = {*DETAILED, *(digest.table for digest in DIGESTS.values())}
_TITLES = {"replay": "Replay of real days", "clear": "Cleared bids", "allocate": "Reserve cost"}
_MOST_PLAIN_ROWS = 20_000
_MOST_HOURS_IN_A_DAY = 25


def contents_of(folder: Path, manifest: Mapping[str, Any], detail_bytes: int) -> dict[str, Any]:
    """The folder's totals, tables and figures, and under `blocks` its rows, packed by day."""
    command, names = manifest.get("command", ""), manifest.get("files", ())
    tables = {name.removesuffix(".csv"): folder / name for name in names if name.endswith(".csv")}
    # A study or a sweep names its tables as it likes, and they are shown as they are.
    standard = set() if command in ("study", "sweep") else _MARKET_TABLES
    markets = {name: path for name, path in tables.items() if name in standard}
    hours = _hours_by_day(markets, manifest.get("period_minutes"))
    title = manifest.get("title") or manifest.get("scenario") or _TITLES.get(command, command)
    contents = {
        "title": title,
        "manifest": manifest,
        "days": [{"day": day, "hours": length} for day, length in hours.items()],
        "fullLoading": FULL_LOADING,
        "totals": {},
        "samples": {},
        "blocks": [],
        "plain": {name: _plain(path) for name, path in tables.items() if name not in markets},
        "figures": [_figure(folder / name) for name in names if name.startswith("figures/")],
    }
    for table, path in markets.items():
        with reading(path):
            _gather(contents, table, path, hours, detail_bytes)
    if command == "sweep":
        contents["sweptMarkets"] = _swept_markets(folder)
    if "trace.jsonl" in names:
        with reading(folder / "trace.jsonl") as trace:
            contents["messages"] = messages_in(trace)
    return contents


def _gather(
    contents: dict[str, Any], table: str, path: Path, hours: Mapping[str, float], detail_bytes: int
) -> None:
    """Read a table once, for its totals and its details."""
    totals = {name: Totals(digest) for name, digest in DIGESTS.items() if digest.table == table}
    excess = path.stat().st_size / detail_bytes
    details = Details(table, [*hours], excess) if table in DETAILED else None
    usual_hours = max(hours.values())
    for chunk in chunks_of(path):
        days = chunk.columns["day"]
        row_hours = np.array([hours.get(day, usual_hours) for day in days.words])[days.codes]
        for each in totals.values():
            each.add(chunk, row_hours)
        if details:
            details.add(chunk)
    contents["totals"] |= {name: each.columns() for name, each in totals.items()}
    if details:
        contents["blocks"] += [(table, day, block) for day, block in details.blocks]
        contents["samples"][table] = {"days": details.day_stride, "periods": details.period_stride}


def _hours_by_day(tables: Mapping[str, Path], period_minutes: int | None) -> dict[str, float]:
    """The days in order, each with the length of its periods.

    A replay of both hourly and quarter-hourly days states no length.
    """
    last_period: dict[str, float] = {}
    for table in {"prices", "settlement"} & tables.keys():
        with reading(tables[table]) as path:
            for chunk in chunks_of(path):
                days = chunk.columns["day"]
                for code, day in enumerate(days.words):
                    last = chunk["period"][days.codes == code].max() if table == "prices" else 1
                    last_period[day] = max(last_period.get(day, 1), last)
    hours = {}
    for day, last in sorted(last_period.items()) or [("", 1)]:
        inferred_minutes = 15 if last > _MOST_HOURS_IN_A_DAY else 60
        hours[day] = (period_minutes or inferred_minutes) / 60
    return hours


def _swept_markets(folder: Path) -> dict[str, str]:
    """The kind of each market, which decides its units. Only a sweep's runs state it."""
    runs = (read_manifest(path.parent) for path in sorted(folder.glob(f"runs/*/{MANIFEST}")))
    return {market: kind for run in runs for market, kind in run.get("markets", {}).items()}


def _plain(path: Path) -> dict[str, Any]:
    """A table's first rows as text, and how many it has in all."""
    header, rows, total = [], [], 0
    with reading(path):
        for chunk in chunks_of(path):
            header = [unprotected(name) for name in chunk.columns]
            room = slice(_MOST_PLAIN_ROWS - len(rows))
            columns = (map(unprotected, column.cells(room)) for column in chunk.columns.values())
            rows += zip(*columns, strict=True)
            total += len(chunk)
    return {"header": header, "rows": rows, "total": total}


def _figure(path: Path) -> object:
    with reading(path):
        return json.loads(path.read_text(encoding="utf-8"))
