"""A host's agent, given messages by hand. Its players log in to a real server."""

import time
from importlib.metadata import version

import pytest
from machines import until
from xmpp_prosody import prosody

from lonja.agents.hosting.crew import Crew
from lonja.agents.hosting.fleet import BEAT_S
from lonja.agents.hosting.mib import Mib
from lonja.ontology import Envelope
from lonja.ontology.hosting import Dismissal, Lease, Placement, RollCall


@pytest.fixture(scope="module")
def server():
    with prosody(["ana", "ben"]) as running:
        yield running.server


@pytest.fixture
def new_host(server):
    crews = []

    def make():
        crews.append(Crew(server))
        return Mib("mib.1", crews[-1], lambda _: None)

    yield make
    for crew in crews:
        crew.close(30)


def placement(*addresses, **changes):
    given = {"void_after_seconds": time.monotonic() + 60, "release": version("lonja")}
    return Placement(addresses=addresses, **given | changes)


def ask(mib, content, key="q", sender="main"):
    sent = mib.receive(Envelope("request", sender, "mib.1", content, reply_with=key), 0)
    return until(lambda: [at for at in sent or mib.wake(0) if at.in_reply_to == key], key)[0]


def holding(mib):
    return ask(mib, RollCall()).content.holding


@pytest.mark.parametrize("order", [placement("ana"), Dismissal(), Lease(0), RollCall()])
def test_only_main_gives_orders(new_host, order):
    mib = new_host()
    ask(mib, placement("ben"), "mine")
    answer = ask(mib, order, sender="ana")
    assert (answer.performative, answer.content.text) == (
        "refuse",
        "a host takes orders from Main only",
    )
    assert holding(mib) == "mine"


@pytest.mark.parametrize(
    ("changes", "performative", "reason"),
    [
        ({"void_after_seconds": 0}, "refuse", "too late"),
        ({"release": "0.0.1"}, "failure", "Main has 0.0.1"),
        ({"strategies": ("os:system",)}, "failure", "no strategy 'os:system'"),
    ],
)
def test_an_order_that_cannot_be_kept_starts_nobody(new_host, changes, performative, reason):
    mib = new_host()
    answer = ask(mib, placement("ana", **changes))
    assert answer.performative == performative
    assert reason in answer.content.text
    assert holding(mib) == ""


def test_a_player_without_an_account_is_named(new_host):
    answer = ask(new_host(), placement("ana", "eve"))
    assert answer.performative == "failure"
    assert "there is no account eve@localhost" in answer.content.text


def test_a_resent_order_gets_the_same_answer(new_host):
    mib = new_host()
    assert ask(mib, placement("ana")) is ask(mib, placement("ana"))


def test_the_players_of_a_main_that_has_gone_are_stopped(new_host):
    mib = new_host()
    ask(mib, placement("ana"), "mine")
    mib.receive(Envelope("inform", "main", "mib.1", Lease(4 * BEAT_S)), 0)
    assert [mib.wake(beat)[0].content.holding for beat in range(1, 5)] == ["mine"] * 4
    mib.wake(5)
    until(lambda: not holding(mib), "the players to stop")


def test_a_host_whose_player_is_taken_over_lets_go_of_all(new_host):
    old, new = new_host(), new_host()
    ask(old, placement("ana", "ben"), "old")
    ask(new, placement("ana"), "new")
    until(lambda: not holding(old), "the old host to let go")
    assert "another process has logged in as ana" in ask(old, RollCall()).content.trouble
    assert holding(new) == "new"
