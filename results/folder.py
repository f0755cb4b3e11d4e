"""An output folder, which never looks complete when it is not and never overwrites unasked."""

import os
import time
from collections.abc import Callable, Mapping, Sequence
from itertools import count
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Any, Self, TextIO

from ..scenarios.faults import Fault, InputError, warn
from ..scenarios.library import settings_in
from ..scenarios.tables.files import is_blocked
from .manifest import (
    FORMAT,
    MANIFEST,
    PARTIAL,
    read_manifest,
    store_manifest,
    versions,
    writer_is_alive,
)
from .writing import Rows, frame_rows, text, write_rows

if TYPE_CHECKING:
    from pandas import DataFrame

JOURNAL = "journal.jsonl"
REPORT = "report.html"


def resumable(folder: Path, identity: Mapping[str, Any]) -> bool:
    """Whether a folder's work has anything left to do. It must be the work that is asked for."""
    names = {path.name for path in folder.iterdir()} if folder.is_dir() else set()
    if names <= {MANIFEST + PARTIAL}:
        return True
    earlier = read_manifest(folder)
    if changed := [key for key, value in identity.items() if earlier.get(key) != value]:
        advice = f"the work here began with different {' and '.join(changed)}; start it afresh"
        raise InputError(Fault(advice, folder))
    return earlier.get("status") != "complete"


def add_file(folder: Path, name: str, write: Callable[[Path], object]) -> None:
    """Add a file to a finished folder. It appears whole or not at all."""
    manifest, draft = read_manifest(folder), folder / (name + PARTIAL)
    if name not in manifest["files"]:
        _set_aside(folder / name)
    store_manifest(folder, manifest | {"files": sorted({*manifest["files"], name})})
    write(draft)
    draft.replace(folder / name)


class RunFolder:
    """A context in which files are written. They take their names only if it ends without error.

    `details` go into run.json, whose `status` is `running`, then `complete` or `failed`. With
    `force`, an earlier run's files are replaced and any other files are left alone, or renamed if
    they have a result's name. `resume` does the same, but keeps the journal.
    """

    def __init__(
        self, path: Path, command: str, *, force: bool = False, resume: bool = False, **details: Any
    ) -> None:
        self.path = Path(path)
        self.details = {"format": FORMAT, "command": command, **details}
        self._force, self._resume = force, resume
        self._names: list[str] = []
        self._open: dict[str, TextIO] = {}
        self._began = time.perf_counter()

    def __enter__(self) -> Self:
        if is_blocked(self.path):
            raise InputError(Fault("a file is in the way; name a folder to write to", self.path))
        if settings_in(self.path):
            advice = "this folder holds a scenario; name another for the results, or one inside it"
            raise InputError(Fault(advice, self.path))
        self.path.mkdir(parents=True, exist_ok=True)
        if any(self.path.iterdir()):
            if not (self._force or self._resume):
                advice = "the folder is not empty; choose another, or add --force to write into it"
                if (self.path / JOURNAL).exists():
                    advice += ", or --resume to finish the run that is there"
                raise InputError(Fault(advice, self.path))
            self._clear_earlier_run()
        self._write_manifest("running", process=os.getpid())
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        for file in self._open.values():
            file.close()
        if isinstance(error, InputError) and list(self.path.iterdir()) == [self.path / MANIFEST]:
            # Nothing was done, so the mended command needs no --force.
            (self.path / MANIFEST).unlink()
            return
        if kind is not None:
            self._write_manifest("failed", error=str(error) or kind.__name__)
            return
        for name in self._names:
            (self.path / (name + PARTIAL)).replace(self.path / name)
        timings = {**self.details.get("timings", {}), "total": time.perf_counter() - self._began}
        self.details["timings"] = {name: round(seconds, 3) for name, seconds in timings.items()}
        self._write_manifest("complete", versions=versions())
        (self.path / JOURNAL).unlink(missing_ok=True)

    def file(self, name: str) -> Path:
        """Where to write the file that will be called `name`."""
        if name not in self._names:
            _set_aside(self.path / name)
            self._names.append(name)
            self._write_manifest("running", process=os.getpid())
        path = self.path / (name + PARTIAL)
        path.parent.mkdir(exist_ok=True)
        return path

    def add_rows(self, table: str, columns: Sequence[str], rows: Rows = ()) -> None:
        """Append to `table`.csv, which gets its header the first time."""
        if table not in self._open:
            self._open[table] = self.file(f"{table}.csv").open("w", encoding="utf-8", newline="")
            write_rows(self._open[table], [[text(column) for column in columns]])
        write_rows(self._open[table], rows)

    def add_frame(self, table: str, frame: "DataFrame") -> None:
        """Append a DataFrame to `table`.csv. Missing values are empty, and flags lower case."""
        rows = ([_cell(value) for value in row] for row in frame_rows(frame))
        self.add_rows(table, [str(column) for column in frame.columns], rows)

    def _write_manifest(self, status: str, **more: Any) -> None:
        manifest = {**self.details, "status": status, "files": sorted(self._names), **more}
        store_manifest(self.path, manifest)

    def _clear_earlier_run(self) -> None:
        try:
            earlier = read_manifest(self.path)
        except InputError:
            for name in (MANIFEST, JOURNAL, REPORT):
                _set_aside(self.path / name)
            return
        if earlier.get("status") == "running" and writer_is_alive(
            self.path, earlier.get("process")
        ):
            raise InputError(Fault("another run is writing to this folder now", self.path))
        self._write_manifest("running", process=os.getpid())
        names = [*earlier.get("files", ()), REPORT, *(() if self._resume else [JOURNAL])]
        for name in names:
            if name in self.details.get("inputs", ()):
                _set_aside(self.path / name)
            for path in (self.path / name, self.path / (name + PARTIAL)):
                if path.resolve().is_relative_to(self.path.resolve()):
                    path.unlink(missing_ok=True)


def _set_aside(path: Path) -> None:
    """Rename a file of the user's, if there is one where a result is to go."""
    if not os.path.lexists(path):
        return
    names = (path.with_stem(f"{path.stem}.kept{number or ''}") for number in count())
    kept = path.rename(next(name for name in names if not os.path.lexists(name)))
    warn(f"{path} has the name of a result, so it is kept as {kept.name}")


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return text(value) if isinstance(value, str) else value
