"""The fast reader, against the standard library's."""

import csv

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from lonja.results.report import chunks

CELLS = st.text(" ,\"'#\r\n\t\\0.eñ€", max_size=4) | st.sampled_from(["NA", "nan", "007", "'=1"])
TABLES = st.integers(1, 3).flatmap(
    lambda width: st.lists(st.tuples(*[CELLS] * width), min_size=1, max_size=8)
)


@given(TABLES)
@example([("",), (" ",), ("#",), ("a\n\nb",)])
def test_every_cell_is_read_as_it_was_written(tmp_path_factory, rows):
    path = tmp_path_factory.getbasetemp() / "cells.csv"
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(["abc"[: len(rows[0])], *rows, (), ()])
    read = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chunks, "_ROWS", 3)
        for chunk in chunks.chunks_of(path):
            read += zip(*(own.cells(slice(None)) for own in chunk.columns.values()), strict=True)
    assert read == rows


@pytest.mark.parametrize("text", ["", "\n", "a,b", "a,b\n\n"])
def test_a_table_without_rows_has_no_chunks(tmp_path, text):
    (tmp_path / "table.csv").write_text(text)
    assert not [*chunks.chunks_of(tmp_path / "table.csv")]
