import json
import subprocess
import sys

import pytest

from lonja.agents import run
from lonja.realscen import export_mascem, import_mascem
from lonja.scenarios import load_scenario
from lonja.scenarios.faults import InputError, InputWarning


def player(name, side, *offers, periods=(1,), **more):
    steps = [{"price": price, "power": power} for price, power in offers]
    bids = [{"period": period, "transactionType": side, "offers": steps} for period in periods]
    return {"playerID": name, "bids": bids, **more}


def write(folder, *players, **more):
    market = {"marketType": "DAY_AHEAD", "sessionID": "1", "numberOfPeriods": 1}
    market |= {"numberOfOffersPerBid": 2, "playersBids": players, **more}
    path = folder / "input.json"
    path.write_text(json.dumps({"run": "mibel", "input": {"electricityMarket": market}}))
    return path


def traded(path):
    return run(import_mascem(path, path.parent / "scenario"), transport="local")


def results_by_player(path):
    session = export_mascem(traded(path))["session"]
    return {each["playerId"]: each["playerPeriodsResult"] for each in session["playersResult"]}


def lonja(*arguments):
    command = [sys.executable, "-m", "lonja.cli", "mascem", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_every_field_of_mascems_own_output(shared_data, tmp_path):
    folder = shared_data / "mascem"
    results = run(import_mascem(folder / "input.json", tmp_path), transport="local")
    assert export_mascem(results) == json.loads((folder / "outputMarket.json").read_text())


def test_ties_go_by_the_order_in_the_file_and_not_by_name(tmp_path):
    buyers = [player(name, "BUY", (25, 100)) for name in ("Player 10", "Player 9", "Player 1")]
    results = results_by_player(write(tmp_path, *buyers, player("S", "SELL", (20, 150))))
    bought = [(name, periods[0]["satisfied"]) for name, periods in results.items()]
    assert bought == [("Player 1", 0), ("Player 9", 50), ("Player 10", 100), ("S", 150)]


def test_surplus_and_money_of_several_offers(tmp_path):
    players = player("B", "BUY", (5000, 8), (10, 4)), player("=S", "sell", (-600, 5), (30.5, 5))
    session = export_mascem(traded(write(tmp_path, *players)))["session"]
    assert session["averageMarketPrice"] == 30.5
    assert session["consumptionSurplus"] == 8 * (5000 - 30.5)
    assert session["generationSurplus"] == 5 * 630.5
    assert session["socialWelfare"] == 8 * 5000 + 5 * 600 - 3 * 30.5
    seller = session["playersResult"][0]
    assert (seller["playerId"], seller["totalCostsProfits"]) == ("=S", 244)


def test_only_the_first_offer_is_indivisible(tmp_path):
    whole = {"complexConditions": {"indivisibility": True}}
    players = [
        player("B", "BUY", (90, 50)),
        player("Alone", "SELL", (5, 80), **whole),
        player("Two", "SELL", (10, 60), (20, 70), **whole),
    ]
    results = results_by_player(write(tmp_path, *players))
    assert set(results["Alone"][0]) == {"period", "removalJustification"}
    assert [results["Two"][0][key] for key in ("supply", "satisfied", "marketPrice")] == [
        70,
        50,
        20,
    ]


@pytest.mark.parametrize("periods", [2, 25])
def test_a_period_with_no_trade_has_no_price(tmp_path, periods):
    players = player("B", "BUY", (9, 5), periods=(1, periods)), player("S", "SELL", (7, 5))
    results = results_by_player(write(tmp_path, *players, numberOfPeriods=periods))
    assert [each["marketPrice"] for each in results["B"]] == [7, None]


def test_unknown_keys_and_bad_values_are_reported_together(tmp_path):
    odd = player("S", "SELL", ("7", -5), complexConditions={"minimumIncome": 3}, colour="red")
    with pytest.raises(InputError) as caught:
        import_mascem(write(tmp_path, odd, marketType="INTRADAY"), tmp_path / "out")
    assert [fault.field.rpartition(".")[2] for fault in caught.value.faults] == [
        *("marketType", "price", "power", "minimumIncome", "colour")
    ]
    assert not (tmp_path / "out").exists()


def test_bids_must_fit_the_session(tmp_path):
    players = player("A", "BUY", (1, 1), periods=(2,)), player("A", "SELL", *[(1, 1)] * 3)
    with pytest.raises(InputError, match=r"(?s)numberOfPeriods.*also called.*OffersPerBid"):
        import_mascem(write(tmp_path, *players), tmp_path / "out")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{\n"run": }', "line 2: this is not valid JSON"),
        ('{"market": "MIBEL"}', "not MASCEM's input"),
        ('{"run": "mibel", "input": 1, "input": 2}', "has this key twice"),
    ],
)
def test_other_json_is_refused(tmp_path, text, message):
    (tmp_path / "x.json").write_text(text)
    with pytest.raises(InputError, match=message):
        import_mascem(tmp_path / "x.json", tmp_path / "out")


def test_a_player_with_no_offers_is_not_lost_in_silence(tmp_path):
    path = write(tmp_path, player("B", "BUY", (9, 5)), player("Idle", "SELL"))
    with pytest.warns(InputWarning, match="'Idle' offers nothing"):
        import_mascem(path, tmp_path / "out")


def test_one_day_of_several_is_chosen(tmp_path):
    path = write(tmp_path, player("B", "BUY", (9, 5)), player("S", "SELL", (7, 5)))
    scenario = load_scenario(import_mascem(path, tmp_path / "s"), {"days": 2})
    results = run(scenario, transport="local")
    with pytest.raises(InputError, match="2025-01-01 to 2025-01-02"):
        export_mascem(results)
    assert export_mascem(results, day="2025-01-02")["session"]["totalSupplySatisfied"] == 5


def test_the_commands_go_there_and_back(tmp_path):
    path = write(tmp_path, player("B", "BUY", (9, 5)), player("S", "SELL", (7, 5)))
    assert lonja("import", path, "--out", tmp_path / "s").returncode == 0
    expected = export_mascem(run(tmp_path / "s", tmp_path / "run", transport="local"))
    refused = lonja("export", tmp_path / "run", "--out", path)
    assert (refused.returncode, "--force" in refused.stderr) == (2, True)
    assert lonja("export", tmp_path / "run", "--out", path, "--force").returncode == 0
    assert json.loads(path.read_text()) == expected
