"""`lonja mascem`: read MASCEM's JSON input, and write its output."""

import json
from pathlib import Path
from typing import Annotated, Literal

import typer


def command(
    action: Annotated[
        Literal["import", "export"], typer.Argument(metavar="import|export", help="Which way.")
    ],
    source: Annotated[
        Path, typer.Argument(metavar="FILE|RUN", help="MASCEM's input file, or a run's folder.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR|FILE", help="The scenario's folder, or the JSON file to write."),
    ] = None,
    date: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="The day to export, of several.")
    ] = None,
    session: Annotated[
        int | None, typer.Option(metavar="N", help="The session's number in the export.")
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Write to --out even if it holds other work.")
    ] = False,
) -> None:
    """Import MASCEM's JSON input as a scenario, or export a run in MASCEM's output form."""
    from ...realscen.mascem import export_mascem, import_mascem
    from ...results.opening import open_run
    from ...scenarios.faults import InputError
    from ..outputs import say_how_to_run
    from ..terminal import say

    if action == "export":
        output = export_mascem(
            open_run(source), day=date, session=1 if session is None else session
        )
        text = json.dumps(output, indent=4)
        if out is None:
            print(text)
        else:
            _write(out, text, force)
            say(f"The results are in {out}")
    elif date or session is not None:
        raise InputError("--date and --session are for `lonja mascem export`")
    elif out is None:
        raise InputError("name the scenario's folder with --out")
    else:
        import_mascem(source, out, force=force)
        say_how_to_run(out)


def _write(path: Path, text: str, force: bool) -> None:
    from ...realscen.scenario_folder import check_target
    from ...results.manifest import PARTIAL
    from ...scenarios.faults import Fault, InputError

    check_target(path.parent, force=True)
    if path.is_dir():
        raise InputError(Fault("this is a folder; name a file", path))
    if path.exists() and not force:
        raise InputError(Fault("the file exists; choose another, or add --force", path))
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(path.name + PARTIAL)
    draft.write_text(text + "\n", encoding="utf-8")
    draft.replace(path)
