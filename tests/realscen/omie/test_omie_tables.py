from datetime import date

import omie_files as made
import pytest

from lonja.realscen import omie
from lonja.scenarios.faults import InputError

DAY = date(2025, 6, 21)
ERAS = [
    (date(2009, 1, 2), 24),
    (date(2010, 5, 31), 24),
    (date(2010, 6, 1), 24),
    (date(2020, 3, 29), 23),
    (date(2024, 10, 27), 25),
    (date(2025, 10, 1), 96),
    (date(2025, 10, 26), 100),
    (date(2026, 3, 29), 92),
]


@pytest.mark.parametrize(("day", "periods"), ERAS)
def test_prices_in_every_era(tmp_path, day, periods):
    spain, portugal = [n - 0.75 for n in range(periods)], [53.69] * periods
    listed = omie.read_prices(made.write_prices(tmp_path, day, spain, portugal))
    assert listed.price.tolist() == spain + portugal
    assert listed.zone.tolist() == ["ES"] * periods + ["PT"] * periods
    report = made.write_report(tmp_path, day, spain, portugal, 24623)
    assert omie.read_prices(report).equals(listed)
    assert omie.read_price_report(report).volume.tolist() == [24623] * periods


@pytest.mark.parametrize(("day", "periods"), ERAS)
def test_borders_in_every_era(tmp_path, day, periods):
    totals = made.write_totals(tmp_path, day, [(1000, 3500.5)] * periods, [(900, 400)] * periods)
    net = omie.read_totals(totals).groupby("zone").net_export
    assert net.agg(list).to_dict() == {
        zone: [flow] * periods for zone, flow in (("ES", 2500.5), ("PT", -500), ("MI", 2000.5))
    }
    path = made.write_capacities(
        tmp_path, day, [(3056, 3960, -7.1)] * periods, [(1, 2, 2)] * periods
    )
    frame = omie.read_capacities(path).set_index(["border", "period"]).drop(columns="day")
    assert frame.loc["PT", periods].tolist() == [3056, 3960, -7.1]
    assert frame.loc["FR", 1].tolist() == [1, 2, 2]


@pytest.mark.parametrize(("day", "periods"), ERAS)
@pytest.mark.parametrize("kind", ["curva_pbc", "curva_pbc_uof", "curva_pibc", "TXT"])
def test_curves_in_every_era(tmp_path, day, periods, kind):
    minutes = 15 if periods > 25 else 60
    horizon = {"TXT": [7], "curva_pibc": range(13, periods + 1)}.get(kind, range(1, periods + 1))
    unit = "NA" if kind == "curva_pbc_uof" else ""
    steps = [
        step
        for n in horizon
        for step in [
            (n, "MI", unit, "buy", 3922.1, 180.3, False),
            (n, "PT", "", "sell", 1, 0, True),
        ]
    ]
    frame = omie.read_curves(made.write_curves(tmp_path, day, steps, kind, minutes))
    columns = ["period", "zone", "unit", "side", "quantity", "price", "matched"]
    assert list(frame[columns].itertuples(index=False, name=None)) == steps
    assert set(frame.period_minutes) == {minutes}


def test_six_hours_of_quarters_are_not_a_day_of_hours(tmp_path):
    steps = [(n, "MI", "", "buy", 1, 1, False) for n in range(1, 25)]
    with pytest.raises(InputError, match="period 25 is missing"):
        omie.read_curves(made.write_curves(tmp_path, date(2025, 10, 1), steps, minutes=15))


def test_intraday_horizons(tmp_path):
    late = made.write_prices(tmp_path, date(2025, 10, 26), [5] * 48, auction=3, first_period=53)
    assert set(omie.read_prices(late).period) == set(range(53, 101))
    assert omie.read_prices(made.write_prices(tmp_path, DAY, [], auction=1)).empty
    day = date(2009, 1, 2)
    first = omie.read_prices(made.write_prices(tmp_path, day, [5] * 24, auction=1, eve=[7, 8]))
    assert first.day.dt.day[:3].tolist() == [1, 1, 2]
    assert first[["period", "price"]][:3].values.tolist() == [[23, 7], [24, 8], [1, 5]]
    report = made.write_report(tmp_path, day, [5] * 24, [5] * 24, 1, auction=1, eve=[7, 8])
    assert omie.read_prices(report).equals(first)
    assert omie.find_files(late).files[0].auction == 3


@pytest.mark.parametrize("auction", [0, 1])
def test_a_short_day_with_its_closing_line_is_refused(tmp_path, auction):
    with pytest.raises(InputError, match="24"):
        omie.read_prices(made.write_prices(tmp_path, DAY, [1] * 23, auction=auction))


def test_a_file_named_for_another_day_is_refused(tmp_path):
    made.write_day(tmp_path, DAY)
    for prefix, read in (("marginalpdbc", omie.read_prices), ("pdbf_tot", omie.read_totals)):
        path = (tmp_path / f"{prefix}_20250621.1").rename(tmp_path / f"{prefix}_20250622.1")
        with pytest.raises(InputError, match=rf"{prefix}_20250622.1.*2025-06-22"):
            read(path)


def test_programme_tells_contracts_from_awards(tmp_path):
    rows = [
        (n, "NA", quantity, bid) for n in range(1, 25) for quantity, bid in ((-1.8, 9), (3, None))
    ]
    frame = omie.read_programme(made.write_programme(tmp_path, DAY, rows))
    assert frame[["unit", "quantity", "bilateral", "contract", "bid"]][:2].values.tolist() == [
        ["NA", -1.8, False, "", 9],
        ["NA", 3, True, "77", -1],
    ]


@pytest.mark.parametrize("with_status", [False, True])
def test_unit_list_has_a_row_for_each_owner(tmp_path, with_status):
    units = [
        ("ALZ1", "NORTE", 52.687, "ES", "Nuclear"),
        ("ALZ1", "SUR", 47.313, "ES", "Nuclear"),
        ("0012", "ÁGUA", 100, "PT", "Hidráulica Generación"),
    ]
    frame = omie.read_units(made.write_units(tmp_path, units, with_status))
    columns = ["unit", "owner", "share_percent", "zone", "technology"]
    assert list(frame[columns].itertuples(index=False, name=None)) == units
