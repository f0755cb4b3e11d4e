import pytest

from lonja.agents import directory
from lonja.agents.directory import Directory
from lonja.ontology import Done, Envelope, Proposal, Reason
from lonja.ontology.directory import AgentDescription, Deregister, Register, Search, Service


def ask(df, sender, content):
    (answer,) = df.receive(Envelope("request", sender, "df", content, reply_with="q"), 0)
    assert (answer.receiver, answer.in_reply_to) == (sender, "q")
    return answer


def found(df, service_type=""):
    return [entry.address for entry in ask(df, "ana", Search(service_type)).content.descriptions]


def register(df, address, *services):
    return ask(df, address, Register(AgentDescription(address, tuple(map(Service, services)))))


@pytest.mark.parametrize("operator", ["market-operator", "system-operator"])
def test_an_operator_is_listed_from_the_start(operator):
    assert found(Directory(), operator) == [operator]


def test_an_entry_is_found_replaced_and_dropped():
    df = Directory()
    assert register(df, "ana", "broker").content == Done()
    assert (found(df, "broker"), found(df, "baker")) == (["ana"], [])
    register(df, "ana", "baker")
    assert (found(df, "broker"), found(df, "baker")) == ([], ["ana"])
    ask(df, "eve", Deregister())
    assert found(df) == ["market-operator", "system-operator", "ana"]
    assert ask(df, "ana", Deregister()).content == Done()
    assert found(df, "baker") == []


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (Register(AgentDescription("market-operator")), "only itself"),
        (Register(AgentDescription("eve", (Service("system-operator"),))), "only the operator"),
        (Register(AgentDescription("eve", (Service("a"),) * 9)), "at most 8 services"),
        (Register(AgentDescription("eve", (Service("a", "", ("p",) * 9),))), "at most 8 protocols"),
        (Proposal(), "not Proposal"),
    ],
)
def test_a_refused_request_changes_nothing(content, reason):
    df = Directory()
    before = ask(df, "ana", Search())
    answer = ask(df, "eve", content)
    assert answer.performative == "refuse"
    assert reason in answer.content.text
    assert ask(df, "ana", Search()) == before


def test_entries_and_results_are_bounded():
    df = Directory()
    answers = [register(df, f"p{n}", "player") for n in range(directory.MAX_ENTRIES)]
    assert [answer.performative for answer in answers[-3:]] == ["inform", "refuse", "refuse"]
    assert register(df, "p0", "player", "broker").content == Done()
    assert len(found(df, "player")) == directory.MAX_RESULTS


@pytest.mark.parametrize(("act", "content"), [("not-understood", Reason()), ("inform", Done())])
def test_an_answer_gets_no_answer(act, content):
    assert Directory().receive(Envelope(act, "ana", "df", content), 0) == []
