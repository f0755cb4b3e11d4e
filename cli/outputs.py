"""What every command that fills a folder does last."""

from pathlib import Path

from .terminal import say


def finish(folder: Path, table_format: str, *, report: bool) -> None:
    """Write the tables in the format asked for and the report, and say where they are."""
    if table_format != "csv":
        from ..results.export import export_tables

        export_tables(folder, table_format)
    say(f"Results are in {folder}")
    if report:
        from ..results.report import write_report

        say(f"Open the report: {write_report(folder)}")
