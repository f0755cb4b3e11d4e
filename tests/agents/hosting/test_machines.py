"""Runs across machines, with faults. LONJA_FAULT_REPEATS sets how often each fault is tried."""

import csv
import json
import os
import random
import shutil
import subprocess
import time
from types import SimpleNamespace

import pytest
from machines import LONJA, PLUGIN, cluster_of, manifest, tables, until_traced

from lonja.agents.addresses import address_of
from lonja.scenarios import load_scenario

repeated = pytest.mark.parametrize("seed", range(int(os.environ.get("LONJA_FAULT_REPEATS", 1))))
CFP = '"performative":"cfp"'
CALLS = 5 * 48  # of the day's eight auctions, the first five leave time for a fault to land


def run_locally(scenario, out):
    options = ["--transport", "local", "--plugin", PLUGIN, "--no-report", "--out", out]
    subprocess.run([LONJA, "run", scenario, *options], check=True, capture_output=True)
    return tables(out)


@pytest.fixture(scope="module")
def mibel(tmp_path_factory):
    scenario = load_scenario("mibel")
    return SimpleNamespace(
        folder=scenario.path if scenario.path.is_dir() else scenario.path.parent,
        names=[player.name for player in scenario.players],
        tables=run_locally("mibel", tmp_path_factory.mktemp("local")),
    )


@pytest.fixture(scope="module")
def learning(mibel, tmp_path_factory):
    """The same day, with generators that learn."""
    folder = shutil.copytree(mibel.folder, tmp_path_factory.mktemp("learning") / "day")
    with (folder / "players.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    with (folder / "players.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list({**rows[0], "strategy": ""}))
        writer.writeheader()
        for row in rows:
            writer.writerow(row | {"strategy": "learner"} if row["kind"] == "generator" else row)
    expected = run_locally(folder, folder.parent / "local")
    assert expected["prices.csv"] != mibel.tables["prices.csv"]
    return SimpleNamespace(folder=folder, tables=expected)


@pytest.fixture(scope="module")
def machines(mibel, tmp_path_factory):
    with cluster_of(tmp_path_factory.mktemp("logs"), mibel.names) as cluster:
        yield cluster


@pytest.fixture
def cluster(machines):
    machines.keep_hosts("one", "two")
    return machines


def placed(out):
    return [host["players"] for host in manifest(out)["hosts"].values() if host["players"]]


def test_two_hosts_write_the_bytes_of_a_local_run(cluster, mibel, tmp_path):
    cluster.run("mibel", tmp_path, timeout_s=30).succeed()
    assert tables(tmp_path) == mibel.tables
    first, second = placed(tmp_path)
    assert sorted(first + second) == sorted(map(address_of, mibel.names))
    assert all(host["cores"] and host["memory_mb"] for host in manifest(tmp_path)["hosts"].values())
    for host in cluster.hosts.values():
        host.until_it_says("The run is over; the players are stopped")
        assert cluster.server.secret not in host.said


@repeated
def test_prosody_is_restarted_during_an_auction(cluster, learning, tmp_path, seed):
    chance = random.Random(seed)
    main = cluster.run(learning.folder, tmp_path, "--trace")
    until_traced(main, tmp_path, CFP, chance.randint(1, CALLS))
    cluster.prosody.stop(politely=chance.random() < 0.5)
    time.sleep(chance.choice([0, 0, 1, 4]) if seed else 0)  # 4 s is past the hosts' timeout
    cluster.start_prosody()
    main.succeed()
    assert tables(tmp_path) == learning.tables
    assert manifest(tmp_path)["recoveries"]
    assert [host.poll() for host in cluster.hosts.values()] == [None, None]


@repeated
def test_main_is_killed_at_a_random_moment_and_resumed(cluster, learning, tmp_path, seed):
    chance = random.Random(seed)
    main = cluster.run(learning.folder, tmp_path, "--trace")
    if seed % 5 == 3:  # while it starts
        time.sleep(chance.uniform(0, 2))
    elif seed % 5 == 4:  # while it ends
        until_traced(main, tmp_path, '"@type":"Statement"', 1)
        time.sleep(chance.uniform(0, 0.15))
    else:
        until_traced(main, tmp_path, CFP, chance.randint(1 if seed else 100, CALLS + 96))
        time.sleep(chance.uniform(0, 0.1))
    main.end()
    trace = tmp_path / "trace.jsonl.partial"
    before = trace.read_bytes().rpartition(b"\n")[0] if trace.exists() else b""
    cluster.run(learning.folder, tmp_path, "--resume", "--trace").succeed()
    assert tables(tmp_path) == learning.tables
    assert (tmp_path / "trace.jsonl").read_bytes().startswith(before)
    assert {file.name for file in tmp_path.iterdir()} == {"run.json", *manifest(tmp_path)["files"]}


def test_a_host_that_was_cut_off_returns_without_a_fight(cluster, learning, tmp_path):
    if not cluster.switch:
        pytest.skip("needs network namespaces")
    main = cluster.run(learning.folder, tmp_path, "--trace")
    until_traced(main, tmp_path, CFP, 100)
    cluster.plug("two", connected=False)
    try:
        main.until_it_says("said nothing")
        until_traced(main, tmp_path, '/place","reply-with":""', 3)  # the answer that takes all
    finally:
        cluster.plug("two", connected=True)
    main.succeed()
    assert tables(tmp_path) == learning.tables
    assert "another process has logged in" not in json.dumps(manifest(tmp_path)["recoveries"])
    assert cluster.hosts["two"].poll() is None  # and the next test has it serve again


@repeated
def test_a_host_is_killed(cluster, learning, tmp_path, seed):
    chance = random.Random(seed)
    main = cluster.run(learning.folder, tmp_path, "--trace")
    until_traced(main, tmp_path, CFP, chance.randint(1, CALLS))
    time.sleep(chance.uniform(0, 0.1))
    cluster.hosts[chance.choice(["one", "two"])].end()
    main.succeed()
    assert tables(tmp_path) == learning.tables
    assert [len(players) for players in placed(tmp_path)] == [48]


def test_players_are_absent_when_no_host_is_left(machines, mibel, tmp_path):
    machines.keep_hosts("one")
    main = machines.run("mibel", tmp_path, "--trace", hosts=1, timeout_s=2)
    until_traced(main, tmp_path, CFP, 49)
    machines.hosts["one"].end()
    main.succeed()
    with (tmp_path / "events.csv").open(encoding="utf-8") as file:
        events = list(csv.DictReader(file))
    absent = [row for row in events if row["kind"] == "absent"]
    assert {row["player"] for row in absent if row["market"] == "reserve"} == set(mibel.names)
    assert "day-ahead" not in {row["market"] for row in absent}
    assert "missed-deadline" not in {row["kind"] for row in events}
    assert manifest(tmp_path)["hosts"] == {}


def test_a_host_without_the_strategy_says_so_and_serves_the_next_run(
    machines, mibel, learning, tmp_path
):
    machines.keep_hosts()
    host = machines.lonja("one", "host", "--once", "--name", 3)
    main = machines.run(learning.folder, tmp_path / "first", hosts=1, timeout_s=30)
    assert main.wait(120) == 1
    assert "mib.3 failed: it has no strategy 'learner'" in main.said
    assert "--plugin" in main.said
    machines.run("mibel", tmp_path / "second", hosts=1, timeout_s=30).succeed()
    assert tables(tmp_path / "second") == mibel.tables
    host.succeed()


def test_without_hosts_a_restart_longer_than_the_gate_changes_nothing(machines, learning, tmp_path):
    machines.keep_hosts()
    main = machines.run(learning.folder, tmp_path, "--trace", "--set", "gate_seconds=5", hosts=0)
    until_traced(main, tmp_path, CFP, 100)
    machines.prosody.stop()
    time.sleep(5)
    machines.start_prosody()
    main.succeed()
    assert tables(tmp_path) == learning.tables
    assert manifest(tmp_path)["recoveries"]
