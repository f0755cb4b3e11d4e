"""`lonja report`: a page on one result folder, or a comparison of several."""

from pathlib import Path
from typing import Annotated

import typer


def command(
    folders: Annotated[
        list[Path], typer.Argument(metavar="DIR", help="Folders that Lonja's commands wrote.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="In place of DIR/report.html, or comparison.html for several."
        ),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace FILE if it exists.")] = False,
) -> None:
    """Write report.html for a run, or a comparison of several."""
    from ...results.report import write_report
    from ..terminal import say

    say(f"The report is in {write_report(folders, out, force=force)}")
