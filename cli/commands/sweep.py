"""`lonja sweep`: run a scenario over settings and seeds."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..options import (
    Force,
    Format,
    Jobs,
    Out,
    Plugins,
    Report,
    ScenarioSource,
    Scheduler,
    overrides_in,
)

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_ROWS = 60


def command(
    scenario: ScenarioSource,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=A,B",
            help="A setting and its values, as in markets.reserve.pricing=uniform,pay-as-bid.",
        ),
    ] = None,
    seeds: Annotated[
        int, typer.Option(min=1, metavar="N", help="How many seeds to run each setting with.")
    ] = 1,
    out: Out = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Do only the runs that --out still lacks.")
    ] = False,
    table_format: Format = "csv",
    report: Report = True,
    force: Force = False,
    plugins: Plugins = None,
) -> None:
    """Run a scenario over a grid of settings and seeds, for means and confidence intervals."""
    from ...studies.sweeping import run_sweep
    from ..outputs import finish, output_folder
    from ..terminal import progress_bar

    if resume and out is None:
        raise typer.BadParameter("name the sweep's folder with --out", param_hint="--resume")
    grid = {
        key: [each.strip() for each in values.split(",")]
        for key, values in overrides_in(vary, "--vary").items()
    }
    with output_folder(out, f"{Path(scenario).stem}-sweep") as folder, progress_bar() as progress:
        summary = run_sweep(
            scenario,
            folder,
            grid,
            seeds=seeds,
            jobs=jobs,
            scheduler=scheduler,
            plugins=plugins or (),
            resume=resume,
            force=force,
            progress=progress,
        ).summary
    _show_prices(summary)
    finish(folder, table_format, report=report)


def _show_prices(summary: "DataFrame") -> None:
    from ..terminal import show_table

    prices = summary.query("metric == 'price'").drop(columns="metric")
    figures = {
        name: prices[name].map("{:,.2f}".format).replace("nan", "")
        for name in ("mean", "low", "high")
    }
    rows = prices.assign(**figures).head(_MOST_ROWS).itertuples(index=False)
    part = f" (the first {_MOST_ROWS} of {len(prices):,})" if len(prices) > _MOST_ROWS else ""
    show_table(f"Mean prices in €/MWh, with 95% confidence intervals{part}", list(prices), rows)
