"""Real files, checked against each other and against plain parsing."""

import csv
from datetime import date

import pytest

from lonja.realscen import omie
from lonja.realscen.omie import Kind
from lonja.realscen.omie.entsoe import parse_entsoe_day
from lonja.scenarios.faults import InputError


@pytest.fixture(scope="module")
def found(shared_data):
    return omie.find_files(shared_data / "omie")


def test_every_file_is_recognised(found, shared_data):
    assert {file.path for file in found.files} == set((shared_data / "omie").glob("*/*"))
    assert not found.faults


def test_steps_equal_a_line_by_line_reading(found):
    days = found.days(Kind.DET)
    assert len(days) >= 8
    for day in days:
        cab, det = found.bid_files(day)
        hours = len(omie.read_prices(found.best(Kind.PRICES, day))) // 2
        lines = det.path.read_text("latin-1").splitlines()
        if len(lines[0]) == 57:
            rows = [(int(x[:7]), int(x[10:12]), float(x[31:48]), float(x[48:55])) for x in lines]
        else:
            rows = [(int(x[:10]), int(x[15:18]), float(x[24:41]), float(x[41:48])) for x in lines]
        frame = omie.read_bids(cab, det)[["bid", "period", "price", "quantity"]]
        assert list(frame.itertuples(index=False, name=None)) == [r for r in rows if r[1] <= hours]


def test_the_programme_agrees_with_the_bids_and_the_totals(found):
    day = date(2025, 3, 10)
    programme = omie.read_programme(found.best(Kind.PROGRAMME, day)).query("not bilateral")
    joined = programme.merge(omie.read_cab(found.best(Kind.CAB, day)), on="bid")
    assert len(joined) > 39_000
    assert (joined.unit_x == joined.unit_y).all()
    assert ((joined.quantity > 0) == (joined.side == "sell")).all()
    totals = omie.read_totals(found.best(Kind.TOTALS, day)).query("zone == 'PT'")
    net = joined.query("zone == 'PT'").groupby("period").quantity.sum()
    assert net.tolist() == pytest.approx(totals.net_export.tolist(), abs=0.01)


def test_flows_lie_within_capacities(found):
    frame = omie.read_capacities(found.best(Kind.CAPACITIES)).query("border in ('PT', 'FR')")
    assert frame.net_export.between(-frame.import_capacity, frame.export_capacity).all()
    assert frame.query("border == 'PT'").net_export.iloc[0] == 307.1


def test_the_matched_curve_of_2009_gives_the_reported_price_and_volume(found):
    day = date(2009, 1, 2)
    sales = omie.read_curves(found.best(Kind.PERIOD_CURVES, day)).query(
        "matched and side == 'sell'"
    )
    report = omie.read_price_report(found.best(Kind.PRICE_REPORT, day))
    assert sales.price.max() == report.price_es[0] == 53.69
    assert sales.quantity.sum() == pytest.approx(report.volume[0])


@pytest.mark.parametrize(
    ("kind", "day", "periods", "price", "volume"),
    [
        (Kind.PRICE_REPORT, date(2003, 8, 2), 24, 45.53, 24623),
        (Kind.PRICE_REPORT, date(2020, 3, 29), 23, 27.13, 26782.9),
        (Kind.PRICE_REPORT, date(2025, 10, 1), 96, 105.1, 21756.1),
        (Kind.INTRADAY_PRICE_REPORT, date(2009, 1, 2), 24, 54.19, 804.4),
    ],
)
def test_reports(found, kind, day, periods, price, volume):
    report = omie.read_price_report(found.best(kind, day))
    assert (len(report), report.price_es[0], report.volume[0]) == (periods, price, volume)
    assert all(name.isidentifier() for name in report.columns)


@pytest.mark.parametrize(("day", "periods"), [(date(2025, 3, 30), 92), (date(2025, 10, 26), 100)])
def test_french_prices_when_the_clocks_change(found, day, periods):
    file = found.best(Kind.ENTSOE_PRICES)
    rows = csv.reader(file.path.read_text().splitlines())
    start = f"{day:%d/%m/%Y}"
    listed = [r[3] for r in rows if r[0].startswith(start) and r[2] == "Without Sequence"]
    assert len(listed) == periods
    assert (parse_entsoe_day(file, day, 15) / 100).tolist() == list(map(float, listed))


def test_unit_list_renamed_and_cut(found, tmp_path, capsys):
    content = found.best(Kind.UNITS).read_bytes()
    (path := tmp_path / "download").write_bytes(content)
    almaraz = omie.read_units(path).query("unit == 'ALZ1'")
    assert almaraz.share_percent.sum() == pytest.approx(100)
    assert almaraz.technology.tolist() == ["Nuclear"] * 3
    for length in (100_000, 300_000, 590_000):
        path.write_bytes(content[:length])
        with pytest.raises(InputError, match="download"):
            omie.read_units(path)
    assert capsys.readouterr().out == ""
