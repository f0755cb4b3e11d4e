import os

import pytest
from command_line import lonja
from scipy import stats
from small_markets import table_bytes, write_scenario

from lonja.agents import run
from lonja.realscen.workers import results_of
from lonja.scenarios import InputError, load_scenario
from lonja.studies import run_sweep

PLAYERS = """
    player,kind,capacity,cost,forecast_error
    cheap,generator,100,20,0.1
    dear,generator,200,50,
    town,consumer,,,0.1
"""
VARY = {"defaults.markup": [0, 0.5], "markets.reserve.pricing": ["uniform", "pay-as-bid"]}


@pytest.fixture
def scenario(tmp_path):
    markets = [
        "day-ahead",
        {"type": "intraday", "auctions": 3},
        {"type": "reserve", "requirement": "10%"},
    ]
    settings = {"markets": markets, "defaults": {"strategy": "mark-up"}, "seed": 5}
    forecasts = "player,period,quantity\ntown,1,150\n"
    return write_scenario(tmp_path / "small", settings, players=PLAYERS, forecasts=forecasts)


@pytest.fixture
def scheduler():
    from distributed import LocalCluster

    quiet = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "worker_dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(n_workers=1, threads_per_worker=2, **quiet) as cluster:
        yield cluster.scheduler_address


def test_means_and_intervals_agree_with_single_runs(scenario, tmp_path):
    summary = run_sweep(scenario, tmp_path / "out", VARY, seeds=4).summary
    summary = summary.set_index([*VARY, "market", "metric"]).sort_index()
    assert summary.loc[(0.5, "uniform", "day-ahead", "price")].tolist() == [75, 75, 75, 4]
    alone = load_scenario(scenario, {"defaults.markup": 0})
    runs = (run(alone, transport="local", seed=seed).prices for seed in range(5, 9))
    volumes = [table.query("market == 'reserve'").volume.sum() for table in runs]
    low, high = stats.ttest_1samp(volumes, 0).confidence_interval()
    assert low < high
    row = summary.loc[(0, "uniform", "reserve", "volume")]
    assert row.tolist() == pytest.approx([sum(volumes) / 4, low, high, 4])


def test_processes_and_a_dask_cluster_give_the_same_bytes(scenario, tmp_path, scheduler):
    run_sweep(scenario, tmp_path / "here", VARY, seeds=2)
    vary = [f"--vary={key}={','.join(map(str, values))}" for key, values in VARY.items()]
    for name, where in (("processes", ("--jobs", 2)), ("dask", ("--scheduler", scheduler))):
        done = lonja("sweep", scenario, *vary, "--seeds", 2, "--out", name, *where, cwd=tmp_path)
        assert "75.00" in done.stdout
        assert table_bytes(tmp_path / name) == table_bytes(tmp_path / "here") != {}
        assert (tmp_path / name / "report.html").exists()


def test_replay_runs_on_a_dask_cluster(tmp_path, scheduler):
    from datetime import date

    import omie_files

    for day in (20, 21):
        omie_files.write_day(tmp_path / "days", date(2025, 6, day))
    lonja("replay", "days", "--out", "here", "--no-report", cwd=tmp_path)
    lonja("replay", "days", "--out", "dask", "--no-report", "--scheduler", scheduler, cwd=tmp_path)
    assert table_bytes(tmp_path / "dask") == table_bytes(tmp_path / "here") != {}


def test_finished_runs_are_kept_when_a_sweep_is_interrupted(scenario, tmp_path):
    out, seen = tmp_path / "out", []

    def interrupt(done, total, name):
        if done == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_sweep(scenario, out, VARY, seeds=2, progress=interrupt)
    assert len(list(out.glob("runs/*/prices.csv"))) == 3
    assert not (out / "summary.csv").exists()
    with pytest.raises(InputError, match="different seeds"):
        run_sweep(scenario, out, VARY, seeds=3, resume=True)
    run_sweep(
        scenario, out, VARY, seeds=2, resume=True, progress=lambda done, *_: seen.append(done)
    )
    assert seen == [4, 5, 6, 7, 8]
    run_sweep(scenario, tmp_path / "whole", VARY, seeds=2)
    assert table_bytes(out) == table_bytes(tmp_path / "whole")


def test_every_combination_is_checked_before_any_is_run(scenario, tmp_path):
    with pytest.raises(InputError, match=r"with markets.reserve.pricing=free"):
        run_sweep(scenario, tmp_path / "out", {"markets.reserve.pricing": ["uniform", "free"]})
    assert not (tmp_path / "out").exists()


def test_few_jobs_are_in_flight_at_a_time(tmp_path):
    folders = [tmp_path / str(number) for number in range(20)]
    for taken, _ in enumerate(results_of(os.mkdir, folders, 2), 1):
        assert taken <= len(list(tmp_path.iterdir())) <= taken + 4
    assert taken == 20
