import json
import subprocess
import sys
from collections import Counter

import pandas as pd
import pytest
from command_line import lonja

from lonja.scenarios.faults import InputError
from lonja.studies.comparison import agreement, within_percent
from lonja.studies.running import run_study

FLEET = """firm;capacity_mw;spot_cost_eur_mwh;reserve_cost_eur_mw
=North;1000;20,0;8
South;1000;20,0;8
"""
DEMAND = """name,value
spot_ref_mw,50
spot_ref_price,55
spot_elasticity,-1
reserve_ref_mw,20
reserve_ref_price,25
reserve_elasticity,-1
belief_p_min,10
belief_p_max,40
min_bid_mw,5
"""


def write(folder, fleet=FLEET, demand=DEMAND):
    (folder / "fleet.csv").write_text(fleet)
    (folder / "demand.csv").write_text(demand)
    return {"fleet": folder / "fleet.csv", "demand": folder / "demand.csv"}


@pytest.mark.parametrize(
    ("name", "options", "exact_qualitative_fitted_not"),
    [
        ("sequential-bidding", {}, (28, 3, 15, 2)),
        ("reserve-competition", {"draws": 1}, (11, 4, 20, 8)),
        ("balancing-design", {"draws": 100}, (19, 0, 0, 1)),
        ("reserve-allocation", {}, (7, 3, 0, 2)),
    ],
)
def test_every_target_holds(tmp_path, name, options, exact_qualitative_fitted_not):
    study = run_study(name, tmp_path, **options)
    assert study.failures == []
    written = pd.read_csv(tmp_path / "comparison.csv", dtype=str, keep_default_na=False)
    assert list(written) == ["quantity", "published", "ours", "tolerance", "status", "holds"]
    counts, statuses = Counter(written["status"]), ("exact", "qualitative", "fitted")
    assert tuple(counts[s] for s in (*statuses, "not reproducible")) == exact_qualitative_fitted_not
    assert set(written.loc[written["status"].isin(statuses), "holds"]) == {"true"}
    for table, frame in study.tables.items():
        assert pd.read_csv(tmp_path / f"{table}.csv").shape == frame.shape
    assert len(study.figures) >= 2
    for figure in study.figures:
        saved = json.loads((tmp_path / "figures" / f"{figure}.json").read_text(encoding="utf-8"))
        assert saved["layout"]["title"]["text"] and saved["layout"]["yaxis"]["title"]["text"]
        assert not saved["layout"].get("template")
        assert all(len(trace["x"]) == len(trace["y"]) > 1 for trace in saved["data"])
        assert counts["fitted"] == 0 or "fitted" in saved["layout"]["title"]["text"]


def test_a_wrong_or_missing_figure_fails():
    assert within_percent("price", 100, 103.1, 3).holds is False
    assert agreement("error", [0, float("nan"), 0], 1).holds is False
    assert agreement("error", [0, -2], 1).holds is False


def test_a_users_duopoly_from_the_command_line(tmp_path):
    write(tmp_path)
    words = ["reserve-competition", "--fleet", "fleet.csv", "--demand", "demand.csv"]
    done = lonja("study", *words, cwd=tmp_path)
    assert "gains by deviating" in done.stdout and "fitted" not in done.stdout
    assert "1 of 1 targets hold" in done.stdout
    folder = tmp_path / "runs" / "reserve-competition"
    results = pd.read_csv(folder / "results.csv").query("fringe == 'frozen'").set_index("scenario")
    prices = results[["spot_price_eur_mwh", "reserve_price_eur_mw"]]
    # Duopoly prices are (intercept + 2 cost) / 3, and a plant bids (8 + 40) / 2 for reserve.
    assert prices.loc["cournot"].tolist() == pytest.approx([50, 22], abs=0.002)
    assert prices.loc["pay_as_bid"].tolist() == pytest.approx([50, 24], abs=0.002)
    assert prices.loc["competitive"].tolist() == pytest.approx([20, 8], abs=0.002)
    assert ",'=North," in (folder / "firms.csv").read_text()


def test_a_fleet_without_reserve_has_no_reserve_price(tmp_path):
    files = write(tmp_path, "firm,capacity,cost\nAlone,500,10\n")
    results = run_study("reserve-competition", **files).tables["results"].set_index("scenario")
    assert results["reserve_price_eur_mw"].isna().all()
    assert results.loc["cournot", "spot_price_eur_mwh"].tolist() == pytest.approx(
        [60, 60], abs=0.002
    )


def test_all_faults_of_a_fleet_are_reported_with_their_lines(tmp_path):
    fleet = (
        "firm,role,capacity,cost,reserve_capable\nA,major,-1,5,no\nB,major,5,5,yes\nB,fringe,5,5,no"
    )
    with pytest.raises(InputError) as refusal:
        run_study("reserve-competition", **write(tmp_path, fleet))
    found = [(fault.line, fault.field) for fault in refusal.value.faults]
    assert found == [(2, "capacity_mw"), (3, "reserve_cost_eur_mw"), (4, "role")]


@pytest.mark.parametrize(
    ("old", "new", "advice"),
    [
        ("spot_elasticity,-1", "spot_elasticity,0", "line 4, value: spot_elasticity must be below"),
        ("min_bid_mw,5", "", "add a row for min_bid_mw"),
        ("belief_p_max,40", "belief_p_max,10", "belief_p_min must be below"),
    ],
)
def test_bad_demand_is_refused(tmp_path, old, new, advice):
    with pytest.raises(InputError, match=advice):
        run_study("reserve-competition", **write(tmp_path, demand=DEMAND.replace(old, new)))


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["reserve-alocation"], "did you mean 'reserve-allocation'"),
        (["balancing-design", "--fleet", "x", "--draws", "0"], "it takes draws, seed"),
    ],
)
def test_a_refused_command_leaves_no_results(tmp_path, words, advice):
    done = lonja("study", *words, cwd=tmp_path, status=2)
    assert advice in done.stderr
    assert not list(tmp_path.glob("runs/*"))


def test_results_are_replaced_only_when_asked_and_with_the_same_bytes(tmp_path):
    def contents():
        files = [*tmp_path.glob("*.csv"), *tmp_path.glob("figures/*")]
        return {path: path.read_bytes() for path in files}

    run_study("balancing-design", tmp_path, draws=3)
    first = contents()
    with pytest.raises(InputError, match="--force"):
        run_study("balancing-design", tmp_path, draws=3)
    run_study("balancing-design", tmp_path, draws=3, force=True)
    assert contents() == first != {}


def test_listing_studies_and_strategies_loads_no_heavy_library():
    code = (
        "import sys, lonja.studies.running, lonja.strategies.expected_profit.strategy,"
        "lonja.strategies.balancing_bids.strategy;"
        "print(*{'pandas', 'scipy', 'plotly', 'highspy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
