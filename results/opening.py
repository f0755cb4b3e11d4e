"""A finished run folder as pandas tables."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..scenarios.faults import Fault, InputError
from ..scenarios.tables.cells import unprotected
from .manifest import read_manifest
from .rows import COLUMNS

if TYPE_CHECKING:
    from pandas import DataFrame

# A name such as 007 must not be read as a number.
_TEXT_COLUMNS = (
    *("day", "market", "zone", "player", "unit", "consumer", "seller", "buyer"),
    *("line", "item", "method", "reason"),
)


class Results(Mapping[str, "DataFrame"]):
    """A run's tables by name, in euros and MW. Each is read when first asked for.

    Tables are also attributes, as in `results.prices`. A standard table that the run had no rows
    for is empty. `manifest` holds run.json.
    """

    def __init__(self, path: Path, manifest: dict[str, Any]) -> None:
        self.path: Path | None = path
        self.manifest = manifest
        self._files = {
            name.removesuffix(".csv"): path / name
            for name in manifest.get("files", ())
            if name.endswith(".csv")
        }
        self._frames: dict[str, DataFrame] = {}

    def __getitem__(self, table: str) -> "DataFrame":
        if table not in self._frames:
            if table not in self._files and table not in COLUMNS:
                raise KeyError(table)
            self._frames[table] = _read(self._files.get(table), table)
        return self._frames[table]

    def __getattr__(self, table: str) -> "DataFrame":
        if table.startswith("_") or not (table in self._files or table in COLUMNS):
            raise AttributeError(f"the run has no table {table!r}")
        return self[table]

    def __contains__(self, table: object) -> bool:
        return table in self._files

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __len__(self) -> int:
        return len(self._files)

    def __repr__(self) -> str:
        return f"<Results: {', '.join(self)}>"

    def in_memory(self) -> "Results":
        """These results with every table read, so that the folder may go."""
        for table in self:
            self[table]
        self.path = None
        return self


def open_run(folder: str | Path) -> Results:
    """The tables of a folder that any command wrote. A run that did not finish is refused."""
    folder = Path(folder)
    manifest = read_manifest(folder)
    if manifest.get("status") != "complete":
        advice = "; carry on with `lonja run --resume`" if manifest.get("command") == "run" else ""
        raise InputError(Fault(f"this run has not finished{advice}", folder))
    return Results(folder, manifest)


def _read(path: Path | None, table: str) -> "DataFrame":
    import pandas as pd

    if path is None:
        return pd.DataFrame(columns=pd.Index(COLUMNS[table]))
    try:
        frame = pd.read_csv(
            path,
            dtype=dict.fromkeys(_TEXT_COLUMNS, str),
            keep_default_na=False,
            na_values=[""],
        )
    except (OSError, ValueError) as error:
        raise InputError(Fault(f"the table cannot be read: {error}", path)) from None
    for name in frame.select_dtypes(exclude=["number", "bool"]):
        guarded = {
            cell: unprotected(cell) for cell in frame[name].dropna().unique() if str(cell)[0] == "'"
        }
        if guarded:
            frame[name] = frame[name].replace(guarded)
    return frame
