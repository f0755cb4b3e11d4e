"""Files in a scenario's folder that look like its tables, and are not read."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from pathlib import Path

from .faults import warn
from .tables.files import SUFFIXES, UNREAD_SUFFIXES

TABLES = ("players", "bids", "conditions", "forecasts", "links", "periods", "lines")


def table_files(folder: Path) -> list[Path]:
    """The folder's files that are named as tables."""
    named = (file for file in sorted(folder.iterdir()) if file.stem.strip().casefold() in TABLES)
    return [file for file in named if file.suffix.lower() in SUFFIXES and file.is_file()]


def warn_of_strays(folder: Path, read: Collection[Path]) -> None:
    """Warn of a table with a misspelt name, and of one whose edits are in an unread format."""
    tables = {file.stem.strip().casefold(): file for file in table_files(folder)}
    absent = [stem for stem in TABLES if stem not in tables]
    for file in sorted(set(folder.iterdir()) - {*read, *tables.values()}):
        # Copies are called bids (1).csv, and hidden extensions make bids.csv.csv.
        stem = re.split(r"[.(]", file.name.casefold())[0].strip()
        if stem in tables and file.suffix.lower() in UNREAD_SUFFIXES:
            advice = f"{tables[stem].name} is, so save any changes there"
        elif file.is_file() and (near := get_close_matches(stem, absent, 1, 0.8)):
            advice = f"did you mean {near[0]!r}, as a .csv or .xlsx file?"
        else:
            continue
        warn(f"{file} is not read; {advice}")
