"""Gathers the commands, and turns what goes wrong into a message and an exit status."""

import os
import sys
import warnings
from importlib import import_module
from pkgutil import iter_modules

import typer

from . import commands

BAD_INPUT, FAILED = 2, 1


def build() -> typer.Typer:
    """The application, with one command for each module in `commands`."""
    app = typer.Typer(
        help="Lonja, a multi-agent electricity market simulator.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_options)
    for module in iter_modules(commands.__path__):
        app.command(module.name)(import_module(f"{commands.__name__}.{module.name}").command)
    return app


def main() -> None:
    """Run the command line."""
    # The matrices here are small, and a pool of threads only slows them and the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        build()(prog_name="lonja")
    except Exception as error:
        from ..agents.role import RunFailed
        from ..markets.registry import UnknownName
        from ..scenarios.faults import InputError
        from .terminal import printable

        if not isinstance(error, InputError | UnknownName | RunFailed | OSError):
            raise
        print(f"error: {printable(str(error))}", file=sys.stderr)
        sys.exit(BAD_INPUT if isinstance(error, InputError | UnknownName) else FAILED)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print("lonja", version("lonja"))
        raise typer.Exit


def _options(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, is_eager=True, help="Show the version."
    ),
) -> None:
    pass
