"""From a grid file, of whichever format, to a grid."""

from pathlib import Path

from ...ontology.grid import Grid
from ..faults import Fault, InputError
from ..tables.columns import UNSTATED, Spelling
from ..tables.files import read_bytes
from .case import Case
from .lines_table import read_lines
from .matpower import read_matpower
from .pandapower_json import read_pandapower

_MOST_BYTES = 500_000_000
_READERS = {".m": read_matpower, ".json": read_pandapower}
_UNREAD = {
    ".mat": "save the case as a .m file with MATPOWER's savecase",
    ".p": "save the network with pandapower.to_json",
    ".raw": "convert it with MATPOWER's psse2mpc",
}


def read_grid(path: Path | str, spelling: Spelling = UNSTATED) -> Grid:
    """The grid in a MATPOWER case (.m), a pandapower network (.json) or a table of lines."""
    return read_case(path, spelling).grid


def read_case(path: Path | str, spelling: Spelling = UNSTATED) -> Case:
    """The grid with the file's plants and loads. A table of lines has none."""
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix in _UNREAD:
        raise InputError(Fault(f"this format is not read; {_UNREAD[suffix]}", path))
    if suffix not in _READERS:
        return Case(read_lines(path, spelling))
    # JSON is UTF-8 by definition, and a MATPOWER case has accents only in text that is not read.
    text = read_bytes(path, _MOST_BYTES).decode("utf-8-sig", errors="replace")
    return _READERS[suffix](path, text.replace("\r\n", "\n").replace("\r", "\n"))


def islands(grid: Grid) -> tuple[tuple[str, ...], ...]:
    """Every bus, in the groups that lines join, the largest group first.

    >>> from lonja.ontology.grid import Bus, Line
    >>> islands(Grid((Line("b-c", "b", "c", 0.1),), (Bus("a"),)))
    (('b', 'c'), ('a',))
    """
    from ...markets.grid.network import Network

    return tuple(sorted(Network(grid).islands, key=len, reverse=True))
