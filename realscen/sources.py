"""Whatever a user may name as a scenario: Lonja's own forms, and MASCEM's JSON input."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from ..scenarios.loading import load_scenario
from ..scenarios.scenario import Scenario


@contextmanager
def as_scenario(source: str | Path) -> Iterator[str | Path]:
    """The source itself or, for a MASCEM file, a passing folder with the same scenario."""
    if Path(source).suffix.lower() != ".json" or Path(source).is_dir():
        yield source
        return
    from .mascem import import_mascem

    with TemporaryDirectory(prefix="lonja-") as scratch:
        yield import_mascem(source, Path(scratch, "scenario"))


def load_source(source: str | Path, overrides: Mapping[str, object] | None = None) -> Scenario:
    """Like `load_scenario`, for any source."""
    with as_scenario(source) as readable:
        return load_scenario(readable, overrides)
