"""The tables of consumers and generators over which a reserve cost is shared."""

from dataclasses import replace
from pathlib import Path

from ..markets.usage import Consumer, Producer
from .tables import Column, Spelling, Table, read_table
from .tables.columns import UNSTATED

_NAME = ("player", "name", "nombre", "nome")
_CONSUMERS = (
    Column("consumer", aliases=("buyer", "consumidor", "verbraucher", *_NAME)),
    Column("load", "power", aliases=("carga", "consumo", "last", "verbrauch")),
    Column("ens", "power", aliases=("energy not supplied",)),
    Column("voll", "price", required=False, aliases=("value of lost load",), minimum=0),
)
_GENERATORS = (
    Column("generator", aliases=("producer", "seller", "generador", "gerador", "erzeuger", *_NAME)),
    Column("output", "power", aliases=("producción", "produção", "erzeugung")),
)


def read_consumers(path: Path, spelling: Spelling = UNSTATED) -> list[Consumer]:
    """One period's consumers, from the columns `consumer,load,ens` and an optional `voll`."""
    table = _read(path, _CONSUMERS, spelling)
    for line, _, load_kw, ens_kw, _ in table.rows():
        if ens_kw > load_kw:
            table.fault(line, "ens", "energy not supplied is part of the load and cannot exceed it")
    _check_names(table, "consumer")
    return [Consumer(*values) for _, *values in table.rows()]


def read_generators(path: Path, spelling: Spelling = UNSTATED) -> list[Producer]:
    """One period's generators, from the columns `generator,output`."""
    table = _read(path, _GENERATORS, spelling)
    _check_names(table, "generator")
    return [Producer(*values) for _, *values in table.rows()]


def _read(path: Path, columns: tuple[Column, ...], spelling: Spelling) -> Table:
    # Rules use only ratios within a period, so energy serves as well as power.
    table = read_table(path, columns, replace(spelling, period_minutes=60))
    table.warn_of_lookalikes(columns[0].name)
    return table


def _check_names(table: Table, column: str) -> None:
    """Raise the table's faults, with those of an empty table or a repeated name."""
    first_lines: dict[str, int] = {}
    for line, name in zip(table.lines, table[column], strict=True):
        if (first := first_lines.setdefault(name, line)) != line:
            table.fault(line, column, f"{name!r} is also on line {first}; give each one row")
    if not first_lines and not table.faults:
        table.fault(None, "", f"the table has no rows; add one for each {column}")
    table.check()
