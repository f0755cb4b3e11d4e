"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The folder to write to.")]
Force = Annotated[
    bool, typer.Option("--force", help="Write into the folder even if it holds other work.")
]
Plugins = Annotated[
    list[Path] | None,
    typer.Option(
        "--plugin",
        metavar="FILE",
        help="A Python file that registers strategies, mechanisms or allocation rules.",
    ),
]
Decimal = Annotated[
    str | None,
    typer.Option(
        metavar="point|comma", help="The decimal mark, for tables that leave it in doubt."
    ),
]
