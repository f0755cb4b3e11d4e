"""A grid as a table with one row for each line."""

from pathlib import Path

from ...ontology.grid import Grid, Line
from ..faults import Fault, warn
from ..tables import Column, Spelling, read_table
from .case import Row, assemble

_COLUMNS = (
    Column("line", required=False, default="", aliases=("name", "branch")),
    Column("from", aliases=("from_bus", "source", "fbus", "bus0")),
    Column("to", aliases=("to_bus", "target", "tbus", "bus1")),
    Column("reactance", "number", aliases=("x", "x_pu")),
    Column("limit", "power", required=False, aliases=("capacity", "rating", "rate_a", "s_nom")),
    Column("ratio", "number", required=False, default=1.0, aliases=("tap",)),
    Column("shift", "number", required=False, default=0.0, aliases=("shift_degrees",)),
    Column("resistance", "number", required=False, default=0.0, aliases=("r", "r_pu")),
    Column("charging", "number", required=False, default=0.0, aliases=("b", "b_pu")),
)


def read_lines(path: Path, spelling: Spelling) -> Grid:
    """The grid in a CSV or xlsx table. Zeros mean what they do in MATPOWER's tables."""
    table = read_table(path, _COLUMNS, spelling)
    table.respell("from", "to")
    rows = [
        Row(Line(name, source, target, reactance, limit or None, ratio or 1.0, *rest), number)
        for number, name, source, target, reactance, limit, ratio, *rest in table.rows()
    ]
    if 0 in table["limit"]:
        message = "a limit of 0 is read as no limit; to take a line out of service, remove its row"
        fault = Fault(message, path, table.lines[table["limit"].index(0)], "limit")
        warn(fault)
    return assemble(path, rows, faults=table.faults)
