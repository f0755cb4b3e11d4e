"""Tables in xlsx workbooks."""

from datetime import date, datetime
from zipfile import ZipFile

import pytest
from openpyxl import Workbook

from lonja.scenarios.faults import InputError, InputWarning
from lonja.scenarios.tables import Column, read_table, workbook

pytestmark = pytest.mark.filterwarnings("error")

COLUMNS = [Column("player"), Column("quantity", "power", required=False)]
HEADER = ["Player", "Quantity (MW)"]


def save(folder, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(folder / "bids.xlsx")
    return folder / "bids.xlsx"


def edit_sheet(path, old, new):
    """Write what other programs do and openpyxl does not."""
    with ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    sheet = members["xl/worksheets/sheet1.xml"].replace(b" />", b"/>").replace(b"<v></v>", b"<v/>")
    assert old in sheet
    members["xl/worksheets/sheet1.xml"] = sheet.replace(old, new)
    with ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)


def test_typed_cells_below_a_title_on_a_later_sheet(tmp_path):
    rows = [
        ["Bids"],
        [],
        [None, *HEADER, "day", "firm"],
        [None, "007", 1.234, datetime(2025, 4, 3), True],
        [],
        [None, 12, 0.1 + 0.2 + 1e-13, "21/06/2025", 0],
        [None, "'=A1", "1,5", date(2025, 3, 4), "ja"],
    ]
    path = save(tmp_path, cover=[["About", "this"]], data=rows)
    table = read_table(path, [*COLUMNS, Column("day", "date"), Column("firm", "flag")])
    assert list(table.rows()) == [
        (4, "007", 1234, date(2025, 4, 3), True),
        (6, "12", 300, date(2025, 6, 21), False),
        (7, "'=A1", 1500, date(2025, 3, 4), True),
    ]


def test_a_number_shown_with_leading_zeros_names_what_the_user_sees(tmp_path):
    book = Workbook()
    book.active.append(HEADER)
    book.active.append([7, 1])
    book.active["A2"].number_format = "000"
    book.save(tmp_path / "bids.xlsx")
    assert read_table(tmp_path / "bids.xlsx", COLUMNS)["player"] == ["007"]


def test_formulas_give_their_saved_value_or_a_fault(tmp_path):
    rows = [HEADER, ["A", "=1+1"], ["B", "=2+2"], ["C", '=""'], ["#REF!", 1]]
    path = save(tmp_path, bids=rows)
    edit_sheet(path, b"<f>1+1</f><v/>", b"<f>1+1</f><v>2</v>")
    edit_sheet(path, b'<c r="B4">', b'<c r="B4" t="str">')
    table = read_table(path, COLUMNS)
    assert list(table.rows()) == [(2, "A", 2000), (4, "C", None)]
    with pytest.raises(InputError, match=r"line 3, quantity: .*no saved value.*\n.*line 5.*#REF!"):
        table.check()


def test_a_wrongly_stated_size_loses_no_rows(tmp_path):
    path = save(tmp_path, bids=[HEADER, ["A", 1], ["B", 2]])
    edit_sheet(path, b'ref="A1:B3"', b'ref="A1:B2"')
    assert read_table(path, COLUMNS)["player"] == ["A", "B"]


def test_of_sheets_that_are_alike_the_namesake_is_read_or_else_the_first(tmp_path):
    old, new = [HEADER, ["old", 1]], [HEADER, ["new", 1]]
    assert read_table(save(tmp_path, old=old, Bids=new), COLUMNS)["player"] == ["new"]
    with pytest.warns(InputWarning, match="read the sheet 'old' and not 'new'"):
        assert read_table(save(tmp_path, old=old, new=new), COLUMNS)["player"] == ["old"]


def test_a_remark_beside_the_table_is_ignored(tmp_path):
    path = save(tmp_path, bids=[HEADER, ["A", 1, None, "check"]])
    with pytest.warns(InputWarning, match="column 4, which has no heading"):
        assert read_table(path, COLUMNS)["quantity"] == [1000]


@pytest.mark.parametrize("limit", ["MOST_UNPACKED_BYTES", "MOST_SHEET_ROWS", "MOST_SHEET_CELLS"])
def test_limits(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(workbook, limit, 1)
    with pytest.raises(InputError, match=r"limit of .*save it as CSV"):
        read_table(save(tmp_path, bids=[HEADER, ["A", 1]]), COLUMNS)


def test_a_damaged_workbook_is_refused(tmp_path):
    path = save(tmp_path, bids=[HEADER])
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="damaged"):
        read_table(path, COLUMNS)
