"""`lonja init`: copy a scenario to edit."""

from pathlib import Path
from typing import Annotated

import typer

from ..options import Force


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to make.")],
    source: Annotated[
        str, typer.Option("--from", metavar="NAME", help="A bundled name, a folder or a file.")
    ] = "mibel",
    force: Force = False,
) -> None:
    """Copy a scenario into a folder, to edit it."""
    from ...realscen.sources import as_scenario
    from ...scenarios.library import copy_scenario
    from ..outputs import say_how_to_run
    from ..terminal import say

    with as_scenario(source) as readable:
        copy_scenario(folder, readable, force=force)
    say(f"Copied {source} to {folder}: {', '.join(sorted(file.name for file in folder.iterdir()))}")
    say_how_to_run(folder)
