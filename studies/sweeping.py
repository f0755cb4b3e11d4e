"""A scenario run over a grid of settings and seeds."""

import shutil
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import prod
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from ..agents.agenda import Progress
from ..agents.launch import run
from ..realscen.sources import as_scenario
from ..realscen.workers import results_of
from ..results.folder import RunFolder, resumable
from ..results.manifest import MANIFEST, PARTIAL
from ..results.opening import Results, open_run
from ..scenarios.faults import Fault, InputError, InputWarning
from ..scenarios.library import settings_file
from ..scenarios.loading import load_scenario
from ..scenarios.plugins import load_plugins
from ..scenarios.scenario import Scenario

MOST_RUNS = 100_000
RUNS = "runs"

Files = dict[str, bytes]


class Case(NamedTuple):
    """One run of a sweep. Its name is that of its folder."""

    name: str
    settings: dict[str, str]
    seed: int


class _Parcel(NamedTuple):
    """A case with every file that it needs, since a worker may be on another machine."""

    case: Case
    name: str
    settings_file: str
    files: Files
    plugins: Files


def run_sweep(
    scenario: str | Path,
    out: str | Path,
    vary: Mapping[str, Sequence[object]] | None = None,
    *,
    seeds: int = 1,
    jobs: int = 1,
    scheduler: str | None = None,
    plugins: Sequence[str | Path] = (),
    resume: bool = False,
    force: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Run every combination of the values in `vary`, with `seeds` seeds from the scenario's own on.

    The keys of `vary` are dotted paths of settings. Each run's folder is kept under `out`/runs as
    soon as it has finished, and `resume` does only those that are missing.
    """
    from .sweep_tables import measures, summarised

    load_plugins(plugins)
    out = Path(out)
    grid = {key: list(map(str, values)) for key, values in (vary or {}).items()}
    with as_scenario(scenario) as source:
        cases, loaded = _cases(source, grid, seeds)
        inputs = {name: digest for each in loaded for name, digest in each.inputs.items()}
        files = {name: (loaded[0].path / name).read_bytes() for name in inputs}
        settings = settings_file(source).name
    identity = {"inputs": inputs, "grid": grid, "seeds": seeds}
    if resume and not resumable(out, identity):
        return open_run(out)
    code = {Path(path).name: Path(path).read_bytes() for path in plugins}
    details = {"scenario": loaded[0].name, "settings": list(grid), **identity}
    with RunFolder(out, "sweep", force=force, resume=resume, **details) as folder:
        if not resume:
            for earlier in (out / RUNS).glob(f"*-seed-*/{MANIFEST}"):
                shutil.rmtree(earlier.parent)
        left = [case for case in cases if not (out / RUNS / case.name / MANIFEST).exists()]
        parcels = [_Parcel(case, loaded[0].name, settings, files, code) for case in left]
        finished = results_of(_run_parcel, parcels, jobs, scheduler, ordered=False)
        for done, (name, tables) in enumerate(finished, len(cases) - len(left) + 1):
            _keep(out / RUNS / name, tables)
            if progress:
                progress(done, len(cases), name)
        runs = measures([(case.settings, case.seed, out / RUNS / case.name) for case in cases])
        folder.add_frame("runs", runs)
        folder.add_frame("summary", summarised(runs, list(grid)))
    return open_run(out)


def _cases(
    source: str | Path, grid: Mapping[str, list[str]], seeds: int
) -> tuple[list[Case], list[Scenario]]:
    """Every case, checked before any is run, and one scenario for each set of files read."""
    for key, values in grid.items():
        if key == "seed":
            raise InputError(Fault("seeds are varied by --seeds", field=key))
        if not values or len(set(values)) < len(values):
            raise InputError(Fault("give one or more different values", field=key))
    if not 1 <= seeds * prod(map(len, grid.values())) <= MOST_RUNS:
        raise InputError(f"a sweep has from 1 to {MOST_RUNS:,} runs")
    cases, loaded = [], {}
    for number, values in enumerate(product(*grid.values()), 1):
        settings = dict(zip(grid, values, strict=True))
        try:
            scenario = load_scenario(source, settings)
        except InputError as error:
            named = ", ".join(f"{key}={value}" for key, value in settings.items())
            heading = [Fault(f"with {named}:")] if named else []
            raise InputError(heading + error.faults) from None
        loaded.setdefault(tuple(scenario.inputs), scenario)
        for seed in range(scenario.seed, scenario.seed + seeds):
            cases.append(Case(f"{number:03}-seed-{seed}", settings, seed))
    return cases, list(loaded.values())


def _run_parcel(parcel: _Parcel) -> tuple[str, Files]:
    """Run a case in a scratch folder, and give the files of its run folder."""
    case = parcel.case
    with TemporaryDirectory(prefix="lonja-") as scratch:
        home, code, out = (Path(scratch, name) for name in ("scenario", "plugins", "run"))
        _write(home, parcel.files)
        _write(code, parcel.plugins)
        load_plugins(code / name for name in parcel.plugins)
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            scenario = load_scenario(home / parcel.settings_file, case.settings)
        run(replace(scenario, name=parcel.name), out, transport="local", seed=case.seed)
        return case.name, {path.name: path.read_bytes() for path in out.iterdir()}


def _keep(folder: Path, files: Files) -> None:
    """A run's folder appears whole or not at all."""
    draft = folder.with_name(folder.name + PARTIAL)
    _write(draft, files)
    draft.rename(folder)


def _write(folder: Path, files: Files) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
