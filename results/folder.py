"""An output folder, which never looks complete when it is not and never overwrites unasked."""

import json
import os
import platform
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from itertools import count
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Any, Self, TextIO

from ..scenarios.faults import Fault, InputError, InputWarning
from .writing import Rows, text, write_rows

if TYPE_CHECKING:
    from pandas import DataFrame

FORMAT = 1
MANIFEST = "run.json"
PARTIAL = ".partial"
JOURNAL = "journal.jsonl"

_REPORT = "report.html"
_PACKAGES = ("lonja", "numpy", "highspy", "spade")


def fresh_folder(name: str) -> Path:
    """A new, empty folder under `runs`, for a command that was not told where to write."""
    stem = "".join(letter if letter.isalnum() or letter in "-_" else "-" for letter in name)[:80]
    for number in count(1):
        path = Path("runs", stem if number == 1 else f"{stem}-{number}")
        if not path.exists():
            path.parent.mkdir(exist_ok=True)
            with suppress(FileExistsError):
                path.mkdir()
                return path
    raise AssertionError


def read_manifest(folder: Path) -> dict[str, Any]:
    """The contents of a folder's run.json."""
    path = folder / MANIFEST
    try:
        manifest = json.loads(path.read_text(encoding="utf-8"))
        newer = manifest["format"] > FORMAT
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(Fault(f"this is not a run folder: it has no {MANIFEST}", folder)) from None
    except (ValueError, KeyError, TypeError):
        raise InputError(Fault("the file is damaged, or is not Lonja's", path)) from None
    if newer:
        raise InputError(Fault("a later version of Lonja wrote this; upgrade to open it", path))
    return manifest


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
    _store_manifest(folder, manifest | {"files": sorted({*manifest["files"], name})})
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
        if any(each.exists() and not each.is_dir() for each in (self.path, *self.path.parents)):
            raise InputError(Fault("a file is in the way; name a folder to write to", self.path))
        if (self.path / "scenario.yaml").exists():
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
        self._close_tables()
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
        self._write_manifest("complete", versions=_versions())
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
        cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        rows = ([_cell(value) for value in row] for row in cells)
        self.add_rows(table, [str(column) for column in frame.columns], rows)

    def _close_tables(self) -> None:
        for file in self._open.values():
            file.close()

    def _write_manifest(self, status: str, **more: Any) -> None:
        manifest = {**self.details, "status": status, "files": sorted(self._names), **more}
        _store_manifest(self.path, manifest)

    def _clear_earlier_run(self) -> None:
        try:
            earlier = read_manifest(self.path)
        except InputError:
            for name in (MANIFEST, JOURNAL, _REPORT):
                _set_aside(self.path / name)
            return
        if earlier.get("status") == "running" and _is_alive(earlier.get("process"), self.path):
            raise InputError(Fault("another run is writing to this folder now", self.path))
        self._write_manifest("running", process=os.getpid())
        names = [*earlier.get("files", ()), _REPORT, *(() if self._resume else [JOURNAL])]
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
    notice = f"{path} has the name of a result, so it is kept as {kept.name}"
    warnings.warn(notice, InputWarning, stacklevel=2)


def _store_manifest(folder: Path, manifest: dict[str, Any]) -> None:
    draft = folder / (MANIFEST + PARTIAL)
    draft.write_text(json.dumps(manifest, indent=2, ensure_ascii=False) + "\n", "utf-8")
    draft.replace(folder / MANIFEST)


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return text(value) if isinstance(value, str) else value


def _is_alive(process_id: int | None, folder: Path) -> bool:
    """Whether the process that wrote the manifest still runs, and not a later one with its id."""
    import psutil

    if process_id is None or process_id == os.getpid():
        return False
    try:
        process = psutil.Process(process_id)
        is_older = process.create_time() <= (folder / MANIFEST).stat().st_mtime
        return is_older and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def _versions() -> dict[str, str]:
    found = {"python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(PackageNotFoundError):
            found[package] = version(package)
    return found
