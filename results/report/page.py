"""Putting the page together, and choosing where it goes."""

import os
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from itertools import count
from pathlib import Path

from ...scenarios.faults import Fault, InputError
from ..folder import REPORT
from ..manifest import PARTIAL
from ..opening import open_run
from .contents import contents_of
from .packing import pack

# The scripts share one scope. The first four serve the sections, and the last starts the page.
_SCRIPTS = (
    *("data", "elements", "charts", "view", "overview", "comparison", "replay", "prices"),
    *("curves", "merit", "reserve", "players", "rejections", "grid", "welfare", "events"),
    *("conversation", "study", "sweep", "main"),
)
# How much of each table's CSV is kept row by row. Runs on one page share it.
DETAIL_BYTES = 32_000_000


def write_report(
    folders: Path | str | Sequence[Path | str],
    out: Path | str | None = None,
    *,
    force: bool = False,
) -> Path:
    """Write the report on a finished folder, or a comparison of several, and give its path.

    By default one folder gets its own `report.html`, and several get a new `comparison.html` in
    the working directory. No file but the folder's own report is replaced without `force`.
    """
    from jinja2 import Template

    paths = [Path(folders)] if isinstance(folders, Path | str) else list(map(Path, folders))
    if not paths:
        raise InputError("name at least one result folder")
    manifests = [open_run(path).manifest for path in paths]
    target = _target(paths, None if out is None else Path(out), force)
    runs = [
        {"label": label, **contents_of(path, manifest, DETAIL_BYTES // len(paths))}
        for label, path, manifest in zip(_labels(paths), paths, manifests, strict=True)
    ]
    page = Template(_asset("page.html"), autoescape=True).generate(
        title=runs[0]["title"] if len(runs) == 1 else f"{len(runs)} runs compared",
        style=_asset("parts.css") + _asset("page.css"),
        script="\n".join(_asset(f"scripts/{name}.js") for name in _SCRIPTS),
        plotly=_plotly_script(),
        details=[run.pop("blocks") for run in runs],
        runs=pack(runs),
    )
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f"{target.name}.{os.getpid()}{PARTIAL}")
    try:
        with draft.open("w", encoding="utf-8", errors="replace", newline="") as file:
            file.writelines(page)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    return target


def _target(folders: Sequence[Path], out: Path | None, force: bool) -> Path:
    own = folders[0] / REPORT if len(folders) == 1 else None
    if out is None:
        names = (f"comparison-{n}.html" if n > 1 else "comparison.html" for n in count(1))
        return own or next(path for path in map(Path, names) if not path.exists())
    if out.is_dir():
        raise InputError(Fault("this is a folder; name a file, such as report.html", out))
    if any(parent.is_file() for parent in out.parents):
        raise InputError(Fault("a file is in the way; choose another place", out))
    if out.exists() and not force and not (own and own.resolve() == out.resolve()):
        raise InputError(Fault("the file exists; choose another, or add --force", out))
    return out


def _labels(folders: Sequence[Path]) -> list[str]:
    """The shortest ends of the folders' paths that tell them apart."""
    parts = [folder.resolve().parts for folder in folders]
    for depth in range(1, max(map(len, parts))):
        labels = ["/".join(each[-depth:]) for each in parts]
        if len(set(labels)) == len(parts):
            return [label.encode(errors="replace").decode() for label in labels]
    raise InputError("a folder is named twice; name each once")


def _asset(name: str) -> str:
    return (Path(__file__).parent / name).read_text(encoding="utf-8")


def _plotly_script() -> Iterator[str]:
    """Plotly's own copy of plotly.js, found without the wait for importing Plotly.

    It comes in parts: as one string, it would take more memory than the rest of the report.
    """
    spec = find_spec("plotly")
    assert spec and spec.origin, "plotly is a dependency"
    path = Path(spec.origin).parent / "package_data" / "plotly.min.js"
    with path.open(encoding="utf-8") as file:
        while part := file.read(1 << 16):
            yield part
