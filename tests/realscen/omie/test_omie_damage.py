"""Every reader against re-saved, cut and mutated files."""

import codecs
import random
import zipfile
from datetime import date

import omie_files as made
import pytest

from lonja.realscen import omie
from lonja.scenarios.faults import InputError

DAY, OLD = date(2025, 6, 21), date(2009, 1, 2)
HOURS = range(1, 25)
STEPS = [(n, "MI", "GAS1", "sell", 1200.5, 60, False) for n in HOURS]
AWARDS = [(n, "GAS1", 1, 2) for n in HOURS]
BIDS = [
    made.Bid("GAS1", "sell", made.flat(24, 60, 300)),
    made.Bid("B", "buy", [made.Step(1, 9, 1)]),
]


def one_of_pair(day, which):
    def make(folder):
        paths = made.write_bids(folder, day, BIDS)
        return paths[which], lambda _: omie.read_bids(*paths)

    return make


def alone(read, write, *arguments):
    return lambda folder: (write(folder, *arguments), read)


TEXTS = {
    "old CAB": one_of_pair(OLD, 0),
    "old DET": one_of_pair(OLD, 1),
    "CAB": one_of_pair(DAY, 0),
    "DET": one_of_pair(DAY, 1),
    "prices": alone(omie.read_prices, made.write_prices, DAY, HOURS),
    "intraday prices": alone(omie.read_prices, made.write_prices, DAY, HOURS, HOURS, 1, 2),
    "report": alone(omie.read_price_report, made.write_report, DAY, HOURS, HOURS, 5),
    "intraday report": alone(omie.read_prices, made.write_report, OLD, HOURS, HOURS, 5, 1, [3]),
    "capacities": alone(omie.read_capacities, made.write_capacities, DAY, *[[(1, 2, 1)] * 24] * 2),
    "totals": alone(omie.read_totals, made.write_totals, DAY, *[[(1, 2)] * 24] * 2),
    "programme": alone(omie.read_programme, made.write_programme, DAY, AWARDS),
    "curves": alone(omie.read_curves, made.write_curves, DAY, STEPS),
    "intraday curves": alone(omie.read_curves, made.write_curves, OLD, STEPS, "curva_pibc"),
    "period curves": alone(omie.read_curves, made.write_curves, OLD, STEPS[:1] * 9, "TXT"),
    "ENTSO-E": alone(omie.read_entsoe_prices, made.write_entsoe, {DAY: HOURS}),
}
FILES = TEXTS | {"units": alone(omie.read_units, made.write_units, [("A", "B", 100, "ES", "C")])}
INSERTS = [b";", b"\n", b"\0", b'"', b"-", b".", b",", b" ", b"/", b"9" * 30, b"\xb2", b"\xff", b""]


def mutated(content, generator):
    content = bytearray(content)
    for _ in range(generator.choice([1, 1, 3])):
        at = generator.randrange(min(len(content), generator.choice([300, 10**6])) + 1)
        match generator.randrange(4):
            case 0:
                content[at : at + 1] = generator.randbytes(1)
            case 1:
                content[at : at + 1] = generator.choice([b"0", b"9", b" ", b"-"])
            case 2:
                content[at : at + generator.choice([0, 1, 40])] = generator.choice(INSERTS)
            case 3:
                lines = content.splitlines(True) or [b""]
                line = generator.randrange(len(lines))
                lines[line : line + 1] = [lines[line]] * generator.choice([0, 2])
                content = bytearray(b"".join(lines))
    return bytes(content)


@pytest.mark.parametrize("kind", TEXTS)
def test_a_resaved_file_reads_the_same(tmp_path, kind):
    path, read = TEXTS[kind](tmp_path)
    original, expected = path.read_bytes(), read(path)
    utf8 = original.decode("latin-1").encode()
    for content in (
        utf8,
        codecs.BOM_UTF8 + utf8,
        original.replace(b"\r", b""),
        original.rstrip(),
        original + b"\r\n  \r\n\n",
    ):
        path.write_bytes(content)
        assert read(path).equals(expected)


@pytest.mark.parametrize("kind", [kind for kind in TEXTS if "DET" not in kind])
def test_a_renamed_file_is_of_the_same_kind_and_day(tmp_path, kind):
    path, _ = TEXTS[kind](tmp_path)
    (named,) = omie.find_files(path).files
    (renamed,) = omie.find_files(path.rename(tmp_path / "download")).files
    assert (renamed.kind, renamed.day) == (named.kind, named.day)


@pytest.mark.parametrize("kind", FILES)
def test_a_cut_file_is_refused_by_name(tmp_path, kind):
    path, read = FILES[kind](tmp_path)
    content = path.read_bytes()
    # What is left of a closing line of semicolons still closes the file, with nothing lost.
    end = len(content.rstrip(b";\r\n")) - 3
    line_ends = [at + 1 for at in range(end) if content[at] == 10]
    for length in [0, *line_ends, *random.Random(1).sample(range(end), 30)]:
        path.write_bytes(content[:length])
        with pytest.raises(InputError) as raised:
            read(path)
        assert raised.value.faults[0].file == str(path)


@pytest.mark.filterwarnings("ignore::lonja.scenarios.faults.InputWarning")
@pytest.mark.parametrize("kind", FILES)
def test_damage_raises_input_error_and_nothing_else(tmp_path, kind):
    path, read = FILES[kind](tmp_path)
    content, generator, refused = path.read_bytes(), random.Random(kind), 0
    for attempt in range(200):
        target = path if attempt % 2 or "CAB" in kind or "DET" in kind else tmp_path / "download"
        target.write_bytes(mutated(content, generator))
        omie.find_files(tmp_path)
        try:
            read(target)
        except InputError as error:
            assert str(tmp_path) in str(error)
            refused += 1
    assert refused > 50


def test_a_damaged_archive_is_refused_or_reads_the_same(tmp_path):
    path = made.write_prices(tmp_path, DAY, HOURS)
    expected, target = omie.read_prices(path), tmp_path / "prices.zip"
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo(path.name), path.read_bytes(), zipfile.ZIP_DEFLATED)
    content, generator, refused = target.read_bytes(), random.Random(2), 0
    for _ in range(400):
        target.write_bytes(mutated(content, generator))
        found = omie.find_files(target)
        try:
            assert all(omie.read_prices(file).equals(expected) for file in found.files)
        except InputError:
            refused += 1
    assert refused > 20
