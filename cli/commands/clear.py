"""`lonja clear`: clear a table of bids."""

import csv
import sys
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Literal

import typer

from ..options import Dates, Decimal, Encoding, Force, Out, Plugins
from ..streams import csv_output


def command(
    bids: Annotated[
        Path,
        typer.Argument(
            metavar="BIDS", help="A table with the columns player,side,period,price,quantity."
        ),
    ],
    pool: Annotated[
        str, typer.Option(metavar="NAME", help="symmetric, asymmetric, or a plug-in's.")
    ] = "symmetric",
    ties: Annotated[
        Literal["pro-rata", "first-come"], typer.Option(help="How steps at the margin share.")
    ] = "pro-rata",
    price_rule: Annotated[
        Literal["lowest", "midpoint"], typer.Option(help="The price to pick of all that clear.")
    ] = "lowest",
    conditions: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of the bids' conditions.")
    ] = None,
    links: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of links between zones.")
    ] = None,
    period_minutes: Annotated[int, typer.Option(metavar="N", help="A period's length.")] = 60,
    table: Annotated[
        Literal["prices", "awards", "steps", "events"], typer.Option(help="The table to print.")
    ] = "prices",
    out: Out = None,
    force: Force = False,
    plugins: Plugins = None,
    decimal: Decimal = None,
    dates: Dates = None,
    encoding: Encoding = None,
) -> None:
    """Clear a table of bids in a pool, with no agents."""
    from ...results.clearing import clear_bids
    from ...scenarios.plugins import load_plugins
    from ...scenarios.tables import Spelling
    from ...scenarios.tables.cells import unprotected
    from ..terminal import show_table

    load_plugins(plugins)
    with TemporaryDirectory(prefix="lonja-") as scratch:
        folder = out or Path(scratch)
        clear_bids(
            bids,
            folder,
            pool=pool,
            ties=ties,
            price_rule=price_rule,
            conditions=conditions,
            links=links,
            period_minutes=period_minutes,
            spelling=Spelling(decimal, dates, encoding, period_minutes),
            force=force,
        )
        text = (folder / f"{table}.csv").read_text(encoding="utf-8")
    if not sys.stdout.isatty():
        csv_output().write(text)
        return
    header, *rows = csv.reader(StringIO(text))
    shown = [at for at in range(len(header)) if not rows or any(row[at] for row in rows)]
    cells = ([unprotected(row[at]) for at in shown] for row in rows)
    show_table(f"{table.capitalize()}, in €, €/MWh and MW", [header[at] for at in shown], cells)
