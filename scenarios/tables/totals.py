"""The row of totals that spreadsheet users put under a table."""

import re
from collections.abc import Sequence
from math import isclose

from .columns import NUMERIC_KINDS, Column
from .table import Table
from .words import gist

_LABEL = re.compile("(grand|sub)?totale?s?(general|geral)?|suma?|soma|summe|gesamt(summe)?")


def ends_in_totals(table: Table, columns: Sequence[Column]) -> bool:
    """Whether the last row is labelled as a total and adds up. A company may be called Total."""
    if len(table) < 3:
        return False
    labels = (table[column.name][-1] for column in columns if column.kind == "text")
    if not any(label and _LABEL.fullmatch(gist(label)) for label in labels):
        return False
    amounts = (table[column.name] for column in columns if column.kind in NUMERIC_KINDS)
    # A sheet adds up unrounded values, and saves them as they are shown.
    return any(
        cells[-1] and isclose(cells[-1], sum(filter(None, cells[:-1])), rel_tol=0.005)
        for cells in amounts
    )
