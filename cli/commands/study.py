"""`lonja study`: run a published experiment."""

from pathlib import Path
from typing import Annotated

import typer

from ..options import Decimal, Encoding, Force, Format, Out, Report


def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A study that `lonja list` shows.")],
    out: Out = None,
    force: Force = False,
    table_format: Format = "csv",
    report: Report = True,
    fleet: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your table of plants, not the bundled one.")
    ] = None,
    demand: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your table of demands, not the paper's.")
    ] = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    draws: Annotated[
        int | None, typer.Option(metavar="N", help="How many random fleets or cases to try.")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="The seed of those draws.")] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="How many processes to use.")
    ] = None,
) -> None:
    """Run a published experiment, and compare its results with the paper's."""
    from ...studies.comparison import Comparison
    from ...studies.running import run_study
    from ..outputs import finish, output_folder
    from ..terminal import say, show_table

    given = {
        "fleet": fleet,
        "demand": demand,
        "decimal": decimal,
        "encoding": encoding,
        "draws": draws,
        "seed": seed,
        "jobs": jobs,
    }
    options = {key: value for key, value in given.items() if value is not None}
    with output_folder(out, name) as folder:
        study = run_study(name, folder, force=force, **options)
    show_table(study.title, Comparison._fields, [row.cells(digits=6) for row in study.comparison])
    for note in study.notes:
        say(note)
    judged = sum(row.holds is not None for row in study.comparison)
    say(f"{judged - len(study.failures)} of {judged} targets hold.")
    finish(folder, table_format, report=report)
