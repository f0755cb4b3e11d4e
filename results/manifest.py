"""run.json, which says what a folder holds, what made it, and whether that work has finished."""

import json
import os
import platform
from collections.abc import Iterable
from contextlib import suppress
from hashlib import sha256
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from ..scenarios.faults import Fault, InputError

FORMAT = 1
MANIFEST = "run.json"
# The ending of a file's name while it is being written.
PARTIAL = ".partial"

_PACKAGES = ("lonja", "numpy", "highspy", "spade")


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


def store_manifest(folder: Path, manifest: dict[str, Any]) -> None:
    """Replace a folder's run.json in one step."""
    draft = folder / (MANIFEST + PARTIAL)
    draft.write_text(json.dumps(manifest, indent=2, ensure_ascii=False) + "\n", "utf-8")
    draft.replace(folder / MANIFEST)


def writer_is_alive(folder: Path, process_id: int | None) -> bool:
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


def input_hashes(files: Iterable[Path]) -> dict[str, str]:
    """The SHA-256 of each file, by its name."""
    return {file.name: sha256(file.read_bytes()).hexdigest() for file in files}


def versions() -> dict[str, str]:
    """The releases of Python and of the packages that can change a result."""
    found = {"python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(PackageNotFoundError):
            found[package] = version(package)
    return found
