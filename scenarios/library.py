"""The bundled scenarios, and finding the scenario that a user names."""

import shutil
from pathlib import Path

from ..markets.registry import suggest
from .faults import Fault, InputError
from .tables.files import SUFFIXES, is_blocked

DEFAULT = "mibel"
SETTINGS_FILE = "scenario.yaml"

_BUNDLED = Path(__file__).with_name("bundled")


def bundled() -> dict[str, Path]:
    """The folder of each bundled scenario, by name."""
    return {path.parent.name: path.parent for path in sorted(_BUNDLED.glob(f"*/{SETTINGS_FILE}"))}


def settings_in(folder: Path) -> Path | None:
    """The settings file that makes a folder a scenario, if it has one."""
    files = sorted(folder.iterdir()) if folder.is_dir() else ()
    return next(
        (file for file in files if file.name.lower() in (SETTINGS_FILE, "scenario.yml")), None
    )


def settings_file(source: str | Path) -> Path:
    """The settings file of a folder, file or bundled name. The user's own files come first."""
    path = Path(source)
    if path.is_file() and path.suffix.lower() in SUFFIXES and ".yaml" not in path.name.lower():
        advice = "this is a table; name its scenario's folder, or give bids to `lonja clear`"
        raise InputError(Fault(advice, path))
    if path.is_file():
        return path
    if file := settings_in(path):
        return file
    if str(source) in bundled():
        return bundled()[str(source)] / SETTINGS_FILE
    if path.is_dir():
        raise InputError(Fault(f"this folder has no {SETTINGS_FILE}; `lonja init` makes one", path))
    hint = suggest(str(source), list(bundled()))
    raise InputError(Fault(f"there is no such folder, file or bundled scenario; {hint}", source))


def copy_scenario(target: Path | str, source: str | Path = DEFAULT, *, force: bool = False) -> Path:
    """Copy a scenario's files into a folder, to be edited there."""
    target, origin = Path(target), settings_file(source).parent
    if is_blocked(target):
        raise InputError(Fault("a file is in the way; name a folder", target))
    if target.resolve() == origin.resolve():
        raise InputError(Fault("a scenario cannot be copied onto itself", target))
    if target.is_dir() and any(target.iterdir()) and not force:
        raise InputError(Fault("the folder is not empty; choose another, or add --force", target))
    # Results, hidden files and Excel's locks in the scenario's folder are no part of it.
    runs = {manifest.parent for manifest in origin.rglob("run.json")} - {origin}
    for file in sorted(origin.rglob("*")):
        name = file.relative_to(origin)
        hidden = any(part.startswith((".", "~$")) for part in name.parts)
        if file.is_file() and not hidden and runs.isdisjoint(file.parents):
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, target / name)
    return target
