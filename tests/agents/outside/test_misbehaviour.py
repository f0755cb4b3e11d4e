"""An outside player misbehaves in a real run on a real server, and the tables do not change."""

import asyncio
import json
import secrets
import select
import socket

import pytest
from msgspec.structs import replace
from outside_players import connection_file, server_in, start_run, trace_in
from small_markets import write_scenario
from xmpp_prosody import prosody
from xmpp_roles import outsider

from lonja.agents.xmpp.accounts import addresses_of_run
from lonja.agents.xmpp.letters import write_stanza
from lonja.agents.xmpp.wire import is_acl_string, read_letter, write_letter
from lonja.ontology import Bid, CallForProposal, Done, Envelope, Proposal, Reason, Step
from lonja.ontology.acl import JSON_LD
from lonja.ontology.codecs import RDF_XML, TURTLE
from lonja.ontology.directory import AgentDescription, Register, Search, Service
from lonja.ontology.operations import HoldGate, Standing
from lonja.ontology.players import EndOfRun, KnowledgeBase, Ready

OPERATOR = "market-operator"
SECRET = secrets.token_hex(16)
PLAYERS = """\
player,kind,capacity,cost,external
coal,generator,200,50,
town,consumer,100,,
eve,generator,60,,true
bob,generator,10,,true
"""
CHEAP = Proposal((Bid("coal", "sell", (Step(1, 0, 100_000),)),))


class Player:
    """Offers 10 MW in each of two days' pools. `gate` is its conduct on the first day."""

    def __init__(self, client, gate=None, language=JSON_LD, acl_string=False):
        self.client, self.gate, self.form = client, gate, (language, acl_string)
        self.forms, self.held, self.special = [], [], None
        self.bid = Proposal((Bid(client.address, "sell", (Step(1, 1000, 10_000),)),))

    def send(self, message):
        self.client.send(replace(message, language=self.form[0]), acl_string=self.form[1])

    async def next_message(self):
        while (letter := await self.client.next_letter()) is None:
            pass
        message = read_letter(letter)
        self.forms.append((type(message.content), message.language, is_acl_string(letter)))
        return message

    async def answer_to(self, key):
        while (message := await self.next_message()).in_reply_to != key or message.reply_with:
            self.held.append(message)
        return message

    async def play(self):
        while True:
            message = self.held.pop(0) if self.held else await self.next_message()
            if not message.reply_with or message.reply_with == self.special:
                continue
            match message.content:
                case KnowledgeBase():
                    self.send(message.reply("inform", Ready()))
                case CallForProposal() if self.gate:
                    gate, self.gate, self.special = self.gate, None, message.reply_with
                    await gate(self, message)
                case CallForProposal():
                    self.send(message.reply("propose", self.bid))
                case EndOfRun():
                    self.send(message.reply("inform", Done()))
                    return
                case _:
                    self.send(message.reply("inform", Done()))


async def trade(folder, eve_gate=None, bob_gate=None, server=None, **form):
    scenario = write_scenario(folder / "in", {"days": 2, "gate_seconds": 30}, players=PLAYERS)
    out = folder / "out"
    running = start_run(scenario, out, **({"server": server} if server else {"secret": SECRET}))
    server = server or server_in(await connection_file(running, out, "eve"), SECRET)
    async with outsider(server, "eve") as one, outsider(server, "bob") as other:
        eve, bob = Player(one, eve_gate, **form), Player(other, bob_gate)
        await asyncio.gather(eve.play(), bob.play(), running)
    return {file.name: file.read_text() for file in out.glob("*.csv")}, eve


@pytest.fixture(scope="module")
def honest(tmp_path_factory):
    tables, _ = asyncio.run(trade(tmp_path_factory.mktemp("honest")))
    assert "2025-01-01,day-ahead,1,eve,sell,10,10,500.00" in tables["awards.csv"]
    return tables


@pytest.fixture(scope="module")
def real():
    with prosody([*addresses_of_run(["coal", "town", "eve", "bob"]), "mallory"]) as running:
        yield running.server


@pytest.fixture
def listener():
    with socket.create_server(("127.0.0.1", 0)) as plug:
        yield plug


def malformed(url):
    """Language, body, and the performative and reason of the answer."""
    entity = f'<!DOCTYPE r [<!ENTITY x SYSTEM "{url}">]><r>&x;</r>'
    remote = json.dumps({"@context": url, "@type": "Proposal"})
    imported = json.dumps({"@context": {"@import": url}, "@type": "Proposal"})
    return [
        (JSON_LD, '{"@type": "Proposal", "bids": [', "not-understood", "JSON"),
        (JSON_LD, "[" * 5000 + "]" * 5000, "not-understood", "nest"),
        (
            TURTLE,
            "[] <urn:p> " + "[ <urn:p> " * 500 + "1" + "]" * 500 + ".",
            "not-understood",
            "nest",
        ),
        (JSON_LD, remote, "not-understood", "context"),
        (JSON_LD, imported, "not-understood", "import"),
        (RDF_XML, entity, "not-understood", "DOCTYPE"),
        (JSON_LD, " " * 8_000_001, "refuse", "longer than 8,000,000"),
    ]


async def expect(player, key, performative, reason):
    answer = await player.answer_to(key)
    assert (answer.performative, reason in answer.content.text) == (performative, True), answer


async def refused(player, message, reason):
    player.send(replace(message, reply_with=(key := secrets.token_hex(4))))
    await expect(player, key, "refuse", reason)


@pytest.mark.parametrize("kind", ["embedded", "real"])
async def test_each_misdeed_is_answered_and_changes_nothing(
    kind, honest, listener, request, tmp_path
):
    url, done = f"http://127.0.0.1:{listener.getsockname()[1]}/x", asyncio.Event()

    async def misbehave(eve, call):
        bid, domain = call.reply("propose", eve.bid), eve.client.server.domain
        for number, (language, body, performative, reason) in enumerate(malformed(url)):
            changes = {"language": language, "reply-with": str(number)}
            eve.client.post(OPERATOR, write_letter(bid, domain).metadata | changes, body)
            await expect(eve, str(number), performative, reason)

        forged = replace(bid, sender="bob", content=CHEAP, reply_with="acl")
        eve.client.send(forged, acl_string=True)
        await expect(eve, "acl", "not-understood", "comes from eve")
        order = HoldGate(Standing(), (call.content.session,))
        posing = Envelope("request", "main", OPERATOR, order, reply_with="from")
        stanza = write_stanza(write_letter(posing, domain), domain)
        eve.client.link.write(
            stanza.replace(b"<message", f"<message from='main@{domain}'".encode())
        )
        await expect(eve, "from", "refuse", "does not take HoldGate from eve")
        await refused(eve, replace(call, sender="eve", receiver="coal"), "from eve")
        entry = AgentDescription("eve", (Service(OPERATOR),))
        await refused(eve, Envelope("request", "eve", "df", Register(entry)), "only the operator")

        if kind == "real":  # the embedded server has no account for anyone else
            async with outsider(eve.client.server, "mallory") as client:
                await refused(Player(client), replace(bid, content=CHEAP), "from mallory")

        eve.send(bid)
        dearer = Proposal((Bid("eve", "sell", (Step(1, 4000, 60_000),)),))
        await refused(eve, replace(bid, content=dearer), "the first answer stands")
        done.set()
        while (result := await eve.next_message()).performative != "accept-proposal":
            pass
        await refused(eve, replace(bid, content=dearer), "too late")
        eve.held.append(result)

    async def hold_the_gate_open(bob, call):
        await done.wait()
        bob.send(call.reply("propose", bob.bid))

    server = request.getfixturevalue("real") if kind == "real" else None
    tables, _ = await trade(tmp_path, misbehave, hold_the_gate_open, server)
    assert done.is_set()
    assert tables == honest
    assert select.select([listener], [], [], 0)[0] == []


async def test_a_bid_for_anothers_unit_counts_as_no_bid(tmp_path):
    async def steal(eve, call):
        eve.send(call.reply("propose", CHEAP))

    async def decline(eve, call):
        eve.send(call.reply("refuse", Reason()))

    stolen, _ = await trade(tmp_path / "stolen", steal)
    declined, _ = await trade(tmp_path / "declined", decline)
    reason = "'coal' is not one of the player's units"
    assert stolen.pop("events.csv").splitlines()[1:] == [
        f"2025-01-01,day-ahead,,eve,refused-bid,{reason}"
    ]
    del declined["events.csv"]
    assert stolen == declined
    told = [at for at in trace_in(tmp_path / "stolen" / "out") if at["content"].get("reasons")]
    assert {(at["receiver"], at["performative"], *at["content"]["reasons"]) for at in told} == {
        ("eve", "reject-proposal", reason)
    }


async def test_the_others_make_the_gate_during_a_flood(honest, tmp_path):
    flooding, answers = asyncio.Event(), []

    async def pour(eve, message):
        while True:
            for _ in range(150):
                eve.send(message)
            await asyncio.sleep(0.05)

    async def flood_until_the_gate_closes(eve, call):
        eve.send(bid := call.reply("propose", eve.bid))
        pouring = asyncio.create_task(pour(eve, replace(bid, reply_with="flood")))
        while (message := await eve.next_message()).performative != "accept-proposal":
            answers.append((message.performative, message.in_reply_to))
            if len(answers) == 500:
                flooding.set()
        pouring.cancel()
        eve.held.append(message)

    async def bid_in_the_flood(bob, call):
        await flooding.wait()
        bob.send(call.reply("propose", bob.bid))

    tables, _ = await trade(tmp_path, flood_until_the_gate_closes, bid_in_the_flood)
    assert set(answers) == {("refuse", "flood")}
    assert tables == honest


@pytest.mark.parametrize("form", [(TURTLE, False), (RDF_XML, False), (JSON_LD, True)])
async def test_a_player_is_answered_in_the_language_and_form_that_it_chose(form, honest, tmp_path):
    async def search_and_bid(eve, call):
        eve.send(Envelope("request", "eve", "df", Search(OPERATOR), reply_with="search"))
        assert (await eve.answer_to("search")).content.descriptions[0].address == call.sender
        eve.send(call.reply("propose", eve.bid))

    tables, eve = await trade(tmp_path, search_and_bid, language=form[0], acl_string=form[1])
    assert tables == honest
    assert {tuple(how) for kind, *how in eve.forms if kind is not KnowledgeBase} == {form}


async def test_the_trace_has_a_line_for_every_stanza_that_reached_an_agent(tmp_path):
    _, eve = await trade(tmp_path)
    trace = trace_in(tmp_path / "out")

    def after_briefing(kinds):
        return [kind for kind in kinds if kind != "KnowledgeBase"]

    to_eve = [at["content"]["@type"] for at in trace if at["receiver"] == "eve"]
    assert after_briefing(to_eve) == after_briefing(kind.__name__ for kind, *_ in eve.forms)
    said = {at["in-reply-to"]: at["content"]["@type"] for at in trace if at["sender"] == "eve"}
    assert list(said.values()) == ["Ready", *["Proposal", "Done", "Done"] * 2, "Done"]
    # Main's briefing goes undelivered until an outside player has logged in.
    briefings = sum(at["content"]["@type"] == "KnowledgeBase" for at in trace)
    stanzas = json.loads((tmp_path / "out" / "run.json").read_text())["stanzas"]
    assert len(trace) - (briefings - 4) <= stanzas <= len(trace)
