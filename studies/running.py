"""Runs a study by name, and writes what it gives to a folder."""

from collections.abc import Mapping
from inspect import signature
from pathlib import Path

from ..results.folder import RunFolder
from ..results.writing import text
from ..scenarios.faults import Fault, InputError
from .catalogue import STUDIES
from .comparison import Comparison
from .study import Study

_LEAST = {"draws": 1, "seed": 0, "jobs": 1}


def run_study(
    name: str, out: Path | str | None = None, *, force: bool = False, **options: object
) -> Study:
    """Run a published experiment, and write its tables and figures to `out` if that is given.

    >>> run_study("reserve-allocation").tables["table1"]["cost"].sum().round(2).item()
    5769.63
    """
    settings = _settings(name, options)
    if out is None:
        return STUDIES[name](**settings)
    recorded = {
        key: value if isinstance(value, int | float) else str(value)
        for key, value in settings.items()
        if value is not None
    }
    with RunFolder(Path(out), "study", force=force, study=name, options=recorded) as folder:
        study = STUDIES[name](**settings)
        folder.details |= {"title": study.title, "notes": list(study.notes)}
        _write(study, folder)
    return study


def _settings(name: str, options: Mapping[str, object]) -> dict[str, object]:
    """The options, checked, over the study's defaults."""
    known = signature(STUDIES[name]).parameters
    offered = ", ".join(known) or "none"
    faults = []
    for key, value in options.items():
        if key not in known:
            faults.append(Fault(f"{name} has no such option; it takes {offered}", field=key))
        elif key in _LEAST and not (isinstance(value, int) and value >= _LEAST[key]):
            faults.append(Fault(f"give a whole number, {_LEAST[key]} or more", field=key))
    if faults:
        raise InputError(faults)
    return {key: options.get(key, parameter.default) for key, parameter in known.items()}


def _write(study: Study, folder: RunFolder) -> None:
    for name, table in study.tables.items():
        folder.add_frame(name, table)
    folder.add_rows("comparison", Comparison._fields, map(_protected, study.comparison))
    for name, figure in study.figures.items():
        folder.file(f"figures/{name}.json").write_text(f"{figure.to_json()}\n", encoding="utf-8")


def _protected(row: Comparison) -> list[str]:
    """The row's cells, with its text guarded. A negative number must not be taken for text."""
    cells = zip(row, row.cells(), strict=True)
    return [text(cell) if isinstance(value, str) else cell for value, cell in cells]
