import json
import re

import jsonschema
import pytest
import yaml
from small_markets import table_bytes, write_scenario

from lonja.agents import run
from lonja.scenarios import InputError, InputWarning, copy_scenario, load_scenario
from lonja.scenarios.json_schema import SCHEMA_FILE, schema_text
from lonja.scenarios.library import bundled

PLAYERS = "player,kind,capacity,cost\nplant,seller,100,20\ntown,buyer,80,\n"
BIDS = "player,side,period,price,quantity\nplant,sell,1,20,100\ntown,buy,1,50,80\n"
LINES = "from,to,reactance\na,b,0.1\n"


def faults_in(folder):
    with pytest.raises(InputError) as caught:
        load_scenario(folder)
    return [str(fault).replace(f"{folder}/", "") for fault in caught.value.faults]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("", "must hold settings"),
        ("days: 2", "format: this is missing"),
        ("format: 2", "line 1, format: .* upgrade"),
        ("format: 1\nsead: 3", "line 2, sead: there is no such setting; did you mean 'seed'"),
        ("format: 1\ndays: 0", "line 2, days: '0' does not fit"),
        ("format: 1\ndays: 1.5", "line 2, days"),
        ("format: 1\nstart: 03/04/2025", "line 2, start: .*dates"),
        ("format: 1\ntimezone: Europe/Madird", "did you mean 'Europe/Madrid'"),
        ("format: 1\nfirst_period: 30", "line 2, first_period"),
        ("format: 1\nlast_period: 96", "line 2, last_period: a day has 24 periods"),
        ("format: 1\nallocation: lod", "did you mean 'load'"),
        ("format: 1\nmarkets: [dayahead]", "did you mean 'day-ahead'"),
        ("format: 1\nmarkets:\n- name: x", "line 3, markets: each market needs a `type`"),
        ("format: 1\nmarkets:\n- type: day-ahead\n  pol: x", "line 4, pol: .* mean 'pool'"),
        ("format: 1\nmarkets:\n- type: day-ahead\n  pool: asymetric", "mean 'asymmetric'"),
        ("format: 1\nmarkets:\n- type: day-ahead\n  pool: nodal", "needs a grid"),
        ("format: 1\nmarkets:\n- type: day-ahead\n  price_floor: 5000", "below the floor"),
        ("format: 1\nmarkets: [day-ahead, day-ahead]", "'day-ahead' is taken"),
        ("format: 1\nmarkets: [balancing, day-ahead]", "must be the last"),
        ("format: 1\nmarkets: [reserve, day-ahead]", "reserve needs a `requirement`"),
        ("format: 1\nmarkets:\n- {type: day-ahead, gate: same}", "no market before"),
        ("format: 1\nmarkets:\n- day-ahead\n- {type: reserve, requirement: lots}", "such as 5%"),
        ("format: 1\nmarkets:\n- intraday\n- {type: reserve, gate: same}", "only reserve markets"),
        (
            "format: 1\nmarkets:\n- day-ahead\n"
            "- {type: reserve, requirement: 5, gate: co-optimised, pricing: pay-as-bid}",
            "line 4, markets: co-optimised reserve has a uniform price",
        ),
        ("format: 1\ndefaults: {forcast_error: 0.1}", "did you mean 'forecast_error'"),
        ("format: 1\ndefaults: {forecast_error: 7}", r"scenario.yaml, line 2, forecast_error: '7'"),
        ("format: 1\ndefaults: {strategy: os.system}", "line 2, strategy: there is no strategy"),
        ("format: 1\ndefaults: {cost: 55,03}", "line 2: '03' .* quotes around a decimal comma"),
        ("format: 1\nallocation: {groups:3}", "line 2: 'groups:3' .* a space after each colon"),
        ("format: 1\ngrid: ../case.m", "line 2, grid: keep the grid's file in"),
        ("format: 1\nac_check: yes", "there is no grid"),
        ("format: 1\ndecimal: semicolon", "line 2, decimal"),
    ],
)
def test_a_fault_in_the_settings_is_named(tmp_path, text, fault):
    (write_scenario(tmp_path, players=PLAYERS) / "scenario.yaml").write_text(text)
    (found,) = faults_in(tmp_path)
    assert re.search(fault, found)


@pytest.mark.parametrize(
    ("tables", "fault"),
    [
        ({}, "has no players"),
        ({"players": PLAYERS + "plant,seller,5,5\n"}, "line 4, player: 'plant' is also on line 2"),
        ({"players": PLAYERS + "x,seller,5,\n"}, "line 4, cost: 'x' has no bids"),
        ({"players": PLAYERS + "x,buyer,,\n"}, "line 4, capacity"),
        ({"players": PLAYERS + "x,,5,5\n"}, "line 4, kind"),
        ({"players": PLAYERS + "x,seller,5,cheap\n"}, "line 4, cost"),
        ({"players": PLAYERS + "system-operator,buyer,5,\n"}, "an operator's name"),
        ({"players": PLAYERS, "bids": BIDS + "twon,buy,1,9,9\n"}, "line 4, player: .* mean 'town'"),
        ({"bids": BIDS + "town,buy,2,9,9\n"}, "line 4, period: 2 is outside day-ahead"),
        ({"bids": BIDS + "town,buy,1,,9\n"}, "line 4, price: a price is needed"),
        ({"bids": BIDS, "conditions": "player,type\nplnt,block\n"}, "line 2, bid"),
        ({"bids": BIDS, "conditions": "player,type,parent\nplant,block,x\n"}, "no block of"),
        ({"bids": BIDS, "conditions": "player,type,parent\nplant,scalable,x\n"}, "does not apply"),
        ({"bids": BIDS, "forecasts": "player,period,quantity,ens\ntown,1,5,6\n"}, "line 2, ens"),
        ({"players": PLAYERS, "forecasts": "player,period,quantity\ntown,1,81\n"}, "capacity"),
        ({"bids": BIDS, "forecasts": "player,period,load\ntown,1,5\ntown,1,6\n"}, "line 2 gives"),
        ({"bids": BIDS, "periods": "period,requirement\n1,5\n"}, "name the reserve market"),
        ({"bids": BIDS, "links": "from,to,capacity\nES,PT,5\n"}, "no unit is in zone 'ES'"),
        (
            {"players": "player,kind,capacity,bus\ntown,buyer,5,c\n", "lines": LINES},
            "line 2, bus: the grid has no bus 'c'; choose from a, b",
        ),
    ],
)
def test_a_fault_in_a_table_is_named(tmp_path, tables, fault):
    (found,) = faults_in(write_scenario(tmp_path, **tables))
    assert re.search(fault, found)


def test_faults_of_all_files_come_in_one_report(tmp_path):
    write_scenario(
        tmp_path,
        {"sead": 1},
        players=PLAYERS + "plant,seller,5,5\nbad,seller,-1,5\n",
        bids=BIDS
        + "town,buy,1,9,\ntown,buy,1,9,inf\ntown,buy,25,9,9\nbad,sell,1,9,9\nx,buy,1,1,1\n",
        forecasts="player,period,quantity\ntown,1,-4\ntown,7,4\n",
    )
    assert [found.partition(":")[0] for found in faults_in(tmp_path)] == [
        "scenario.yaml, line 5, sead",
        "players.csv, line 4, player",
        "players.csv, line 5, capacity",
        "bids.csv, line 4, quantity",
        "bids.csv, line 5, quantity",
        "bids.csv, line 6, period",
        "bids.csv, line 8, player",
        "forecasts.csv, line 2, quantity",
        "forecasts.csv, line 3, period",
    ]


def test_a_misspelt_column_is_not_taken_for_a_parameter(tmp_path):
    write_scenario(tmp_path, players="player,kind,capacity,markups\ntown,buyer,5,0.1\n")
    assert "did you mean 'markup'" in faults_in(tmp_path)[0]


def test_a_column_of_the_users_own_is_left_out_with_a_warning(tmp_path):
    write_scenario(tmp_path, players="player,kind,capacity,province\ntown,buyer,5,Soria\n")
    with pytest.warns(InputWarning, match="province"):
        assert load_scenario(tmp_path).players[0].name == "town"


def test_a_table_with_a_misspelt_name_is_not_passed_over(tmp_path):
    write_scenario(tmp_path, players=PLAYERS, forecast="player,period,quantity\ntown,1,5\n")
    with pytest.warns(InputWarning, match="forecast.csv .* did you mean 'forecasts'"):
        load_scenario(tmp_path)


def test_rows_for_other_days_are_left_out_with_a_warning(tmp_path):
    forecasts = "day,player,period,quantity\n2025-01-01,town,1,5\n2025-01-02,town,1,6\n"
    with pytest.warns(InputWarning, match="2025-01-02"):
        scenario = load_scenario(write_scenario(tmp_path, players=PLAYERS, forecasts=forecasts))
    assert [each.power_kw for each in scenario.plans["town"].forecasts] == [5000]


def test_bids_for_every_day_fit_a_short_day(tmp_path):
    rows = "".join(f"plant,sell,{h},20,100\ntown,buy,{h},50,80\n" for h in range(1, 25))
    settings = {"start": "2025-03-29", "days": 2, "timezone": "Europe/Madrid", "last_period": None}
    write_scenario(tmp_path, settings, bids=BIDS.splitlines()[0] + "\n" + rows)
    results = run(tmp_path, transport="local")
    assert results.prices.groupby("day").price.count().tolist() == [24, 23]


def test_a_scenario_as_spanish_excel_saves_it_gives_the_same_bytes(tmp_path):
    folder = copy_scenario(tmp_path / "es", "hybrid")
    for path in folder.glob("*.csv"):
        head, *rows = path.read_text().replace(",", ";").replace(".", ",").splitlines()
        path.write_text("\r\n".join(["Título", "", head.upper(), *rows, ";;"]), "utf-16")
    settings = (folder / "scenario.yaml").read_text().replace("2025-06-02", "02/06/2025")
    settings = settings.replace("type: day-ahead", "Type: Day Ahead").replace("3%", "3,0 %")
    (folder / "scenario.yaml").write_text(settings + "dates: day-first\n", "utf-8-sig")
    run(folder, tmp_path / "theirs", transport="local")
    run("hybrid", tmp_path / "ours", transport="local")
    assert table_bytes(tmp_path / "theirs") == table_bytes(tmp_path / "ours") != {}


def test_overrides_reach_markets_and_sections():
    changes = {
        "markets.tertiary.requirement": 12,
        "allocation.groups": "3",
        "defaults.flexibility": 0,
    }
    scenario = load_scenario("hybrid", changes)
    assert (
        next(each for each in scenario.markets if each.name == "tertiary").requirement_kw == 12_000
    )
    assert scenario.mandate.allocation.method == "weighted-demand-factor"
    assert scenario.mandate.allocation.groups == 3
    assert ("flexibility", "0") in [(p.name, p.value) for p in scenario.plans["coal"].parameters]


def test_a_player_knows_only_its_own_units():
    scenario = load_scenario("hybrid")
    known = scenario.knowledge_of(
        next(each for each in scenario.players if each.name == "retailer")
    )
    assert [plan.unit for plan in known.plans] == ["shops", "homes"]


def test_the_published_schema_is_current():
    assert SCHEMA_FILE.read_text("utf-8") == schema_text(), "run `make generate`"


@pytest.mark.parametrize("name", bundled())
def test_the_schema_accepts_the_bundled_scenarios_and_refuses_a_wrong_one(name):
    text = (bundled()[name] / "scenario.yaml").read_text("utf-8")
    settings, schema = (
        json.loads(json.dumps(yaml.safe_load(text), default=str)),
        json.loads(schema_text()),
    )
    jsonschema.validate(settings, schema)
    for wrong in ({"days": 0}, {"sead": 1}, {"markets": [{"type": "reserve", "pool": "x"}]}):
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(settings | wrong, schema)
