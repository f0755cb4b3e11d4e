"""Whole runs over XMPP on the embedded server, against the same runs in memory."""

import json
import signal
import subprocess
import time
from collections import Counter

import psutil
import pytest
from command_line import COMMAND, lonja
from small_markets import table_bytes, write_scenario

from lonja.agents import run
from lonja.ontology.acl import JSON_LD
from lonja.ontology.schema import violations
from lonja.results import open_run
from lonja.scenarios import InputWarning

MARKETS = ["day-ahead", *(f"intraday-{number}" for number in range(1, 7)), "reserve"]


@pytest.fixture(scope="module")
def main_job(tmp_path_factory):
    home = tmp_path_factory.mktemp("main-job")
    return lonja("run", "--trace", cwd=home).stdout, home / "runs" / "mibel"


def messages_in(folder):
    return [json.loads(line) for line in (folder / "trace.jsonl").read_text("utf-8").splitlines()]


def test_the_default_run_trades_a_real_day_in_eight_markets(main_job):
    printed, folder = main_job
    results = open_run(folder)
    assert "48 players, 2025-06-21, over XMPP" in printed
    assert f"Reserve cost {results.reserve_costs.cost.sum():,.2f} €, and who pays it" in printed
    assert (folder / "report.html").exists()
    volume = results.prices.groupby("market", sort=False).volume.sum()
    assert list(volume.index) == MARKETS
    assert volume.min() > 0
    assert 0.02 < volume[MARKETS[1:-1]].sum() / volume["day-ahead"] < 0.2
    assert 0.0005 < volume["reserve"] / volume["day-ahead"] < 0.03
    assert set(results.events.kind) <= {"removed-bid", "allocation"}
    assert round(results.settlement.amount.sum(), 2) == 0


def test_every_message_crosses_the_server(main_job):
    _, folder = main_job
    messages = messages_in(folder)
    calls = {(m["conversation-id"], m["receiver"]) for m in messages if m["performative"] == "cfp"}
    assert len(calls) == 48 * len(MARKETS)
    # Content above the stanza limit travels in several stanzas.
    assert len(messages) <= open_run(folder).manifest["stanzas"] < 1.1 * len(messages)


def test_both_transports_write_the_same_bytes(main_job, tmp_path):
    run("mibel", tmp_path, transport="local")
    assert table_bytes(tmp_path) == table_bytes(main_job[1]) != {}


@pytest.mark.parametrize("scenario", ["hybrid", "mascem-2012"])
def test_the_other_bundled_scenarios_do_too(scenario, tmp_path):
    for transport in ("xmpp", "local"):
        run(scenario, tmp_path / transport, transport=transport)
    assert table_bytes(tmp_path / "xmpp") == table_bytes(tmp_path / "local") != {}


def test_hybrid_trades_in_every_kind_of_market():
    results = run("hybrid", transport="local")
    traded = results.awards.groupby("market").accepted.sum()
    kinds = {results.manifest["markets"][name] for name in traded[traded > 0].index}
    assert kinds == {"forward", "bilateral", "day-ahead", "intraday", "reserve", "balancing"}
    assert results.redispatch.change.abs().sum() > 0


def test_every_message_of_a_run_fits_the_shapes_and_a_wrong_one_does_not(tmp_path):
    # SHACL is slow, so the run is of one peak hour.
    options = ("days=1", "first_period=19", "last_period=19")
    folder = lonja("init", "one-hour", "--from", "hybrid", cwd=tmp_path) and tmp_path / "one-hour"
    head, *rows = (folder / "forecasts.csv").read_text().splitlines()
    (folder / "forecasts.csv").write_text("\n".join([head, *(r for r in rows if ",19," in r)]))
    settings = [part for option in options for part in ("--set", option)]
    lonja("run", folder, "--trace", "--no-report", "--out", "out", *settings, cwd=tmp_path)
    messages = messages_in(tmp_path / "out")
    kinds = Counter(message["content"]["@type"] for message in messages)
    assert {"KnowledgeBase", "CallForProposal", "Proposal", "Offer", "Statement"} <= set(kinds)
    for message in messages:
        assert (message["ontology"], message["language"]) == ("urn:lonja:market", JSON_LD)
        assert message["protocol"]
        assert message["conversation-id"]
        assert message["reply-with"] or message["in-reply-to"]
        assert message["reply-by"] or message["performative"] != "cfp"
    assert violations(sorted({json.dumps(m["content"]) for m in messages}), JSON_LD) == []

    proposal = next(m["content"] for m in messages if m["content"]["@type"] == "Proposal")
    proposal["bids"][0]["steps"][0]["powerKw"] = -1
    assert "powerKw" in "".join(violations(json.dumps(proposal), JSON_LD))


def test_awkward_names_work_as_agents(tmp_path):
    names = ["NO", "no", "NA", "007", "Energía, S.A.", "main", "=1+1", "a@b/c", "<b>[red]&", '"水"']
    cells = ['"' + name.replace('"', '""') + '"' for name in names]
    rows = "".join(f"{cell},seller,10,{cost}\n" for cost, cell in enumerate(cells))
    folder = write_scenario(tmp_path, players=f"player,kind,capacity,cost\n{rows}town,buyer,100,\n")
    with pytest.warns(InputWarning, match="'NO' and 'no' are taken for two"):
        results = run(folder, tmp_path / "out")
    assert results.settlement.player.tolist() == [*names, "town"]
    assert set(results.awards.player) == {*names, "town"}
    assert ",'=1+1," in (tmp_path / "out" / "awards.csv").read_text("utf-8")


async def test_a_run_works_where_an_event_loop_is_running_as_in_a_notebook():
    assert run("pjm-5bus").prices.price.tolist() == [30]


def test_ctrl_c_leaves_no_process_and_no_finished_folder(tmp_path):
    command = [*COMMAND, "run", "hybrid", "--set", "days=300"]
    with psutil.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        journal, deadline = tmp_path / "runs" / "hybrid" / "journal.jsonl", time.time() + 100
        while not journal.exists() and time.time() < deadline:
            time.sleep(0.05)
        children = process.children(recursive=True)
        process.send_signal(signal.SIGINT)
        _, errors = process.communicate(timeout=60)
    assert children
    assert psutil.wait_procs(children, timeout=5)[1] == []
    assert process.returncode == 130
    assert "Traceback" not in errors
    assert json.loads(journal.with_name("run.json").read_text())["status"] == "failed"
    assert not list(journal.parent.glob("*.csv"))
