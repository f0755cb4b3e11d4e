"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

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
    Literal["point", "comma"] | None,
    typer.Option(help="The decimal mark, for tables that leave it in doubt."),
]
Overrides = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Replace a setting, as in days=7 or markets.reserve.pricing=pay-as-bid.",
    ),
]


def overrides_in(pairs: list[str] | None) -> dict[str, str]:
    """The settings that --set gives."""
    for pair in pairs or ():
        if "=" not in pair:
            raise typer.BadParameter(f"write KEY=VALUE, not {pair!r}", param_hint="--set")
    return {key.strip(): value.strip() for key, _, value in (p.partition("=") for p in pairs or ())}
