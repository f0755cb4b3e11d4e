"""Gathers the commands, and turns what goes wrong into a message and an exit status."""

import errno
import os
import sys
import warnings
from importlib import import_module
from pkgutil import iter_modules

import typer

from . import commands
from .streams import forgiving_streams

BAD_INPUT, FAILED = 2, 1

# What is wrong with a path that the user named, as against a full disk or a lost connection.
_BAD_PATH = (
    *(errno.EACCES, errno.EPERM, errno.EROFS, errno.ENOENT, errno.EEXIST),
    *(errno.ENOTDIR, errno.EISDIR, errno.ENAMETOOLONG, errno.ELOOP, errno.EINVAL),
)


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
        command = import_module(f"{commands.__name__}.{module.name}").command
        # Left to itself, the list of commands cuts each summary off at the edge of the screen.
        app.command(module.name, short_help=command.__doc__.partition("\n")[0])(command)
    return app


def main() -> None:
    """Run the command line."""
    # The matrices here are small, and a pool of threads only slows them and the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        with forgiving_streams():
            build()(prog_name="lonja")
    except Exception as error:
        from ..agents.role import RunFailed
        from ..markets.registry import UnknownName
        from ..scenarios.faults import Fault, InputError
        from .terminal import printable

        if isinstance(error, OSError) and error.filename and error.errno in _BAD_PATH:
            advice = f"{error.strerror}; name another place, or check that this one may be used"
            error = InputError(Fault(advice, error.filename))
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
    """Holds the options that come before a command."""
