"""However a file is damaged, it is read or refused with InputError."""

import os
import random
from io import BytesIO
from zipfile import ZipFile

import pytest
from openpyxl import Workbook

from lonja.scenarios.faults import InputError
from lonja.scenarios.tables import Column, Spelling, read_table
from lonja.scenarios.yaml_text import read_yaml

pytestmark = pytest.mark.filterwarnings("ignore::lonja.scenarios.faults.InputWarning")

ROUNDS = int(os.environ.get("LONJA_FUZZ_ROUNDS", "800"))
KINDS = ("text", "keyword", "integer", "number", "price", "power", "money", "date", "flag")
COLUMNS = [Column(kind, kind, required=kind == "text", choices=("buy",)) for kind in KINDS]
ROWS = [
    [*KINDS, "other"],
    ["Energía", "buy", 1, 0.5, 55.03, 1.234, 12, "03/04/2025", "yes", 1.234],
    ["NO", "buy", 2, "5%", "1.234 €", "(1)", "1e3", "21 jun 2025", "no", "=1+1"],
]
YAML = b'a: &x [1, {b: "c\\n"}]\nd:\n  - *x\n  - <<: {e: ~}\n    f: |\n      g\n'
PIECES = [
    *(bytes([byte]) for byte in b"\0\t\n\r \"',;.-e%()[]{}:&*!#|?0\x81\xff"),
    *(text.encode() for text in ("€", "\ufeff", "²", "٣", "\u2028", "\x85", "e999", "9" * 70)),
    *(b"\xff\xfe", b"\\U99999999", b"\\ud800", b"\n---\n", b"\nencoding: hex\n", b"%YAML 1"),
]
SPELLINGS = [Spelling(), Spelling("comma", "month-first", "cp850"), Spelling(encoding="idna")]


def damaged(content, generator):
    for _ in range(generator.randint(1, 4)):
        at = generator.randrange(len(content) + 1)
        content = content[:at] + generator.choice(PIECES) + content[at + generator.randrange(3) :]
    return content


def assert_read_or_refused(path, contents, read):
    refused = []
    for content in contents:
        path.write_bytes(content)
        try:
            read(path)
            refused.append(False)
        except InputError as error:
            assert all(fault.file == path for fault in error.faults)
            assert str(error).replace("\n", "").isprintable()
            refused.append(True)
    assert set(refused) == {True, False}


def table_reader(generator):
    return lambda path: read_table(path, COLUMNS, generator.choice(SPELLINGS)).faults


@pytest.mark.parametrize("delimiter", [",", ";"])
def test_text_tables(tmp_path, delimiter):
    generator = random.Random(delimiter)
    content = "\n".join(delimiter.join(map(str, row)) for row in ROWS).encode()
    contents = (damaged(content, generator) for _ in range(ROUNDS))
    assert_read_or_refused(tmp_path / "t.csv", contents, table_reader(generator))


def test_workbooks(tmp_path):
    generator = random.Random(1)
    book = Workbook()
    for row in ROWS:
        book.active.append(row)
    book.save(tmp_path / "good.xlsx")
    with ZipFile(tmp_path / "good.xlsx") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}

    def with_a_damaged_member():
        file, victim = BytesIO(), generator.choice(sorted(members))
        with ZipFile(file, "w") as archive:
            for name, content in members.items():
                archive.writestr(name, damaged(content, generator) if name == victim else content)
        return file.getvalue()

    contents = (with_a_damaged_member() for _ in range(ROUNDS // 20))
    assert_read_or_refused(tmp_path / "t.xlsx", contents, table_reader(generator))


def test_yaml(tmp_path):
    generator = random.Random(2)
    contents = (damaged(YAML, generator) for _ in range(ROUNDS))
    assert_read_or_refused(tmp_path / "scenario.yaml", contents, read_yaml)
