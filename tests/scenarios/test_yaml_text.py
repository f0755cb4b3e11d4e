"""The text of scenario.yaml."""

import pytest

from lonja.scenarios.faults import InputError
from lonja.scenarios.yaml_text import read_yaml

TEXT = """\
Name: Energía, S.A.
First Day : 2025-06-21
price-cap:
markets:
  - name: NO
    words: [007, 1:30, 1e5, "null", null]
"""
DATA = {
    "name": "Energía, S.A.",
    "first_day": "2025-06-21",
    "price_cap": None,
    "markets": [{"name": "NO", "words": ["007", "1:30", "1e5", "null", None]}],
}
BOMB = "k0: &k0 [x]\n" + "".join(f"k{n + 1}: &k{n + 1} [{f'*k{n},' * 9}]\n" for n in range(9))


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "scenario.yaml").write_bytes(text.encode(encoding))
        return read_yaml(tmp_path / "scenario.yaml")

    return read


@pytest.mark.filterwarnings("ignore:.*read as Windows-1252")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        TEXT.replace("\n", "\t\r\n"),
        TEXT.replace("\n", "\t# why\n"),
        TEXT.replace(": ", ":\t"),
        TEXT.replace("  ", "\u00a0\u00a0"),
    ],
)
def test_values_stay_as_typed(read, text, encoding):
    assert read(text, encoding).data == DATA


def test_the_file_may_name_its_own_encoding(read):
    assert read("encoding: cp850\nname: Energía\n", "cp850").data["name"] == "Energía"


def test_an_empty_file_has_no_data(read):
    assert read("# nothing\n").data is None


def test_lines(read):
    document = read(TEXT)
    assert document.line_of(("markets",)) == 4
    assert document.line_of(("markets", 0, "absent")) == 5
    assert document.line_of(("markets", 0, "pool", "words", 2)) == 6
    assert document.line_of(("absent",)) is None


def test_merged_keys_give_way_to_a_mapping_s_own(read):
    data = read("a: &a {x: 1, y: 2}\nb:\n  y: 3\n  <<: *a\n").data
    assert data["b"] == {"x": "1", "y": "3"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a-b: 1\nA b: 2\nc: 1\nc: 2", r"line 2: 'a_b' is also on line 1.*\n.*line 4"),
        ("a:\n\tb: 1", "line 2: YAML does not allow a tab"),
        ("a: 1\nb: 'open\nc: 2\n", "line 2: close the quote"),
        ("a: [1,\nb: 2\n", "line 1: close the quote or bracket"),
        ("a: 1\nb:2\nc: 3", "line 2: .*space after the colon"),
        ("a: 1\n  b: 2", "line 2: .*indentation"),
        ('a: "C:\\data"', "line 1: .*single quotes"),
        ("a: 1\n---\nb: 2", "line 2: .*second document"),
        ("a: 1\nb: !!python/name:math.pi", "line 2: the tag"),
        ("a: 1\nb: \x07", "line 2: .*control character"),
        ('a: 1\nb: "\\ud800"', "line 2: .*control character"),
        ("[a]: 1", "line 1: a key must be a word"),
        ("<<: 1", "line 1: << must be followed"),
        ("a: " + "[" * 100, "line 1: .*20 levels"),
        ("a: &a [*a]", "line 1: .*20 levels"),
        ("a: &a {<<: *a}", "line 1: .*20 levels"),
        pytest.param(BOMB, "100,000 values", id="aliases"),
        pytest.param("#" * 1_000_001, "limit of 1 MB", id="size"),
    ],
)
def test_faults(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)
