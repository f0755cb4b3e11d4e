"""Numbers and dates on their own, as in scenario.yaml and on the command line."""

from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lonja.scenarios.tables import Spelling, parse_date, parse_number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("55,03", "55.03"),
        (" 1.234 ", "1.234"),
        ("0,234", "0.234"),
        ("1.234.567", "1234567"),
        ("1 234,5", "1234.5"),
        ("1’234.5", "1234.5"),
        ("1,5E+03", "1500"),
        ("5-", "-5"),
        (".5", "0.5"),
    ],
)
def test_numbers(text, number):
    assert parse_number(text) == Decimal(number)


@pytest.mark.parametrize("text", ["", "-", "nan", "inf", "1,23,4", "1.2.3", "1_000", "1 2", "--1"])
def test_what_is_not_a_number(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text)


@given(st.decimals(-(10**7), 10**7, places=3), st.sampled_from(["f", ",f", ".0f", ",.0f", ",.1f"]))
def test_a_stated_mark_reads_any_formatted_number(number, form):
    english = format(number, form)
    expected = Decimal(english.replace(",", ""))
    assert parse_number(english, Spelling("point")) == expected
    assert parse_number(english.translate(str.maketrans(".,", ",.")), Spelling("comma")) == expected


@pytest.mark.parametrize(
    "text",
    [
        *("2025-06-21", "2025/6/21", "20250621", "21/06/2025", "6/21/25", "21-06-2025", "21.6.25"),
        *("2025-06-21T00:00:00+02:00", "21/06/2025 0:00", "6/21/2025 12:00:00 AM", "45829"),
        *("21-jun-25", "June 21st, 2025", "sábado, 21 de junho de 2025", "21. Juni 2025"),
    ],
)
def test_dates(text):
    assert parse_date(text) == date(2025, 6, 21)


@pytest.mark.parametrize("text", ["", "31/06/2025", "2025-06-21 14:00", "25-06-21", "June 2025"])
def test_what_is_not_a_date(text):
    with pytest.raises(ValueError, match="not a date"):
        parse_date(text)


def test_ambiguity_names_its_remedy():
    with pytest.raises(ValueError, match=r"1234 with a decimal point and 1\.234 with .*--decimal"):
        parse_number("1,234")
    with pytest.raises(ValueError, match=r"03 April or 04 March.*--dates day-first"):
        parse_date("03/04/2025")
    assert parse_date("03/04/2025", Spelling(dates="day-first")) == parse_date("03.04.2025")
