"""What an agent does with messages from a peer that is not Lonja."""

import asyncio
import re
import time

from xmpp_roles import Caller, Echo, outsider, question, until

from lonja.agents.xmpp import Platform
from lonja.agents.xmpp.limits import COMPLAINTS_A_MINUTE, PLAYER
from lonja.agents.xmpp.pieces import stanzas_of
from lonja.agents.xmpp.wire import is_acl_string, read_letter, write_letter
from lonja.ontology.acl import JSON_LD, Reason
from lonja.ontology.codecs import RDF_XML, TURTLE, write_content

OPERATOR = "market-operator"
GOOD = write_content(Reason("hello"))
ASK = {"performative": "request", "reply-with": "r", "conversation-id": "c"}
FAULTS = [
    (ASK, "{", "."),
    (ASK, "[" * 100_000, "."),
    (ASK, "", "."),
    (ASK | {"performative": "shout"}, GOOD, "performative 'shout'"),
    (ASK | {"performative": ""}, GOOD, "no performative"),
    (ASK | {"ontology": "pizza"}, GOOD, "ontology 'pizza'"),
    (ASK | {"language": "fipa-sl"}, GOOD, "language 'fipa-sl'"),
    (ASK | {"reply-by": "12:soon"}, GOOD, "reply-by"),
    (ASK | {"in-reply-to": "x" * 100_000}, GOOD, "longer than 256"),
    (ASK | {"piece": "3/2"}, GOOD, "like 2/5"),
    (ASK | {"piece": "1/2"}, GOOD, "needs sha-256"),
    ({}, '(request :reply-with r :conversation-id c :content "', "."),
]


async def test_each_fault_is_answered_with_its_reason_and_reaches_no_role(server):
    operator, turned_away = Echo(OPERATOR), []
    platform = Platform(server, unreadable=turned_away.append)
    async with platform, outsider(server, "eve") as eve:
        await platform.add([operator])
        for metadata, body, reason in FAULTS:
            eve.post(OPERATOR, metadata, body)
            letter = await eve.next_letter()
            answer = read_letter(letter)
            assert (answer.performative, answer.in_reply_to) == ("not-understood", "r")
            assert answer.conversation_id == "c"
            assert re.search(reason, answer.content.text)
            assert is_acl_string(letter) == (not metadata)
    assert operator.heard == []
    assert len(turned_away) == len(FAULTS)


async def test_a_player_may_not_send_as_much_as_an_operator(embedded):
    main, text = Echo("main"), "x" * PLAYER.message_characters
    async with (
        Platform(embedded.server) as platform,
        outsider(embedded.server, "eve") as eve,
        outsider(embedded.server, OPERATOR) as operator,
    ):
        await platform.add([main])
        eve.send(question("eve", "main", text))
        operator.send(question("main", OPERATOR).reply("inform", Reason(text)))
        answer = read_letter(await eve.next_letter())
        await until(lambda: main.heard)
    assert (answer.performative, answer.in_reply_to) == ("refuse", "q")
    assert "8,000,000 characters" in answer.content.text
    assert [(heard.sender, heard.content.text == text) for heard in main.heard] == [
        (OPERATOR, True)
    ]


async def test_a_peer_that_answers_every_complaint_with_nonsense_is_given_up(embedded):
    async with Platform(embedded.server) as platform, outsider(embedded.server, "eve") as eve:
        await platform.add([Echo("ana")])
        for _ in range(COMPLAINTS_A_MINUTE):
            eve.post("ana", {}, "pardon?")
            assert (await eve.next_letter()).metadata["performative"] == "not-understood"
        eve.post("ana", {}, "pardon?")
        eve.send(question("eve", "ana"))
        assert (await eve.next_letter()).metadata["performative"] == "inform"


async def test_every_agent_writes_to_a_peer_as_it_last_wrote(embedded):
    async with Platform(embedded.server) as platform, outsider(embedded.server, "eve") as eve:
        await platform.add([Echo("df")])
        for language, acl_string in [(TURTLE, True), (RDF_XML, False), (JSON_LD, True)]:
            eve.send(question("eve", "df", language=language), acl_string=acl_string)
            letters = [await eve.next_letter()]
            eve.post("df", {"performative": "request", "language": TURTLE}, "changes nothing")
            await eve.next_letter()
            await platform.add([Caller(OPERATOR, ["eve"])])
            letters.append(await eve.next_letter())
            await platform.remove([OPERATOR])
            habits = [(read_letter(letter).language, is_acl_string(letter)) for letter in letters]
            assert habits == [(language, acl_string)] * 2


async def test_a_large_acl_string_is_split_and_joined_both_ways(embedded):
    ana = Echo("ana")
    async with Platform(embedded.server) as platform, outsider(embedded.server, "eve") as eve:
        await platform.add([ana])
        eve.send(question("eve", "ana", "x" * 300_000), acl_string=True)
        pieces = [await eve.next_letter() for _ in range(7)]
    assert [piece.metadata["piece"] for piece in pieces] == [f"{n}/7" for n in range(1, 8)]
    whole = pieces[0]._replace(body="".join(piece.body for piece in pieces))
    assert is_acl_string(whole)
    assert read_letter(whole).content == Reason("x" * 300_000)


async def test_no_one_can_pose_as_another(embedded):
    ana = Echo("ana")
    async with Platform(embedded.server) as platform, outsider(embedded.server, "eve") as eve:
        await platform.add([ana])
        (stanza,) = stanzas_of(write_letter(question("main", "ana"), "localhost"), "localhost")
        eve.link.write(stanza.replace(b"<message", b"<message from='main@localhost'"))
        await until(lambda: ana.heard)
    assert ana.heard[0].sender == "eve"


async def test_odd_stanzas_do_not_cost_the_receiver_its_connection(server):
    ana, to = Echo("ana"), f"to='ana@{server.domain}/lonja'"
    odd = [
        f"<presence type='subscribe' {to}/>",
        f"<iq type='get' id='1' {to}><x xmlns='urn:x'/></iq>",
        f"<message {to}><x xmlns='a}}b'/></message>",
        f"<message {to}>{'<a>' * 400}{'</a>' * 400}</message>",
    ]
    async with Platform(server) as platform:
        await platform.add([ana])
        link = platform._agents["ana"].connection.link
        for stanza in odd:
            async with outsider(server, "eve") as eve:
                eve.link.write(stanza.encode())
                await eve.link.catch_up()
        await link.catch_up()
        assert not link.ended.done()


async def test_a_flood_does_not_queue_before_anothers_message(server):
    operator, ana = Echo(OPERATOR), Caller("ana", [OPERATOR], rounds=3)
    flood = 100_000
    stanza = f"<message to='{OPERATOR}@{server.domain}'><body>x</body></message>".encode()
    async with Platform(server) as platform, outsider(server, "eve") as eve:
        await platform.add([operator, idle := Echo("bea")])
        eve.link.write(stanza * flood)
        eve.send(question("eve", "bea"))
        await eve.next_letter()
        await platform.add([ana])
        await platform.until_finished(ana)
        assert idle.heard == [], "the flood was over before the others were served"


async def test_the_embedded_server_reads_a_player_no_faster_than_its_rate(embedded):
    stanza = b"<message to='ana@localhost'><body>x</body></message>"
    async with outsider(embedded.server, "ana"), outsider(embedded.server, "eve") as eve:
        started = time.monotonic()
        eve.link.write(stanza * 100_000)
        await until(lambda: embedded.stanzas > 2000)
        await asyncio.sleep(0.5)
        # The rate, a second's burst, and one read.
        assert embedded.stanzas <= 2000 * (time.monotonic() - started + 1) + 2000
