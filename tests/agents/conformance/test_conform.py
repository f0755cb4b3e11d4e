"""`lonja conform` passes sound agents, and fails each faulty one on exactly its fault."""

import asyncio
import secrets
import sys
from contextlib import AsyncExitStack
from xml.etree import ElementTree

import pytest
from command_line import lonja
from msgspec.structs import replace
from outside_players import javascript_player, python_player
from xmpp_prosody import prosody
from xmpp_roles import outsider

from lonja.agents.conformance import Verdict, awkward, conform, write_junit
from lonja.agents.conformance.line import SEATS
from lonja.agents.conformance.verdicts import CHECKS
from lonja.agents.player import PlayerAgent
from lonja.agents.xmpp import Platform, embedded_server
from lonja.agents.xmpp.inbox import Inbox
from lonja.agents.xmpp.limits import runs_the_market
from lonja.agents.xmpp.wire import complaint, read_letter, write_letter
from lonja.ontology import Bid, CallForProposal, Done, Envelope, NotUnderstood, Proposal, Step
from lonja.ontology.codecs import RDF_XML
from lonja.ontology.directory import AgentDescription, Register
from lonja.ontology.players import Forecasts, Ready

NAME = "candidate"
ACCOUNTS = [*SEATS, NAME]


def outcomes(verdicts, outcome):
    return {verdict.check for verdict in verdicts if verdict.outcome == outcome}


class Sound:
    """Lonja's player behind a client whose every step a subclass can spoil."""

    def __init__(self, client):
        self.client, self.role, self.inbox = client, PlayerAgent(NAME), Inbox(runs_the_market)

    async def play(self):
        while True:
            if letter := await self.client.next_letter():
                await self.take(letter)

    async def take(self, letter):
        self.inbox.put(letter, 0)
        for whole, _ in self.inbox.take_all():
            try:
                question = read_letter(whole)
            except NotUnderstood as error:
                self.puzzled(whole, error)
            else:
                await self.hear(question)

    def puzzled(self, letter, error):
        self.send(complaint(letter, "not-understood", str(error)))

    async def hear(self, question):
        for answer in self.role.receive(question, 0):
            if answer := self.spoil(question, answer):
                self.send(answer)

    def spoil(self, question, answer):
        return answer

    def send(self, answer):
        self.client.send(answer)


class WritesAclStringsInRdfXml(Sound):
    def send(self, answer):
        self.client.send(replace(answer, language=RDF_XML), acl_string=True)


def spoiling(kind, change):
    """An agent that changes its answers to one class of content, or to one kind of market."""

    class Spoilt(Sound):
        def spoil(self, question, answer):
            asked = question.content
            calls = isinstance(asked, CallForProposal) and question.sender != "stranger"
            first_day = calls and asked.session.day.day == 1
            topic = asked.session.market.kind if first_day else type(asked).__name__
            return change(answer) if topic == kind else answer

    return Spoilt


def offering(unit, period, power_kw):
    proposal = Proposal((Bid(unit, "sell", (Step(period, 100, power_kw),)),))
    return lambda answer: replace(answer, performative="propose", content=proposal)


class RegistersAnother(Sound):
    def spoil(self, question, answer):
        if isinstance(answer.content, Ready):
            self.send(Envelope("request", NAME, "df", Register(AgentDescription("main"))))
        return answer


class SulksWhenRefused(Sound):
    def spoil(self, question, answer):
        return None if getattr(question.content, "reasons", ()) else answer


class AnswersRefusals(Sound):
    async def hear(self, question):
        if question.performative == "refuse":
            self.send(question.reply("inform", Done()))
        await super().hear(question)


class IgnoresTheUnknown(Sound):
    def puzzled(self, letter, error):
        pass


class BidsAfresh(Sound):
    def spoil(self, question, answer):
        if not isinstance(answer.content, Proposal):
            return answer
        bids = (replace(bid, name=secrets.token_hex(8)) for bid in answer.content.bids)
        return replace(answer, content=Proposal(tuple(bids)))


class TrustsAnyone(Sound):
    def spoil(self, question, answer):
        return offering("plant", 1, 1)(answer) if question.sender == "stranger" else answer


class DropsPieces(Sound):
    async def take(self, letter):
        if "piece" not in letter.metadata:
            await super().take(letter)


class ForgetsTheQuestion(Sound):
    def send(self, answer):
        super().send(replace(answer, in_reply_to=""))


class Dawdles(Sound):
    async def hear(self, question):
        if type(question.content).__name__ == "Statement":
            await asyncio.sleep(1.3 * SECONDS)
        await super().hear(question)


class InventsAProperty(Sound):
    def send(self, answer):
        letter = write_letter(answer, "localhost")
        body = letter.body.replace('"Forecasts"', '"Forecasts","mood":"fine"')
        self.client.post(letter.receiver, letter.metadata, body)


def doubled(answer):
    return replace(answer, content=Forecasts(answer.content.forecasts * 2))


SECONDS = 1.0
FAULTS = [
    (WritesAclStringsInRdfXml, {}),
    (spoiling("KnowledgeBase", lambda a: replace(a, performative="agree")), {"briefing": "agree"}),
    (RegistersAnother, {"directory": "only itself"}),
    (spoiling("day-ahead", offering("rival", 1, 1)), {"day-ahead": "not one of the player's"}),
    (spoiling("intraday", offering("plant", 2, 100_000)), {"intraday": "has room for 0 MW"}),
    (spoiling("ForecastQuery", doubled), {"forecast": "two forecasts"}),
    (spoiling("reserve", offering("plant", 2, 1)), {"reserve": "has room for 0 MW"}),
    (spoiling("balancing", offering("plant", 3, 1)), {"balancing": "period 3 is not traded"}),
    (
        spoiling("PlayerResult", lambda answer: replace(answer, content=Ready())),
        {"result": "inform with Done", "refused-bid": "inform with Done"},
    ),
    (spoiling("Statement", lambda _: None), {"statement": "no answer"}),
    (SulksWhenRefused, {"refused-bid": "no answer"}),
    (AnswersRefusals, {"late-bid": "answered a refusal"}),
    (IgnoresTheUnknown, {"unknown-message": "no answer"}),
    (BidsAfresh, {"resend": "differs"}),
    (TrustsAnyone, {"stranger": "not an operator"}),
    (DropsPieces, {"split-content": "no answer"}),
    (spoiling("EndOfRun", lambda _: None), {"end": "no answer"}),
    (ForgetsTheQuestion, {"envelopes": "in-reply-to is ''"}),
    (Dawdles, {"deadlines": "late"}),
    (InventsAProperty, {"forecast": "cannot be read", "shapes": "$.mood"}),
]


@pytest.fixture(scope="module")
def server():
    with asyncio.Runner() as runner:
        stack = AsyncExitStack()
        yield runner.run(stack.enter_async_context(embedded_server(ACCOUNTS))).server
        runner.run(stack.aclose())


async def examine(agent, server, seconds):
    async with outsider(server, NAME) as client:
        playing = asyncio.create_task(agent(client).play())
        try:
            return await asyncio.to_thread(conform, server=server, seconds=seconds)
        finally:
            playing.cancel()


@pytest.mark.parametrize(
    ("agent", "faults"), FAULTS, ids=["+".join(f) or "none" for _, f in FAULTS]
)
async def test_an_agent_fails_on_its_fault_alone(agent, faults, server, monkeypatch):
    # To save time, each slow step is left to the agents whose fault it could show.
    skipped = {"directory"}
    if faults and "shapes" not in faults:
        monkeypatch.setitem(sys.modules, "pyshacl", None)
        skipped.add("shapes")
    if "late-bid" not in faults:
        monkeypatch.setattr(awkward, "_SILENCE_S", 0.05)
    impatient = {"no answer", "late"} & set(faults.values())
    verdicts = await examine(agent, server, SECONDS if impatient else 30)
    failed = {verdict.check: verdict for verdict in verdicts if verdict.outcome == "fail"}
    assert set(failed) == set(faults), failed
    assert outcomes(verdicts, "skip") <= skipped
    for check, reason in faults.items():
        assert reason in failed[check].reason
        assert failed[check].message.startswith("<message")


def test_every_check_has_an_agent_that_fails_it():
    assert {check for _, faults in FAULTS for check in faults} == set(CHECKS)


async def test_lonjas_own_player_passes_on_prosody_and_shapes_need_pyshacl(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyshacl", None)
    with prosody(ACCOUNTS, domain="market.example") as real:
        async with Platform(real.server) as platform:
            await platform.add([PlayerAgent(NAME)])
            verdicts = await asyncio.to_thread(conform, server=real.server)
    assert outcomes(verdicts, "pass") == set(CHECKS) - {"directory", "shapes"}
    assert verdicts[-1].outcome == "skip"
    assert "lonja[conform]" in verdicts[-1].reason


def test_the_python_example_passes_in_turtle_on_a_named_server(server, tmp_path):
    (secret := tmp_path / "secret").write_text(server.secret)
    remote = ["--server", server, "--ca", server.ca, "--secret-file", secret]
    done = lonja(
        "conform", *remote, "--junit", tmp_path / "junit.xml", "--", *python_player(), "--turtle"
    )
    assert done.stdout.endswith(f"{len(CHECKS)} passed, 0 failed, 0 skipped\n")
    cases = ElementTree.parse(tmp_path / "junit.xml").findall("testsuite/testcase")
    assert [(case.get("name"), len(case)) for case in cases] == [(name, 0) for name in CHECKS]


def test_the_javascript_example_passes(tmp_path_factory):
    assert outcomes(conform(javascript_player(tmp_path_factory)), "pass") == set(CHECKS)


def test_an_agent_that_ends_at_once_fails_with_status_1():
    done = lonja("conform", "--", sys.executable, "-c", "raise SystemExit(3)", status=1)
    assert "FAIL  briefing" in done.stdout
    assert "ended with status 3" in done.stdout
    assert f"0 passed, 1 failed, {len(CHECKS) - 1} skipped" in done.stdout


def test_a_program_that_cannot_start_is_bad_input(tmp_path):
    done = lonja("conform", "--", tmp_path / "missing", status=2)
    assert "cannot start" in done.stderr


def test_without_a_command_it_writes_the_file_and_waits(tmp_path):
    keys = []
    verdicts = conform(
        folder=tmp_path, wait_s=1, invited=lambda file: keys.append(file.read_text())
    )
    assert '"jid": "candidate@localhost"' in keys[0]
    assert outcomes(verdicts, "fail") == {"briefing"}
    assert not (tmp_path / "candidate.json").exists()


def test_junit_carries_any_text(tmp_path):
    verdicts = [
        Verdict("end", "fail", "a\x00<b>", "<message/>\x1b"),
        Verdict("shapes", "skip", "no"),
    ]
    write_junit(verdicts, file := tmp_path / "reports" / "junit.xml")
    suite = ElementTree.parse(file).find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "skipped")] == ["2", "1", "1"]
    failure = suite.find("testcase/failure")
    assert (failure.get("message"), failure.text) == ("a\ufffd<b>", "<message/>\ufffd")
