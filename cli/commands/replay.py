"""`lonja replay`: clear real days from OMIE's files."""

from typing import TYPE_CHECKING, Annotated

import typer

from ..options import Force, Format, Jobs, OmieFolder, Out, Report, Scheduler

if TYPE_CHECKING:
    from ...realscen.replaying.days import ReplayedDay
    from ...results.folder import RunFolder

_HEADER = (
    *("day", "exchanges from", "French prices"),
    *("compared", "exact", "in interval", "mean error", "largest error"),
)


def command(
    folder: OmieFolder,
    date: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="Replay only this day.")
    ] = None,
    out: Out = None,
    steps: Annotated[
        bool | None,
        typer.Option(
            "--steps/--no-steps",
            help="Write steps.csv, for the report's curves. By default, only for a single day.",
        ),
    ] = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    table_format: Format = "csv",
    report: Report = True,
    force: Force = False,
) -> None:
    """Clear real Iberian days from their bids, and compare with the published prices."""
    from ...realscen.omie.finder import find_files
    from ...realscen.replaying.batch import days_in, replay_days
    from ...realscen.replaying.days import MARKET
    from ...realscen.replaying.tables import comparison_row
    from ...results.folder import RunFolder
    from ...scenarios.faults import InputError, warn
    from ..outputs import finish, output_folder
    from ..terminal import printable, progress_bar, show_table

    catalogue = find_files(folder.resolve() if scheduler else folder)
    days = days_in(catalogue, folder, date)
    steps = len(days) == 1 if steps is None else steps
    faults = list(catalogue.faults)
    summary, notes, hashes, lengths = [], [], {}, set()
    with (
        output_folder(out, "replay") as path,
        RunFolder(path, "replay", force=force, name=folder.resolve().name) as run,
        progress_bar() as show,
    ):
        show(0, len(days), "replaying")
        for one in replay_days(catalogue, days, jobs, scheduler, steps=steps):
            _write(run, one, steps)
            summary.append(comparison_row(one))
            faults += one.faults
            notes += [f"{one.day}: {note}" for note in one.notes]
            hashes |= one.hashes
            if one.period_minutes is not None:
                lengths.add(one.period_minutes)
            show(len(summary), len(days), str(one.day))
        if len(lengths) == 1:
            run.details["period_minutes"] = lengths.pop()
        run.details["pools"] = {MARKET: "symmetric"}
        run.details |= {"inputs": hashes, "notes": notes, "faults": list(map(str, faults))}
    show_table("Replayed prices against published ones (errors in €/MWh)", _HEADER, summary)
    finish(path, table_format, report=report)
    for note in notes:
        warn(printable(note))
    if faults:
        raise InputError(dict.fromkeys(faults))


def _write(run: "RunFolder", one: "ReplayedDay", steps: bool) -> None:
    from ...realscen.replaying import tables
    from ...realscen.replaying.days import MARKET
    from ...results import rows

    for table, lines in (
        ("prices", rows.price_rows(one.day, MARKET, one.prices)),
        ("awards", rows.award_rows(one.day, MARKET, one.awards)),
        ("flows", rows.flow_rows(one.day, one.flows)),
        ("events", rows.event_rows(one.day, one.events)),
    ):
        run.add_rows(table, rows.COLUMNS[table], lines)
    if steps:
        run.add_rows("steps", rows.COLUMNS["steps"], rows.step_rows(one.day, MARKET, one.steps))
    run.add_rows("comparison", tables.COMPARISON, [tables.comparison_row(one)])
    run.add_rows("published", tables.PUBLISHED, tables.published_rows(one))
