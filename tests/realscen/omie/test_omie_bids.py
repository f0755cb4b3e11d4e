from datetime import date

import pytest
from omie_files import Bid, Step, flat, write_bids, write_day

from lonja.realscen.omie import find_files, read_bids, read_cab, read_det
from lonja.realscen.omie.bids import parse_bids
from lonja.scenarios.faults import InputError, InputWarning

OLD, NEW = date(2025, 3, 10), date(2025, 6, 21)


def pair(folder, day):
    return [file.path for file in find_files(write_day(folder, day)).bid_files(day)]


def overwrite(path, line, position, text):
    lines = path.read_bytes().split(b"\n")
    old = lines[line - 1]
    lines[line - 1] = old[: position - 1] + text.encode() + old[position - 1 + len(text) :]
    path.write_bytes(b"\n".join(lines))


@pytest.mark.parametrize("day", [OLD, date(2009, 1, 2)])
def test_old_layout_has_income_gradients_and_flags_in_euros(tmp_path, day):
    steps = [Step(1, -0.81, 0.1, scheduled_stop=True), Step(1, 53.69, 9999.9, indivisible=True)]
    bids = [
        Bid("COAL1", "sell", steps, "PT", 24000, 132.5, 2, 3.5),
        Bid("ONEE", "buy", flat(24, 180.3, 5), "MA"),
    ]
    frame = read_bids(*write_bids(tmp_path, day, bids))
    assert frame.price[:3].tolist() == [-0.81, 53.69, 180.3]
    assert frame.quantity[:3].tolist() == [0.1, 9999.9, 5]
    assert frame.scheduled_stop[:3].tolist() == [True, False, False]
    assert frame.indivisible[:3].tolist() == [False, True, False]
    assert frame.zone[:3].tolist() == ["PT", "PT", "ES"]
    terms = ["side", "name", "fixed_term", "variable_term", "gradient_up", "gradient_down"]
    assert frame.loc[0, terms].tolist() == ["sell", "CENTRAL DE AÑÓN", 24000, 132.5, 2, 3.5]


def test_new_layout_has_blocks_and_minimum_volumes(tmp_path):
    steps = [Step(2, 40, 100, block=11, group=12, ratio=0.3), *flat(24, 50, 80, minimum=20.5)]
    cab, det = write_bids(tmp_path, NEW, [Bid("GAS1", "sell", steps, fixed_term=900)])
    columns = ["block", "exclusive_group", "minimum_ratio", "minimum"]
    assert read_det(det)[columns][:2].values.tolist() == [[11, 12, 0.3, 0], [0, 0, 0, 20.5]]
    assert read_cab(cab).fixed_term.tolist() == [900]
    assert parse_bids(cab, det).scalable


@pytest.mark.parametrize(
    ("day", "written", "periods", "minutes"),
    [
        (date(2025, 3, 30), 25, 23, 60),
        (NEW, 25, 24, 60),
        (date(2024, 10, 27), 25, 25, 60),
        (date(2026, 3, 29), 100, 92, 15),
        (date(2025, 10, 1), 100, 96, 15),
        (date(2025, 10, 26), 100, 100, 15),
    ],
)
def test_steps_outside_the_day_are_dropped(tmp_path, day, written, periods, minutes):
    bids = parse_bids(*write_bids(tmp_path, day, [Bid("A", "buy", flat(written, 1, 1))]))
    assert (bids.periods, bids.period_minutes) == (periods, minutes)
    assert bids.steps.period.tolist() == list(range(1, periods + 1))


def test_a_period_without_steps_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"DET_20250621.1: .*period 24 is missing"):
        parse_bids(*write_bids(tmp_path, NEW, [Bid("A", "buy", flat(23, 1, 1))]))


@pytest.mark.parametrize("day", [OLD, NEW])
@pytest.mark.parametrize(("which", "lines"), [(0, 4), (1, 96), (1, 50)])
def test_a_cut_at_a_line_end_names_the_short_file(tmp_path, day, which, lines):
    paths = pair(tmp_path, day)
    paths[which].write_bytes(b"".join(paths[which].read_bytes().splitlines(True)[:lines]))
    with pytest.raises(InputError, match="cut off") as raised:
        parse_bids(*paths)
    assert raised.value.faults[0].file == str(paths[which])


def test_files_of_other_days_versions_or_bids_do_not_pair(tmp_path):
    bids = [Bid("A", "buy", flat(24, 1, 1))]
    cab, _ = write_bids(tmp_path, NEW, bids)
    others = {
        "one day's pair": write_bids(tmp_path, date(2025, 6, 22), bids),
        "version 2 of both": write_bids(tmp_path, NEW, bids, version=2),
        "bid 5 .* is not in": write_bids(tmp_path / "other", NEW, bids, first_number=5),
    }
    for message, (_, det) in others.items():
        with pytest.raises(InputError, match=message):
            parse_bids(cab, det)
    with pytest.raises(InputError, match="not a CAB file, but a DET file"):
        parse_bids(det, cab)


@pytest.mark.parametrize("text", ["1,5", "nan", "1e3", "1 5", "1-5", "1..", "-", "", "-2.0", "5 "])
def test_every_bad_field_is_reported_with_its_line(tmp_path, text):
    _, det = pair(tmp_path, NEW)
    overwrite(det, 3, 42, text.rjust(7))
    overwrite(det, 9, 16, "  0")
    with pytest.raises(InputError) as raised:
        read_det(det)
    assert [(f.line, f.field) for f in raised.value.faults] == [(3, "quantity"), (9, "period")]


@pytest.mark.parametrize("which", [0, 1])
def test_a_repeated_line_is_refused(tmp_path, which):
    paths = pair(tmp_path, NEW)
    content = paths[which].read_bytes()
    paths[which].write_bytes(content.splitlines(True)[0] + content)
    with pytest.raises(InputError, match="line 2"):
        parse_bids(*paths)


def test_a_price_finer_than_a_cent_is_rounded_with_a_warning(tmp_path):
    _, det = write_bids(tmp_path, NEW, [Bid("A", "buy", flat(24, 1.236, 1))])
    with pytest.warns(InputWarning, match="line 1, price"):
        assert set(read_det(det).price) == {1.24}
