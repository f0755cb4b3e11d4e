"""`lonja realscen`: write a scenario from real days."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from ..options import Force, OmieFolder

_HEADER = (
    *("day", "full day's price", "scenario's price"),
    *("mean error", "largest error", "GWh", "volume error"),
)


def command(
    folder: OmieFolder,
    date: Annotated[str, typer.Option(metavar="YYYY-MM-DD", help="The day, or the first day.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")],
    to: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="The last day.")] = None,
    players: Annotated[
        str, typer.Option(metavar="N|all", help="How many players; all keeps every real unit.")
    ] = "48",
    units: Annotated[
        Path | None, typer.Option(metavar="FILE", help="OMIE's list of units, if not in FOLDER.")
    ] = None,
    by: Annotated[
        Literal["technology", "owner", "price"],
        typer.Option(help="What a player's units share, beside their side and zone."),
    ] = "technology",
    scale_demand: Annotated[
        float, typer.Option(metavar="X", help="Multiply purchases, but not pumping or exports.")
    ] = 1.0,
    scale_technology: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=X", help="Multiply a technology's bids, as in solar=1.5."),
    ] = None,
    drop_unit: Annotated[
        list[str] | None, typer.Option(metavar="CODE", help="Leave out a real unit.")
    ] = None,
    link: Annotated[
        list[str] | None,
        typer.Option(metavar="ES-PT=MW", help="The capacity, both ways, of ES-PT or ES-FR."),
    ] = None,
    force: Force = False,
) -> None:
    """Write a scenario whose players bid as the real units of an Iberian day did."""
    from ...realscen.reduction import WhatIf, generate_scenario
    from ..outputs import say_how_to_run
    from ..terminal import say, show_table

    scales, links = _numbers(scale_technology, "--scale-technology"), _numbers(link, "--link")
    what_if = WhatIf(scale_demand, scales, drop_unit or (), links)
    made = generate_scenario(
        folder, date, out, players=players, to=to, units=units, by=by, what_if=what_if, force=force
    )
    rows = [
        (
            day.day,
            f"{day.full_price:.2f}",
            f"{day.price:.2f}",
            f"{day.mean_error:.2f}",
            f"{day.largest_error:.2f}",
            f"{day.volume_mwh / 1000:,.1f}",
            f"{day.volume_error_percent:.2f}%",
        )
        for day in made.fidelity
    ]
    title = f"{made.players:,} players against {made.real_units:,} real units (prices in €/MWh)"
    show_table(title, _HEADER, rows)
    if what_if.options():
        for day in made.fidelity:
            change = f"from {day.real_price:.2f} to {day.full_price:.2f} €/MWh"
            say(f"On {day.day} the what-if takes the mean price {change}.")
    say_how_to_run(made.path)


def _numbers(pairs: list[str] | None, option: str) -> dict[str, float]:
    numbers = {}
    for pair in pairs or ():
        name, _, number = (part.strip() for part in pair.partition("="))
        if name in numbers:
            raise typer.BadParameter(f"{name!r} is given twice", param_hint=option)
        try:
            numbers[name] = float(number)
        except ValueError:
            advice = f"write a name, = and a number with a decimal point, not {pair!r}"
            raise typer.BadParameter(advice, param_hint=option) from None
    return numbers
