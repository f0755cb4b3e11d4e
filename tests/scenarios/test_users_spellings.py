"""Scenarios as people with a Spanish, Portuguese or German spreadsheet write them."""

import warnings

import openpyxl
import pytest
from small_markets import write_scenario

from lonja.scenarios import InputError, InputWarning, copy_scenario, load_scenario

PLAYERS = "player,kind,capacity,cost\nplant,seller,100,20\ntown,buyer,80,\n"
BIDS = "player,side,period,price,quantity\nplant,sell,1,20,100\ntown,buy,1,50,80\n"


def parameters(scenario, unit="plant"):
    return {each.name: each.value for each in scenario.plans[unit].parameters}


def steps(scenario, unit="plant"):
    bids = [bid for planned in scenario.plans[unit].planned for bid in planned.bids]
    return [(bid.side, step.period, step.power_kw) for bid in bids for step in bid.steps]


@pytest.mark.parametrize(
    ("heading", "cells", "name", "value"),
    [
        ("Cost (€/MWh)", ("55,03", "7"), "cost", "55.03"),
        ("cost_eur_mwh", ("55,03", "7"), "cost", "55.03"),
        ("Coste", ("1.055,03 €", "7,00 €"), "cost", "1055.03"),
        ("cost;flexibility", ("5;0,3", "5;NA"), "flexibility", "0.3"),
        ("cost;Forecast error", ("5;2,5 %", "5;"), "forecast_error", "0.025"),
        ("cost;forecast_error (%)", ("5;0,5", "5;1"), "forecast_error", "0.005"),
        ("cost;forecast_error %", ("5;5%", "5;1"), "forecast_error", "0.05"),
        ("cost;tactic;ramp (MW/min)", ("5;Boulware;2", "5;;"), "tactic", "boulware"),
        ("cost;note", ("5;" + "long " * 99, '5;"two\nlines"'), "cost", "5"),
    ],
)
def test_parameters_are_read_like_any_other_column(tmp_path, heading, cells, name, value):
    players = "player;kind;capacity;{}\nplant;Erzeuger;9;{}\nmill;generador;9;{}\n"
    scenario = load_scenario(write_scenario(tmp_path, players=players.format(heading, *cells)))
    assert parameters(scenario)[name] == value


def test_a_workbooks_percentage_is_not_divided_twice(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["player", "kind", "capacity", "cost", "flexibility (%)"])
    book.active.append(["plant", "seller", 9, 5, 0.25])
    book.active.append(["mill", "seller", 9, 5, 30])
    book.active["E2"].number_format = "0%"
    book.save(write_scenario(tmp_path) / "players.xlsx")
    scenario = load_scenario(tmp_path)
    shares = [parameters(scenario, unit)["flexibility"] for unit in ("plant", "mill")]
    assert shares == ["0.25", "0.3"]


@pytest.mark.parametrize(
    ("settings", "tables", "fault"),
    [
        ({}, {"players": PLAYERS.replace("cost", "cost (c€/kWh)")}, "convert the values"),
        ({}, {"players": PLAYERS.replace("cost", "ramp (MWh)")}, "must be in MW/min"),
        ({}, {"bids": BIDS.replace("price", "price ($)")}, "must be in €/MWh"),
        ({"period_minutes": 15}, {"bids": BIDS.replace("quantity", "quantity (MWh)")}, "in MW"),
        ({"period_minutes": 15}, {"bids": BIDS.replace("sell,1", "sell,H1")}, "not a period"),
        ({"defaults": {"value": "3.000"}}, {"players": PLAYERS}, "value: .*`decimal: comma`"),
        ({"defaults": {"value": "3,125"}}, {"players": PLAYERS}, "value: .*`decimal: comma`"),
        (
            {"markets": [{"type": "day-ahead", "price_cap": "3.000"}]},
            {"players": PLAYERS},
            "price_cap: .*`decimal: comma` in scenario.yaml$",
        ),
        ({"decimal": ["comma"]}, {"players": PLAYERS}, "decimal"),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, settings, tables, fault):
    with pytest.raises(InputError, match=fault):
        load_scenario(write_scenario(tmp_path, settings, **tables))


@pytest.mark.parametrize(
    ("minutes", "bids", "period"),
    [
        (60, "Agente;Lado;Hora;Precio (€/MWh);Cantidad (MWh)\nplant;V;H02;20;7\n", 2),
        (60, "player;side;period;hour;price;quantity_mwh\nplant;S;2,0;1;20;7\n", 2),
        (15, "Teilnehmer;Seite;Periode;Preis;Menge\nplant;Verkauf;H2Q1;20;7\n", 5),
    ],
)
@pytest.mark.filterwarnings("ignore:.*ignored 'hour'")
def test_bids_in_the_users_own_words(tmp_path, minutes, bids, period):
    write_scenario(tmp_path, {"period_minutes": minutes, "last_period": 8}, bids=bids)
    assert steps(load_scenario(tmp_path)) == [("sell", period, 7000)]


FORECASTS = "player;period;quantity\ntown;1;1.250\n"
COMMAS = 'player;kind;cost;capacity\nplant;seller;"20,5";9\ntown;buyer;;\n'


def test_a_table_saved_alike_settles_the_decimal_mark(tmp_path):
    write_scenario(tmp_path, players=COMMAS, forecasts=FORECASTS)
    with pytest.warns(InputWarning, match=r"read '1\.250' as 1250: players\.csv"):
        assert load_scenario(tmp_path).plans["town"].forecasts[0].power_kw == 1_250_000


@pytest.mark.parametrize(
    ("players", "forecasts"),
    [
        (COMMAS.replace("20,5", "20.5").replace(";", ","), FORECASTS),
        (COMMAS.replace(";", ","), FORECASTS.replace(";", ",")),
    ],
    ids=["saved by another program", "at odds with the delimiter"],
)
def test_a_decimal_mark_that_other_tables_leave_in_doubt(tmp_path, players, forecasts):
    with pytest.raises(InputError, match="`decimal: comma`"):
        load_scenario(write_scenario(tmp_path, players=players, forecasts=forecasts))


def test_other_tables_may_name_things_in_another_case(tmp_path):
    write_scenario(
        tmp_path,
        players="player,kind,capacity,zone,bus\nBig Plant,seller,9,ES,north\ntown,buyer,9,PT,S\n",
        bids="market,player,zone,side,period,price,quantity\n"
        "Day Ahead,BIG  PLANT,es,sell,1,20,4\nday-ahead,big plant,Es,sell,1,30,5\n",
        conditions="player,type\nBig plant,scalable\n",
        forecasts="player,period,quantity\nTown,1,5\n",
        links="from,to,capacity\nes,pt,5\n",
        lines="from,to,reactance\nNorth,s,0.1\nS,NORTH,0.1\n",
    )
    scenario = load_scenario(tmp_path)
    (bid,) = scenario.plans["Big Plant"].planned[0].bids
    assert (bid.unit, len(bid.steps), bool(bid.conditions.scalable)) == ("Big Plant", 2, True)
    assert scenario.plans["town"].forecasts[0].power_kw == 5000
    assert [(at.source, at.target) for at in scenario.mandate.interconnections] == [("ES", "PT")]
    assert [player.units[0].bus for player in scenario.players] == ["North", "S"]


def test_bidders_that_differ_only_in_case_stay_apart_with_a_warning(tmp_path):
    with pytest.warns(InputWarning, match="'plant' and 'Plant'"):
        scenario = load_scenario(write_scenario(tmp_path, bids=BIDS + "Plant,sell,1,9,9\n"))
    assert len(scenario.players) == 3


@pytest.mark.parametrize("name", ["bids.ods", "forecasts.csv.csv", "Links (1).xlsx"])
def test_a_file_that_looks_like_a_table_is_not_passed_over(tmp_path, name):
    (write_scenario(tmp_path, bids=BIDS) / name).write_text("x")
    with pytest.warns(InputWarning, match="is not read"):
        load_scenario(tmp_path)


def test_lock_files_are_neither_read_nor_copied(tmp_path):
    folder = write_scenario(tmp_path / "mine", bids=BIDS)
    for name in ("~$bids.xlsx", ".~lock.bids.csv#"):
        (folder / name).write_text("x")
    with warnings.catch_warnings(action="error"):
        load_scenario(folder)
    copied = copy_scenario(tmp_path / "copy", folder)
    assert sorted(file.name for file in copied.iterdir()) == ["bids.csv", "scenario.yaml"]


@pytest.mark.parametrize("markets", ["day-ahead,reserve", "[Day ahead, reserve]"])
def test_overrides_are_spelt_as_freely_as_the_file(tmp_path, markets):
    changes = {"Markets": markets, "markets.Reserve.Requirement": "2,5", "last period": ""}
    scenario = load_scenario(write_scenario(tmp_path, players=PLAYERS), changes)
    assert [market.requirement_kw for market in scenario.markets] == [None, 2500]
    assert scenario.calendar.last_period is None


@pytest.mark.parametrize("path", ["days", "markets.day-ahead.price_cap", "defaults.flexibility"])
def test_a_bad_override_is_not_blamed_on_the_file(tmp_path, path):
    with pytest.raises(InputError, match=f"^{path}: "):
        load_scenario(write_scenario(tmp_path, {"days": 1}, players=PLAYERS), {path: "many"})


def test_too_many_units_are_refused_before_any_is_planned(tmp_path, monkeypatch):
    monkeypatch.setattr("lonja.scenarios.loading.MOST_UNITS", 1)
    with pytest.raises(InputError, match=r"^[^\n]*may have 1 units, not 2$"):
        load_scenario(write_scenario(tmp_path, players=PLAYERS.replace(",20", ",")))


def test_a_table_named_in_place_of_its_scenario(tmp_path):
    with pytest.raises(InputError, match="name its scenario's folder"):
        load_scenario(write_scenario(tmp_path, bids=BIDS) / "bids.csv")
