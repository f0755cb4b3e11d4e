"""The tables of consumers and generators over which a reserve cost is shared."""

from pathlib import Path

from ..markets.usage import Consumer, Producer
from .tables import Column, Spelling, Table, read_table
from .tables.columns import UNSTATED

# Rules use only ratios within a period, so energy serves as well as power.
_CONSUMERS = (
    Column("consumer", aliases=("buyer", "player", "name")),
    Column("load", "power", aliases=("load_mwh",)),
    Column("ens", "power", aliases=("ens_mwh", "energy not supplied")),
    Column("voll", "price", required=False, aliases=("value of lost load",), minimum=0),
)
_GENERATORS = (
    Column("generator", aliases=("producer", "seller", "player", "name")),
    Column("output", "power", aliases=("output_mwh",)),
)


def read_consumers(path: Path, spelling: Spelling = UNSTATED) -> list[Consumer]:
    """One period's consumers, from the columns `consumer,load,ens` and an optional `voll`."""
    table = read_table(path, _CONSUMERS, spelling)
    for line, _, load_kw, ens_kw, _ in table.rows():
        if ens_kw > load_kw:
            table.fault(line, "ens", "energy not supplied is part of the load and cannot exceed it")
    _check_names(table, "consumer")
    return [Consumer(*values) for _, *values in table.rows()]


def read_generators(path: Path, spelling: Spelling = UNSTATED) -> list[Producer]:
    """One period's generators, from the columns `generator,output`."""
    table = read_table(path, _GENERATORS, spelling)
    _check_names(table, "generator")
    return [Producer(*values) for _, *values in table.rows()]


def _check_names(table: Table, column: str) -> None:
    """Raise the table's faults, with those of an empty table or a repeated name."""
    first_lines: dict[str, int] = {}
    for line, name in zip(table.lines, table[column], strict=True):
        if (first := first_lines.setdefault(name, line)) != line:
            table.fault(line, column, f"{name!r} is also on line {first}; give each one row")
    if not first_lines and not table.faults:
        table.fault(None, "", f"the table has no rows; add one for each {column}")
    table.check()
