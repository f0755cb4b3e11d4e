"""Faults at chosen messages, among the real roles, on a network in memory whose clock jumps."""

import csv
import shutil
import time
from collections import deque
from concurrent.futures import Future

import learner_plugin  # noqa: F401
import pytest
from machines import tables

from lonja.agents import RunFailed, run
from lonja.agents.agenda import Agenda
from lonja.agents.hosting.hosted_main import HostedMain
from lonja.agents.hosting.mib import Mib
from lonja.agents.operators import MarketOperator, SystemOperator
from lonja.agents.player import PlayerAgent
from lonja.results.folder import RunFolder
from lonja.results.recorder import Recorder
from lonja.scenarios import load_scenario


class Machine:
    """A host, with a crew that needs no server."""

    def __init__(self, number):
        self.holding, self.trouble, self.players = "", "", {}
        self.mib = Mib(f"mib.{number}", self, lambda _: None)

    def take(self, order, addresses):
        self.holding = order
        self.players = {at: self.players.get(at) or PlayerAgent(at) for at in addresses}
        done = Future()
        done.set_result(None)
        return done


def trade(scenario, out, fault):
    """`fault(message, machines)` is called before each message arrives."""
    machines, now, queue = [Machine(1), Machine(2)], time.time(), deque()
    with RunFolder(out, "run") as folder:
        agenda = Agenda(scenario, Recorder(folder, scenario.players), None)
        main = HostedMain(scenario, agenda, "run", None, lambda _: None, hosts=2, silence_s=10)
        main.broken = lambda: False
        staff = [main, MarketOperator(), SystemOperator()]
        queue += main.start(now)
        shown = None
        while not main.finished:
            if queue and queue[0] is not shown:
                fault(shown := queue[0], machines)
            roles = staff + [at for each in machines for at in (each.mib, *each.players.values())]
            due = min((at for at in roles if at.deadline is not None), key=lambda at: at.deadline)
            if queue and due.deadline > now:
                message = queue.popleft()
                for role in roles:
                    queue += role.receive(message, now) if role.address == message.receiver else ()
            else:
                now = max(now, due.deadline)
                queue += due.wake(now)
    return main.record()


def at(kind, number, act):
    """A fault at the so-manyth message with this kind of content."""
    seen = []

    def fault(message, machines):
        if type(message.content).__name__ == kind:
            seen.append(message)
            if len(seen) == number:
                act(machines)

    return fault


def events(out, kind):
    with (out / "events.csv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if row["kind"] == kind]


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    """Every kind of market, with learners, and a gate shorter than the hosts' timeout."""
    source = load_scenario("hybrid").path
    folder = tmp_path_factory.mktemp("hybrid") / "scenario"
    shutil.copytree(source if source.is_dir() else source.parent, folder)
    header, *rows = (folder / "players.csv").read_text().splitlines()
    rows = [f"{row},{'learner' if ',gas,' in row else ''}" for row in rows]
    (folder / "players.csv").write_text("\n".join([f"{header},strategy", *rows]))
    return load_scenario(folder, {"gate_seconds": "1", "days": "1"})


@pytest.fixture(scope="module")
def expected(scenario, tmp_path_factory):
    out = tmp_path_factory.mktemp("local")
    run(scenario, out, transport="local")
    return tables(out)


@pytest.mark.parametrize(
    ("kind", "number"),
    [
        ("Placement", 1),
        ("Placement", 3),
        ("KnowledgeBase", 1),
        ("Offer", 2),
        ("CallForProposal", 25),
        ("CheckDispatch", 1),
        ("PlayerResult", 30),
        ("SaveState", 5),
        ("RollCall", 7),
        ("ForecastQuery", 1),
        ("Statement", 1),
    ],
)
def test_a_hosts_death_changes_nothing(scenario, expected, tmp_path, kind, number):
    record = trade(scenario, tmp_path, at(kind, number, lambda machines: machines.pop(0)))
    assert tables(tmp_path) == expected
    assert [each["reason"] for each in record["recoveries"]] == ["mib.1 said nothing for 2 s"]


def test_hosts_that_all_go_and_soon_return_change_nothing(scenario, expected, tmp_path):
    def replace_late(machines):
        machines[:] = [Machine(3)]
        machines[0].mib._beat_at = time.time() + 20

    record = trade(scenario, tmp_path, at("CallForProposal", 25, replace_late))
    assert tables(tmp_path) == expected
    assert list(record["hosts"]) == ["mib.3"]


def test_an_outage_does_not_make_mains_orders_void(scenario, expected, tmp_path, monkeypatch):
    clock = time.monotonic

    def outage(machines):
        monkeypatch.setattr(time, "monotonic", lambda: clock() + 30)
        machines[0].take("", ())
        machines[1].mib._beat_at += 1.4  # it is the slower to log in again

    record = trade(scenario, tmp_path, at("HoldGate", 4, outage))
    assert tables(tmp_path) == expected
    assert len(record["recoveries"]) == 1


def test_the_day_is_settled_without_absent_players(scenario, tmp_path):
    trade(scenario, tmp_path, at("HoldGate", 4, list.clear))
    markets = {row["market"] for row in events(tmp_path, "absent")}
    assert {"intraday-1", "balancing"} <= markets
    assert "day-ahead" not in markets
    assert not events(tmp_path, "missed-deadline")
    with (tmp_path / "settlement.csv").open(encoding="utf-8") as file:
        cents = [int(row["amount"].replace(".", "")) for row in csv.DictReader(file)]
    assert any(cents)
    assert sum(cents) == 0


def test_absent_players_come_back_with_a_new_host(scenario, tmp_path):
    leaving = at("HoldGate", 4, list.clear)

    def fault(message, machines):
        leaving(message, machines)
        if message.conversation_id.endswith("intraday-2/request") and not machines:
            machines.append(Machine(3))

    trade(scenario, tmp_path, fault)
    assert {row["market"] for row in events(tmp_path, "absent")} == {"intraday-1", "intraday-2"}


def test_a_gate_that_always_breaks_fails_the_run(scenario, tmp_path):
    def fault(message, machines):
        if type(message.content).__name__ == "CallForProposal":
            machines[0].take("", ())

    with pytest.raises(RunFailed, match="forward was tried 11 times"):
        trade(scenario, tmp_path, fault)
