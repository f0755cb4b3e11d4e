from collections import Counter
from dataclasses import replace
from datetime import date

import pytest

from lonja.markets import clear
from lonja.realscen.day import FRANCE, load_day
from lonja.realscen.omie import Kind, find_files
from lonja.realscen.omie.programme import parse_programme
from lonja.realscen.replaying.comparison import score
from lonja.realscen.replaying.days import replay_day

DAYS = [date(2025, 3, day) for day in (1, 10, 17, 19, 23, 26, 30)] + [date(2025, 6, 21)]


@pytest.fixture(scope="module")
def catalogue(shared_data):
    return find_files(shared_data / "omie")


def without(catalogue, kind):
    return replace(catalogue, files=tuple(file for file in catalogue.files if file.kind != kind))


@pytest.mark.parametrize("day", DAYS, ids=str)
def test_every_price_is_the_published_one(catalogue, day):
    replayed = replay_day(catalogue, day)
    prices = 46 if day == date(2025, 3, 30) else 48
    assert score(replayed.pairs) == (prices, prices, prices, 0, 0)
    assert replayed.source == ("capacities" if day.month == 6 else "real flows")
    assert not replayed.notes


@pytest.mark.parametrize("day", DAYS, ids=str)
def test_without_french_prices_the_published_price_is_in_the_interval(catalogue, day):
    replayed = replay_day(without(catalogue, Kind.ENTSOE_PRICES), day)
    assert not replayed.french_prices
    assert score(replayed.pairs).inside == len(replayed.prices) >= 46


def test_units_get_their_real_awards_but_for_the_rounding_of_ties(catalogue):
    day = date(2025, 3, 10)
    real = load_day(catalogue, day)
    book, clearing = real.book, clear(real.book, real.rules)
    price = {(at.period, at.zone): at.price_cents for at in clearing.prices}
    gap_kw, marginal = Counter(), set()
    columns = (book.bid, book.period, book.price_cents, clearing.accepted_kw)
    for bid, period, cents, kw in zip(*(column.tolist() for column in columns), strict=True):
        unit, side, zone, *_ = book.headings[bid]
        if unit != FRANCE:
            gap_kw[unit, period] += kw if side == "sell" else -kw
        if cents == price[period, zone]:
            marginal.add((unit, period))
    programme = parse_programme(catalogue.best(Kind.PROGRAMME, day))
    columns = (programme.unit, programme.period, programme.power_kw)
    for unit, period, kw in zip(*(c[~programme.bilateral].tolist() for c in columns), strict=True):
        gap_kw[unit, period] -= kw
    different = {place: kw for place, kw in gap_kw.items() if kw}
    assert (len(gap_kw), len(different)) == (43_378, 4)
    assert set(different) <= marginal
    # OMIE shares a tie in tenths of a MW, and Lonja in kW.
    assert max(map(abs, different.values())) < 50


def test_the_offered_curves_of_2009_cross_below_the_published_price(catalogue):
    (spain, _) = replay_day(catalogue, date(2009, 1, 2)).pairs
    assert (spain.replayed.price_cents, spain.published_cents) == (4994, 5369)
