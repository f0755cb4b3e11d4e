"""`lonja allocate`: share a reserve cost over a table of consumers."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..options import Decimal, Encoding, Force, Out, Plugins
from ..streams import csv_output

if TYPE_CHECKING:
    from ...markets.allocation import Allocation


def _fraction(given: str | float) -> float:
    from ...scenarios.tables import parse_number

    return float(parse_number(str(given)))


def command(
    consumers: Annotated[
        Path,
        typer.Argument(
            metavar="CONSUMERS", help="A table with the columns consumer,load,ens and maybe voll."
        ),
    ],
    cost: Annotated[str, typer.Option(metavar="EUR", help="The reserve cost to share.")],
    method: Annotated[
        str, typer.Option(metavar="NAME", help="The allocation rule; `lonja list` names them.")
    ] = "demand-factor",
    groups: Annotated[
        int | None, typer.Option(metavar="N", help="Bin the demand factors into N groups.")
    ] = None,
    generators: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A table with the columns generator,output."),
    ] = None,
    consumer_share: Annotated[
        float,
        typer.Option(
            metavar="FRACTION", parser=_fraction, help="The consumers' part under the split rule."
        ),
    ] = 0.5,
    compare: Annotated[
        bool, typer.Option("--compare", help="Show all rules side by side.")
    ] = False,
    out: Out = None,
    force: Force = False,
    plugins: Plugins = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
) -> None:
    """Share a reserve cost among consumers, by demand factor or another rule."""
    from ...results.allocation import compare_rules, read_cost, read_usage, share_cost, write_shares
    from ...scenarios.plugins import load_plugins
    from ...scenarios.tables import Spelling

    load_plugins(plugins)
    spelling = Spelling(decimal, encoding=encoding)
    usage = read_usage(consumers, generators, groups, consumer_share, spelling)
    cost_cents = read_cost(cost, spelling)
    compared = compare_rules(cost_cents, usage) if compare else {}
    chosen = compared.get(method) or share_cost(cost_cents, usage, method)
    if out is not None:
        inputs = [path for path in (consumers, generators) if path is not None]
        settings = {"method": method, "groups": groups, "consumer_share": consumer_share}
        write_shares(out, chosen, compared, inputs, settings, force=force)
    if compare:
        _print_comparison(compared, cost_cents)
    else:
        _print_charges(chosen, method, cost_cents)


def _print_charges(allocation: "Allocation", method: str, cost_cents: int) -> None:
    from ...results.rows import COLUMNS, charge_rows
    from ...results.writing import euros, megawatts, write_rows
    from ..terminal import show_table

    if not sys.stdout.isatty():
        rows = charge_rows(None, None, allocation.charges)
        write_rows(csv_output(), [COLUMNS["reserve_costs"], *rows])
        return
    rows = [
        (
            at.name,
            megawatts(at.load_kw),
            megawatts(at.ens_kw),
            None if at.df is None else f"{at.df:.6f}",
            at.group,
            f"{at.share:.2%}",
            euros(at.cost_cents),
        )
        for at in allocation.charges
    ]
    header = ("payer", "load MW", "ENS MW", "demand factor", "group", "share", "cost €")
    show_table(f"{euros(cost_cents)} € shared by the rule {method}", header, rows)


def _print_comparison(compared: Mapping[str, "Allocation"], cost_cents: int) -> None:
    from ...results.allocation import side_by_side
    from ...results.writing import euros, text, write_rows
    from ..terminal import show_table

    rows = [(name, *map(euros, costs)) for name, costs in side_by_side(compared)]
    if sys.stdout.isatty():
        show_table(f"{euros(cost_cents)} € shared by each rule", ("payer", *compared), rows)
    else:
        cells = [(text(name), *costs) for name, *costs in rows]
        write_rows(csv_output(), [("consumer", *map(text, compared)), *cells])
