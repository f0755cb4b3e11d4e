"""Arguments and options that several commands share."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Literal

import typer

ScenarioSource = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A bundled name, a folder or a file.")
]
OmieFolder = Annotated[
    Path, typer.Argument(metavar="FOLDER", help="A folder or zip archive of OMIE's files.")
]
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
Dates = Annotated[
    Literal["day-first", "month-first"] | None,
    typer.Option(help="The order in dates such as 03/04/2025."),
]
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The encoding of tables that are not Unicode, as cp850."),
]
Overrides = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Replace a setting, as in days=7 or markets.reserve.pricing=pay-as-bid.",
    ),
]
Jobs = Annotated[int, typer.Option(min=1, metavar="N", help="How many processes to use.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler, in place of processes.")
]
ServerAddress = Annotated[
    str | None,
    typer.Option(metavar="HOST:PORT", help="An XMPP server, in place of the embedded one."),
]
Port = Annotated[
    int,
    typer.Option(
        metavar="N", min=0, max=65535, help="The embedded server's port; 0 takes a free one."
    ),
]
Domain = Annotated[
    str | None, typer.Option(metavar="NAME", help="The server's XMPP domain, if not its host.")
]
Authority = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The certificate that signed the server's.")
]
SecretFile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The secret, if not in LONJA_SECRET.")
]
Report = Annotated[bool, typer.Option(help="Write report.html.")]


def _writable(table_format: str) -> str:
    if table_format == "parquet" and find_spec("pyarrow") is None:
        raise typer.BadParameter("this needs pyarrow; install Lonja with its `parquet` extra")
    return table_format


Format = Annotated[
    Literal["csv", "xlsx", "parquet"],
    typer.Option("--format", callback=_writable, help="Write the tables in this format too."),
]


def overrides_in(pairs: list[str] | None, option: str = "--set") -> dict[str, str]:
    """The settings that KEY=VALUE pairs give."""
    settings = {}
    for pair in pairs or ():
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not (key and equals):
            raise typer.BadParameter(f"write KEY=VALUE, not {pair!r}", param_hint=option)
        settings[key] = value
    return settings
