"""What every command that fills a folder does first and last."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from shlex import quote

from .terminal import say


@contextmanager
def output_folder(out: Path | None, name: str) -> Iterator[Path]:
    """`out`, or else a new folder under `runs`, which goes again if nothing is written to it."""
    if out is not None:
        yield out
        return
    folder = _fresh_folder(name)
    try:
        yield folder
    finally:
        with suppress(OSError):  # it is not empty
            folder.rmdir()


def finish(folder: Path, table_format: str, *, report: bool) -> None:
    """Write the tables in the format asked for and the report, and say where they are."""
    if table_format != "csv":
        from ..results.export import export_tables

        export_tables(folder, table_format)
    say(f"Results are in {folder}")
    if report:
        from ..results.report import write_report

        say(f"Open the report: {write_report(folder)}")


def _fresh_folder(name: str) -> Path:
    """The folder is made at once, so that commands which start together get one each."""
    stem = "".join(letter if letter.isalnum() or letter in "-_" else "-" for letter in name)[:80]
    runs = Path("runs")
    runs.mkdir(exist_ok=True)
    for number in count(1):
        folder = runs / (stem if number == 1 else f"{stem}-{number}")
        with suppress(FileExistsError):
            folder.mkdir()
            return folder
    raise AssertionError


def say_how_to_run(scenario: Path) -> None:
    """Give the command that trades a scenario which has just been written."""
    say(f"The scenario is in {scenario}; trade it with `lonja run {quote(str(scenario))}`")
