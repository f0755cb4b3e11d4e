"""Writing a scenario's folder, which is whole or is no scenario at all."""

import csv
from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import yaml

from ..scenarios.faults import Fault, InputError
from ..scenarios.library import SETTINGS_FILE
from ..scenarios.settings import FORMAT
from ..scenarios.stray_files import TABLES
from ..scenarios.tables import find_table
from ..scenarios.tables.cells import protected
from ..scenarios.tables.files import is_blocked

Row = Sequence[object]


class Sheet(NamedTuple):
    """A table to write. Text is `str`, and a cell with nothing in it is None."""

    header: Sequence[str]
    rows: Sequence[Row]


def decimal(count: int, places: int) -> Decimal:
    """A count of hundredths or thousandths, as a number with no idle zeros.

    >>> print(decimal(12050, 2), decimal(-300_000, 3))
    120.5 -300
    """
    return Decimal(count) / 10**places


def check_target(folder: Path, force: bool) -> None:
    """Refuse a folder that cannot be written to, or that holds other work."""
    if is_blocked(folder):
        raise InputError(Fault("a file is in the way; name a folder to write to", folder))
    if not force and folder.is_dir() and any(folder.iterdir()):
        advice = "the folder is not empty; choose another, or add --force to write into it"
        raise InputError(Fault(advice, folder))


def write_scenario(
    folder: Path,
    remarks: Sequence[str],
    settings: Mapping[str, object],
    sheets: Mapping[str, Sheet],
    force: bool,
) -> None:
    """Write the settings, under `remarks`, and each sheet that has rows.

    With `force`, an earlier scenario's tables go and any other files stay.
    """
    check_target(folder, force)
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".draft-", dir=folder) as name:
        draft = Path(name)
        for stem, sheet in sheets.items():
            if sheet.rows:
                _write_sheet(draft / f"{stem}.csv", sheet)
        tables = list(draft.iterdir())
        (draft / SETTINGS_FILE).write_bytes(_settings_text(remarks, settings).encode())
        # Left over from another scenario, any of these would be read as part of the new one.
        earlier = [find_table(folder, stem) for stem in TABLES]
        # The settings go first and come last, so that a mixture of two scenarios never loads.
        for path in (folder / SETTINGS_FILE, folder / "scenario.yml", *filter(None, earlier)):
            path.unlink(missing_ok=True)
        for path in (*tables, draft / SETTINGS_FILE):
            path.replace(folder / path.name)


class _Dumper(yaml.SafeDumper):
    def represent_lines(self, text: str) -> yaml.ScalarNode:
        return self.represent_scalar("tag:yaml.org,2002:str", text, "|" if "\n" in text else None)


_Dumper.add_representer(str, _Dumper.represent_lines)


def _settings_text(remarks: Sequence[str], settings: Mapping[str, object]) -> str:
    lines = (line for remark in remarks for line in remark.splitlines())
    comments = "".join(f"# {''.join(filter(str.isprintable, line))}\n" for line in lines)
    whole = {"format": FORMAT, **settings, "decimal": "point"}
    return comments + yaml.dump(whole, Dumper=_Dumper, sort_keys=False, allow_unicode=True)


def _write_sheet(path: Path, sheet: Sheet) -> None:
    used = [n for n in range(len(sheet.header)) if any(row[n] is not None for row in sheet.rows)]
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = ([_guarded(row[n]) for n in used] for row in (sheet.header, *sheet.rows))
        csv.writer(file, lineterminator="\n").writerows(rows)


def _guarded(cell: object) -> object:
    return protected(cell) if isinstance(cell, str) else cell
