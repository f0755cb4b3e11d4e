"""Taking over the folder of a run that was cut short, at whatever moment that was."""

import mmap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..results.folder import JOURNAL, RunFolder, resumable
from ..results.manifest import PARTIAL
from ..scenarios.scenario import Scenario
from .trace import TRACE

_SET_ASIDE = TRACE + ".earlier"


def identity_of(scenario: Scenario) -> dict[str, Any]:
    """What decides a run's results."""
    return {
        "seed": scenario.seed,
        "inputs": dict(scenario.inputs),
        "overrides": dict(scenario.overrides),
    }


def is_complete(path: Path, identity: dict[str, Any]) -> bool:
    """Whether the run to be resumed has nothing left to do. It must be the same run."""
    if resumable(path, identity):
        return False
    (path / JOURNAL).unlink(missing_ok=True)  # a kill may have come just before its removal
    return True


@contextmanager
def entered(folder: RunFolder, *, resume: bool, trace: bool) -> Iterator[Path | None]:
    """Enter the folder, and give the file to append the trace to, if there is to be one.

    Entering clears the earlier attempt's files, so its trace is set aside for that moment. A run
    that began with a trace goes on with it.
    """
    aside, draft = folder.path / _SET_ASIDE, folder.path / (TRACE + PARTIAL)
    for file in (folder.path / TRACE, draft):
        if resume and file.is_file():
            file.replace(aside)
    try:
        with folder:
            if resume and aside.exists():
                aside.replace(folder.file(TRACE))
                _drop_broken_line(draft)
            elif resume and trace and (folder.path / JOURNAL).exists():
                warnings.warn("the run began with no trace, so this one starts here", stacklevel=1)
            elif not resume:
                aside.unlink(missing_ok=True)
                draft.unlink(missing_ok=True)
            yield folder.file(TRACE) if trace or draft.exists() else None
    finally:
        if resume and aside.is_file():
            aside.replace(draft)


def _drop_broken_line(path: Path) -> None:
    if path.stat().st_size:
        with path.open("r+b") as file:
            with mmap.mmap(file.fileno(), 0) as text:
                whole = text.rfind(b"\n") + 1
            file.truncate(whole)
