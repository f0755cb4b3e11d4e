"""Finding the market's files in a folder, its subfolders and zip archives."""

import os
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from ...scenarios.faults import Fault, InputError
from .files import ARCHIVE_ERRORS, DOWNLOAD_AGAIN, Kind, MarketFile
from .recognition import recognise


@dataclass(frozen=True)
class Catalogue:
    """The files found, highest version first, and the archives or files that would not open."""

    files: tuple[MarketFile, ...]
    faults: tuple[Fault, ...] = ()

    def all(self, kind: Kind | str, day: date | None = None) -> list[MarketFile]:
        """Every file of a kind; with `day`, those of that delivery day."""
        return [file for file in self.files if file.kind == kind and day in (None, file.day)]

    def best(self, kind: Kind | str, day: date | None = None) -> MarketFile | None:
        """The highest version among `all(kind, day)`."""
        return next(iter(self.all(kind, day)), None)

    def days(self, *kinds: Kind | str) -> list[date]:
        """The delivery days, in order, that have a file of any of these kinds."""
        return sorted({file.day for file in self.files if file.day and file.kind in kinds})

    def bid_files(self, day: date) -> tuple[MarketFile, MarketFile]:
        """The day's CAB and DET. One without the other is an error."""
        cab, det = self.best(Kind.CAB, day), self.best(Kind.DET, day)
        if cab and det:
            return cab, det
        if found := cab or det:
            missing = Kind.DET if cab else Kind.CAB
            raise found.error(f"its {missing}_{day:%Y%m%d} file is missing; download it too")
        raise InputError(f"there are no CAB and DET files for {day}")


def find_files(folder: Path | str) -> Catalogue:
    """The market's files under `folder`, which may also be one zip archive or one file."""
    folder = Path(folder)
    if not os.path.exists(folder):  # noqa: PTH110 (Path.exists raises on some bad names)
        raise InputError(Fault("there is no such folder or file", folder))
    files: list[MarketFile] = []
    faults: list[Fault] = []
    for candidate in _candidates(folder, faults):
        try:
            file = recognise(candidate)
            if file.kind:
                files.append(file)
        except InputError as error:
            faults += error.faults
    files = [_dated(file, files, faults) for file in files]
    files.sort(key=lambda file: (-file.version, bool(file.member), str(file)))
    return Catalogue(tuple(files), tuple(faults))


def _candidates(folder: Path, faults: list[Fault]) -> Iterator[MarketFile]:
    for path in _paths(folder, faults):
        if path.suffix.lower() != ".zip":
            yield MarketFile(path)
            continue
        try:
            with zipfile.ZipFile(path) as archive:
                names = archive.namelist()
        except ARCHIVE_ERRORS as error:
            faults.append(Fault(f"cannot be read ({error}); {DOWNLOAD_AGAIN}", path))
            continue
        for member in (MarketFile(path, name) for name in names if name and name[-1] != "/"):
            if member.name.startswith("."):
                continue
            if member.name.lower().endswith(".zip"):
                faults.append(member.fault("an archive inside an archive; unpack the outer one"))
            else:
                yield member


def _paths(folder: Path, faults: list[Fault]) -> Iterator[Path]:
    """Every file that is not hidden. Links are followed, and each folder is visited once."""
    if not folder.is_dir():
        yield folder
        return

    def note(error: OSError) -> None:
        faults.append(Fault(f"cannot be read ({error.strerror})", error.filename))

    visited: set[Path] = set()
    for parent, folders, names in os.walk(folder, onerror=note, followlinks=True):
        if (real := Path(parent).resolve()) in visited:
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        yield from (Path(parent, name) for name in sorted(names) if not name.startswith("."))


def _dated(file: MarketFile, files: list[MarketFile], faults: list[Fault]) -> MarketFile:
    """A renamed DET holds no date: it takes that of the CAB which ends with the same bid."""
    if file.kind != Kind.DET or file.day:
        return file
    try:
        last_bid = file.last_line()[:10]
        for cab in files:
            if cab.kind == Kind.CAB and cab.last_line()[:10] == last_bid:
                return replace(file, day=cab.day)
        faults.append(file.fault("no CAB file matches this DET; name it DET_YYYYMMDD.1"))
    except InputError as error:
        faults += error.faults
    return file
