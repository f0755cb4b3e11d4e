"""A table that a Python user gives as a file or as a DataFrame."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, TypeAlias

from ..scenarios.faults import InputError
from ..scenarios.tables import Spelling

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "Path | str | DataFrame"


@contextmanager
def as_file(source: Source, label: str, spelling: Spelling) -> Iterator[tuple[Path, Spelling]]:
    """A DataFrame is read as the file that it would be saved to, so that the same checks apply."""
    if isinstance(source, str | Path):
        yield Path(source), spelling
        return
    with TemporaryDirectory() as folder:
        path = Path(folder, f"{label}.csv")
        source.to_csv(path, index=source.index.name is not None)
        try:
            yield path, replace(spelling, decimal="point", encoding="utf-8")
        except InputError as error:
            faults = (at._replace(file=label) if at.file == path else at for at in error.faults)
            raise InputError(faults) from None
