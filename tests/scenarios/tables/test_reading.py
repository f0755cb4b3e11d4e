"""Text tables as spreadsheets save them and as people type them."""

import io
from datetime import date
from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lonja.results import writing
from lonja.scenarios.faults import InputError, InputWarning
from lonja.scenarios.tables import Column, Spelling, delimited, find_table, read_table, reading

pytestmark = pytest.mark.filterwarnings("error")

PLAYER, PRICE, QUANTITY = Column("player"), Column("price", "price"), Column("quantity", "power")
BIDS = [PLAYER, PRICE, QUANTITY]
PLAIN = 'player,price,quantity\n"Energía, S.A.",1055.03,1.234\nNO,-0.5,12000\n'
SPANISH = "player;price;quantity\r\nEnergía, S.A.;1.055,03;1,234\r\nNO;-0,5;12.000\r\n"
VALUES = [("Energía, S.A.", 105503, 1234), ("NO", -50, 12_000_000)]


@pytest.fixture
def read(tmp_path):
    def read(content, columns=BIDS, *spelling, **options):
        path = tmp_path / "bids.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, columns, *spelling, **options)

    return read


def values(table):
    table.check()
    return [row[1:] for row in table.rows()]


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        SPANISH,
        SPANISH.replace(";", "\t"),
        SPANISH.replace(";", " | "),
        SPANISH.replace("\n", ""),
        SPANISH.replace("\r\n", ";;\r\n"),
        SPANISH.replace("í", "i\u0301"),
        SPANISH.replace(" ", "\u00a0"),
        SPANISH.replace("12.000", "12\u202f000 MW").replace(",03", ",03 €"),
        "sep=;\n" + SPANISH,
        '"Bids, 21 June;;\nPlayer\n;;\n' + SPANISH + ";;\n \n\x1a",
        PLAIN.rstrip(),
        PLAIN.replace('"E', ' "E').replace('.",', '." , '),
        PLAIN.replace("12000", '"12,000"').replace("-0.5", "(0.50)"),
        PLAIN.replace("player,price,quantity", ' PLÁYER ,"Price\n(€/MWh)",Quantity [MW]'),
        PLAIN.replace("price,quantity", "price_eur_per_mwh,quantity_mw"),
        *(SPANISH.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        SPANISH.encode("utf-32"),
    ],
)
def test_spellings_give_the_same_values(read, content):
    assert values(read(content)) == VALUES


def test_windows_1252_is_read_with_a_sample_until_it_is_named(read):
    with pytest.warns(InputWarning, match="line 2: read as Windows-1252, which gives 'Energía'"):
        assert values(read(SPANISH.encode("cp1252"))) == VALUES
    assert values(read(SPANISH.encode("cp1252"), BIDS, Spelling(encoding="cp1252"))) == VALUES


@pytest.mark.parametrize(
    ("name", "encoding"), [("Energía", "cp850"), ("São", "mac-roman"), ("Энергия", "cp1251")]
)
def test_other_code_pages_must_be_named(read, name, encoding):
    content = f"player\n{name}\n".encode(encoding)
    with pytest.raises(InputError, match=r"line 2: .*--encoding"):
        read(content, [PLAYER])
    for either in (content, f"player\n{name}\n"):
        assert read(either, [PLAYER], Spelling(encoding=encoding))["player"] == [name]


@pytest.mark.parametrize(
    ("row", "decimal", "kw"),
    [
        ("A,5,1.234", None, 1234),
        ("A,5,1.234", "comma", 1_234_000),
        ("A;5;1,234", None, 1234),
        ("A;5;1,234", "point", 1_234_000),
        ("A;5,5;1.234", None, 1_234_000),
        ("A;5.5;1.234", None, 1234),
        ("A;5.;1,234", None, 1234),
        ("A;5;1.234", "point", 1234),
        ("A;5;0.234", None, 234),
        ("A;5;1234.567", None, 1_234_567),
        ('A,5.5,"1,234"', None, 1_234_000),
        ('A,"5,5","1,234"', None, 1234),
        ("A;5,5;1.234\nB;5;2.5", None, 1234),
    ],
)
def test_what_settles_the_decimal_mark(read, row, decimal, kw):
    assert (
        read(row[1].join(["player", "price", "quantity\n"]) + row, BIDS, Spelling(decimal))[
            "quantity"
        ][0]
        == kw
    )


@pytest.mark.parametrize(
    "row",
    ["A;5;1.234", 'A,5,"1,234"', "A\t5\t1.234", "A;5.5;1,234\nB;5,5;1", "A;5;1,234\nB;5;1.234"],
)
def test_an_open_decimal_mark_is_asked_for(read, row):
    with pytest.raises(InputError, match=r"line 2, quantity: '1.234' is .*--decimal comma"):
        read(row[1].join(["player", "price", "quantity\n"]) + row)


def test_a_table_that_shows_its_mark_outranks_the_scenario(read):
    with pytest.warns(InputWarning, match="other cells show point, not comma"):
        assert values(read(PLAIN, BIDS, Spelling("comma"))) == VALUES


def test_an_ignored_column_is_the_last_witness(read):
    with pytest.warns(InputWarning, match="ignored 'hours'"):
        assert read('quantity,hours\n1.234,"1,2"\n', [QUANTITY])["quantity"] == [1234]
        assert read("quantity;hours\n1.234;1,2\n", [QUANTITY])["quantity"] == [1_234_000]


def test_a_comma_in_a_lone_column_is_part_of_the_value(read):
    assert values(read("price\n55,03\n", [PRICE])) == [(5503,)]


def test_dates_are_settled_by_the_file_or_the_user(read):
    day = [Column("day", "date")]
    assert read("day\n03/04/2025\n13/04/2025", day)["day"][0] == date(2025, 4, 3)
    assert read("day\n03/04/2025\n3/14/2025", day)["day"][0] == date(2025, 3, 4)
    assert read("day\n03/04/2025", day, Spelling(dates="month-first"))["day"] == [date(2025, 3, 4)]
    with pytest.raises(InputError, match=r"line 3, day: '03/04/2025' .*--dates day-first"):
        read("day\n2025-04-13\n03/04/2025", day)


def test_names_stay_as_typed(read):
    names = ["NO", "NA", "007", "1e5", "null", "True", "'t Hooft", "#1", "[red]<b>", '5" pipe']
    assert read("player\n" + "\n".join(names), [PLAYER])["player"] == names


@given(
    st.lists(
        st.tuples(
            st.text("aí'=+-@\",;|#7 ", min_size=1).map(str.strip).filter(bool),
            st.integers(-(10**8), 10**8),
            st.integers(0, 10**10),
        )
    )
)
def test_our_own_files_come_back_exactly(tmp_path_factory, rows):
    file = io.StringIO("player,price,quantity\n")
    file.seek(0, io.SEEK_END)
    cells = ((writing.text(n), writing.euros(p), writing.megawatts(q)) for n, p, q in rows)
    writing.write_rows(file, cells)
    path = tmp_path_factory.getbasetemp() / "own.csv"
    path.write_text(file.getvalue(), encoding="utf-8")
    assert values(read_table(path, BIDS)) == rows


def test_finer_input_is_rounded_from_its_text_with_one_warning(read):
    with pytest.warns(InputWarning, match="line 2, price: '2.675'") as warned:
        table = read("player,price,quantity\nA,2.675,0.0005\nB,-1.005,0.30000000000000004\n")
    assert values(table) == [("A", 268, 1), ("B", -101, 300)]
    assert len(warned) == 1


def test_all_bad_cells_are_reported_by_line_and_their_rows_left_out(read):
    rows = [
        "A,1,-2",
        "B,1,2",
        "",
        ",inf,2",
        "C,1e9,",
        "D\x1b,1,nan",
        "E,55,03,2",
        "x" * 201 + ",1,2",
    ]
    table = read("player,price,quantity\n" + "\n".join(rows))
    assert list(table.rows()) == [(3, "B", 100, 2000)]
    table.fault(3, "player", "is unknown")
    with pytest.raises(InputError) as refusal:
        table.check()
    expected = [
        (2, "quantity", "negative"),
        (3, "player", "is unknown"),
        (5, "player", "empty"),
        (5, "price", "not a finite number"),
        (6, "price", "at most 1000000"),
        (6, "quantity", "empty"),
        (7, "player", "control character"),
        (7, "quantity", "not a number"),
        (8, "", "more cells than the header"),
        (9, "player", "longer than 200"),
    ]
    for fault, (line, field, words) in zip(refusal.value.faults, expected, strict=True):
        assert (fault.line, fault.field) == (line, field)
        assert words in fault.message


SIDE = Column("x", "keyword", choices={"sell": "sell", "venta": "sell", "1": "sell"})


@pytest.mark.parametrize(
    ("column", "cell", "value"),
    [
        (SIDE, " VÉNTA", "sell"),
        (Column("x", "keyword", choices=("day-ahead",)), "Day Ahead", "day-ahead"),
        (Column("x", "flag"), "Sí", True),
        (Column("x", "flag"), "FALSCH", False),
        (Column("x", "integer"), "3.0", 3),
        (Column("x", "number"), "12,5 %", 0.125),
        (Column("x", "number", required=False, default=7), "NA", 7),
        (Column("x", "power", minimum=-inf), "−2", -2000),
        (Column("x", "price", maximum=0.07), "0.07", 7),
        (Column("x", "money"), "-€9,007,199,254,740,993.01", -900719925474099301),
    ],
)
def test_kinds(read, column, cell, value):
    assert values(read(f"x\n{cell}\n", [column])) == [(value,)]


@pytest.mark.parametrize(
    ("column", "cell", "words"),
    [
        (SIDE, "sel", "did you mean 'sell'"),
        (SIDE, "-1", "not allowed"),
        (Column("x", "flag"), "maybe", "neither yes nor no"),
        (Column("x", "integer"), "1.5", "not a whole number"),
        (Column("x", "integer", minimum=1), "0", "at least 1"),
        (Column("x", "number"), "1e999", "too high"),
        (Column("x", "power"), "5 kW", "not a number"),
        (Column("x", "price"), "12€50", "not a number"),
        (Column("x", "date"), "2025-02-30", "not a date"),
    ],
)
def test_bad_cells(read, column, cell, words):
    with pytest.raises(InputError, match=f"line 2, x: .*{words}"):
        read(f"x\n{cell}\n", [column]).check()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "no header"),
        ("player,prise,quantity", "line 1: 'prise' .* did you mean 'price'"),
        ("player,quantity,value", "no column 'price'; add it, or rename one of 'value'"),
        ("player,price,quantity,Price", "same column"),
        ("player,price,quantity (kW)", "must be in MW"),
        ("player,price,quantity_mwh", "must be in MW"),
        ("player,price (c€/kWh),quantity", "must be in €/MWh"),
        ("player,price ($/MWh),quantity", "must be in €/MWh"),
        ('player,price,quantity\nA,1,2\n"B,1,2\n"C",1,2', "line 3: a quotation mark"),
        (b"\x89PNG\0\0\0\0", "not a text file"),
        ("player,price,quantity," + "x," * 5000, "5,000 columns"),
    ],
)
def test_trouble_with_the_whole_file(read, content, words):
    with pytest.raises(InputError, match=words):
        read(content)


def test_optional_and_unknown_columns(read):
    columns = [Column("player", aliases=("agente",)), Column("node", required=False, default="n")]
    with pytest.warns(InputWarning, match="ignored 'note'"):
        table = read('Agente,note\nA,"two\nlines"\nB,\n', columns)
    assert list(table.rows()) == [(2, "A", "n"), (4, "B", "n")]
    assert table.given == {"player"}
    with pytest.raises(InputError, match="did you mean 'node'"):
        read("player,nodes\nA,1\n", columns)


def test_short_rows_keep_their_place_in_a_long_table(read):
    columns = [PLAYER, Column("price", "price", required=False)]
    table = read("player,price\n" + "A\n" * 999 + "B,1\n", columns)
    assert table["price"] == [None] * 999 + [100]
    assert table.lines[-1] == 1001


def test_limits(read, monkeypatch):
    monkeypatch.setattr(delimited, "MOST_ROWS", 1)
    with pytest.raises(InputError, match="limit of 1 rows"):
        read(PLAIN)
    monkeypatch.setattr(reading, "MOST_BYTES", 10)
    with pytest.raises(InputError, match="file is larger than the limit"):
        read(PLAIN)


def test_finding_tables(tmp_path):
    assert find_table(tmp_path, "bids") is None
    (tmp_path / "bids.ods").touch()
    with pytest.raises(InputError, match="save it as xlsx or CSV"):
        find_table(tmp_path, "bids")
    (tmp_path / "Bids.CSV").touch()
    assert find_table(tmp_path, "bids") == tmp_path / "Bids.CSV"
    (tmp_path / "bids.xlsx").touch()
    with pytest.raises(InputError, match=r"Bids\.CSV and bids\.xlsx"):
        find_table(tmp_path, "bids")
    with pytest.raises(InputError, match=r"no such file; did you mean 'bids\.xlsx'"):
        read_table(tmp_path / "bid.xlsx", BIDS)
    with pytest.raises(InputError, match="a folder"):
        read_table(tmp_path, BIDS)


def test_a_row_of_totals_is_not_taken_for_a_player(read):
    above = "player,quantity\nA,1.5\nB,2\n"
    with pytest.raises(InputError, match="line 4: this row is the total"):
        read(above + "TOTAL:,3.5", [PLAYER, QUANTITY]).check()
    assert values(read(above + "Total,9", [PLAYER, QUANTITY]))[-1] == ("Total", 9000)
    assert values(read(above + "C,3.5", [PLAYER, QUANTITY]))[-1] == ("C", 3500)
