"""The table of players, one row a unit."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from .headings import BUYING, CAPACITY, PLAYER, SELLING, UNIT, ZONE
from .roster import Roster, UnitRow
from .tables import Column, Spelling, Table, read_table

_WORDS = {
    "generator": (
        *SELLING,
        "producer",
        "generador",
        "productor",
        "gerador",
        "produtor",
        "erzeuger",
    ),
    "consumer": (*BUYING, "load", "consumidor", "verbraucher"),
    "storage": ("battery", "almacenamiento", "armazenamento", "batería", "speicher"),
    "trader": ("händler",),
}
_KINDS = {word: kind for kind, words in _WORDS.items() for word in (kind, *words)}
PLAYER_COLUMNS = (
    replace(PLAYER, aliases=(*PLAYER.aliases, "name", "nombre", "nome")),
    UNIT,
    Column(
        "kind", "keyword", required=False, aliases=("side", "type", "tipo", "typ"), choices=_KINDS
    ),
    replace(CAPACITY, required=False),
    ZONE,
    Column("bus", required=False, default=""),
    Column("technology", required=False, default="", aliases=("tecnología", "technologie")),
    Column("ramp", "power", required=False, aliases=("rampa", "rampe"), per_minute=True),
    Column("voll", "price", required=False, minimum=0),
    Column("strategy", required=False, default="", aliases=("estrategia", "strategie")),
    Column("external", "flag", required=False, default=False),
    Column("note", "remark", required=False, aliases=("notes", "comment", "description")),
)
# The columns between the unit's name and the note.
_FACTS = len(PLAYER_COLUMNS) - 3


def read_roster(
    path: Path, spelling: Spelling, parameters: Mapping[str, Column]
) -> tuple[Roster, Table]:
    """The units with their strategies' parameters, and the table with its faults."""
    own = {column.name for column in PLAYER_COLUMNS}
    added = {name: column for name, column in parameters.items() if name not in own}
    table, roster = read_table(path, (*PLAYER_COLUMNS, *added.values()), spelling), Roster()
    table.respell("zone")
    table.warn_of_lookalikes("player")
    if table.faults:
        with warnings.catch_warnings(action="ignore"):
            names = read_table(path, PLAYER_COLUMNS[:2], spelling)
        roster.unread = {unit or player for _, player, unit in names.rows()}
    given = [name for name in added if name in table.given]
    for row, (line, player, name, *facts) in enumerate(table.rows()):
        name = name or player
        if earlier := roster.units.get(name):
            advice = "a player with several units names each in the `unit` column"
            table.fault(line, "player", f"{name!r} is also on line {earlier.line}; {advice}")
            continue
        unit = roster.units[name] = UnitRow(path, line, player, name, *facts[:_FACTS])
        cells = ((column, table[column][row]) for column in given)
        unit.parameters = {column: value for column, value in cells if value is not None}
    return roster, table
