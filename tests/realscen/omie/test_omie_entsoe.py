from datetime import date, timedelta

import pytest
from omie_files import starts, write_entsoe

from lonja.realscen.omie import read_entsoe_prices
from lonja.realscen.omie.entsoe import parse_entsoe_day
from lonja.scenarios.faults import InputError

DAY, SPRING, AUTUMN = date(2025, 6, 21), date(2025, 3, 30), date(2025, 10, 26)


@pytest.mark.parametrize("clock", ["CET/CEST", "UTC"])
@pytest.mark.parametrize("minutes", [60, 15])
@pytest.mark.parametrize("day", [DAY, SPRING, AUTUMN])
def test_one_day_among_others(tmp_path, day, minutes, clock):
    days = [day + timedelta(days=n) for n in (-1, 0, 1)]
    prices = {d: [1000 * (d != day) + n for n in range(len(starts(d, minutes)))] for d in days}
    path = write_entsoe(tmp_path, prices, clock=clock)
    assert parse_entsoe_day(path, day, minutes).tolist() == [100 * p for p in prices[day]]
    assert read_entsoe_prices(path, day).price.tolist() == prices[day]
    assert read_entsoe_prices(path).price.tolist() == [p for d in days for p in prices[d]]


def test_hours_and_quarters_convert(tmp_path):
    path = write_entsoe(tmp_path, {SPRING: range(23), DAY: range(96)})
    assert parse_entsoe_day(path, SPRING, 15)[3:6].tolist() == [0, 100, 100]
    assert parse_entsoe_day(path, DAY, 60)[:2].tolist() == [150, 550]


def test_another_day_or_zone_is_absent(tmp_path):
    path = write_entsoe(tmp_path, {DAY: range(24)}, zone="ES")
    assert parse_entsoe_day(path, DAY) is None
    assert parse_entsoe_day(path, SPRING, zone="ES") is None
    with pytest.raises(InputError, match="no day-ahead prices for 2025-03-30"):
        read_entsoe_prices(path, SPRING)


def test_the_main_auction_wins_and_rows_without_a_price_are_skipped(tmp_path):
    path = write_entsoe(tmp_path, {AUTUMN: [7] * 100})
    heading, *rows = path.read_text().splitlines()
    second = [row.replace("Without Sequence", "Sequence 2").replace("7.00", "9") for row in rows]
    blank = [row.replace("7.00", "") for row in rows]
    path.write_text("\n".join([heading, *sorted(second + blank + rows)]))
    assert parse_entsoe_day(path, AUTUMN, 15).tolist() == [700] * 100


def test_the_older_export_has_a_blank_row_for_the_missing_hour(tmp_path):
    rows = ['"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|FR"'] + [
        f'"26.03.2023 {n:02}:00 - 26.03.2023 {n + 1:02}:00","{"" if n == 2 else n}","EUR"'
        for n in range(24)
    ]
    (path := tmp_path / "prices.csv").write_text("\n".join(rows))
    assert parse_entsoe_day(path, date(2023, 3, 26))[:3].tolist() == [0, 100, 300]


def test_a_cut_at_a_line_end_is_not_a_shorter_day(tmp_path):
    path = write_entsoe(tmp_path, {DAY: range(96)})
    path.write_bytes(b"".join(path.read_bytes().splitlines(True)[:25]))
    with pytest.raises(InputError, match=r"PRICES.csv: .*period 25 has no price"):
        parse_entsoe_day(path, DAY)
