"""Letters, pieces and queues, without a connection."""

import hashlib
import random
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from xmpp_roles import Echo, question

from lonja.agents.xmpp.desk import Desk, Peers, Sent
from lonja.agents.xmpp.inbox import Arrival, Inbox
from lonja.agents.xmpp.letters import Letter, read_stanza
from lonja.agents.xmpp.limits import PLAYER, STANZA_BYTES, Allowance, runs_the_market
from lonja.agents.xmpp.pieces import EXPIRY_S, Joiner, TooLarge, stanzas_of
from lonja.agents.xmpp.stream import StanzaReader, StreamError, serialise
from lonja.agents.xmpp.wire import complaint, read_letter, write_letter
from lonja.ontology.acl import NotUnderstood
from lonja.ontology.codecs import LANGUAGES

OPENING = b"<s:stream xmlns='jabber:client' xmlns:s='http://etherx.jabber.org/streams'>"


def delivered(stanza, sender="ana@here/laptop"):
    """What the receiver makes of a stanza, as ElementTree parses it and a server stamps it."""
    element = ElementTree.fromstring(b"<a xmlns='jabber:client'>" + stanza + b"</a>")[0]
    element.set("from", sender)
    return read_stanza(element, "main", "here")


def cut(body, size):
    texts = [body[start : start + size] for start in range(0, len(body), size)]
    digest = hashlib.sha256(body.encode()).hexdigest()
    return [
        Letter("ana", "main", {"piece": f"{number}/{len(texts)}", "sha-256": digest}, text)
        for number, text in enumerate(texts, 1)
    ]


@given(st.text(), st.text(st.characters(min_codepoint=32, max_codepoint=0xD7FF)), st.booleans())
def test_a_message_survives_the_wire(text, reference, acl_string):
    message = question("ana", "main", text, conversation_id=reference, reply_by=1750500000.25)
    (stanza,) = stanzas_of(write_letter(message, "here", acl_string=acl_string), "here")
    assert read_letter(delivered(stanza)) == message


def test_a_character_that_would_end_the_stream_is_spelt_out():
    (stanza,) = stanzas_of(Letter("ana", "main", {"conversation-id": "a\x07"}, "\ufffe"), "here")
    assert delivered(stanza)[2:] == ({"conversation-id": "a\\u0007"}, "\\ufffe")


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_metadata_is_fipas(language):
    message = question("ana", "main", conversation_id="c", reply_by=60.25, language=language)
    letter = write_letter(message, "here")
    assert letter.metadata == {
        "performative": "request",
        "ontology": "urn:lonja:market",
        "language": language,
        "protocol": "fipa-request",
        "conversation-id": "c",
        "reply-with": "q",
        "reply-by": "1970-01-01T00:01:00.250Z",
    }
    assert read_letter(letter) == message


@pytest.mark.parametrize("sender", ["ana@elsewhere/x", "here", "", "x@elsewhere/ana@here"])
def test_only_accounts_of_the_domain_are_heard(sender):
    assert delivered(b"<message><body>hello</body></message>", sender) is None


def test_a_bounce_that_quotes_the_message_and_a_typing_notice_are_dropped():
    assert delivered(b"<message type='error'><body>hello</body></message>") is None
    assert delivered(b"<message><composing xmlns='urn:x'/></message>") is None


@pytest.mark.parametrize("character", ["&", "😀", "\r", "x"])
def test_the_worst_pieces_fit_in_a_stanza_and_join_in_any_order(character):
    keys = ("protocol", "conversation-id", "reply-with", "in-reply-to")
    letter = Letter("ana", "main", dict.fromkeys(keys, "&" * 256), character * 300_000 + "end")
    stanzas = stanzas_of(letter, "here")
    assert max(map(len, stanzas)) < STANZA_BYTES - 4096
    random.Random(1).shuffle(stanzas)
    joiner = Joiner(PLAYER)
    *early, whole = [joiner.add(delivered(stanza), 0) for stanza in stanzas]
    assert early == [None] * 6
    assert whole.body == letter.body


def test_what_fits_in_a_stanza_is_not_split():
    assert len(stanzas_of(Letter("ana", "main", {}, "x" * 250_000), "here")) == 1


def test_the_remains_of_a_broken_send_do_not_corrupt_the_next():
    joiner, old, new = Joiner(PLAYER), cut("aaabbbccc", 3), cut("xxxyyyzzz", 3)
    joined = [joiner.add(piece, 0) for piece in [*old[:2], *new, *old]]
    assert [letter.body for letter in joined if letter] == ["xxxyyyzzz", "aaabbbccc"]


def test_pieces_that_do_not_match_their_digest_are_not_understood():
    joiner, (first, second) = Joiner(PLAYER), cut("aaabbb", 3)
    joiner.add(first, 0)
    with pytest.raises(NotUnderstood, match="digest"):
        joiner.add(second._replace(body="ccc"), 0)


def test_unfinished_messages_expire():
    inbox, (first, second) = Inbox(runs_the_market), cut("aaabbb", 3)
    inbox.put(first, 0)
    inbox.put(second, EXPIRY_S + 1)
    assert not inbox
    inbox.put(first, EXPIRY_S + 5)
    assert inbox.take_all()[0].letter.body == "aaabbb"


@pytest.mark.parametrize(("others", "allowance"), [(8, PLAYER), (3, Allowance(10, 10, 10))])
def test_the_oldest_unfinished_message_makes_way(others, allowance):
    joiner, (first, second) = Joiner(allowance), cut("aaabbb", 3)
    for piece in [first, *(cut(f"other{number}", 3)[0] for number in range(others))]:
        joiner.add(piece, 0)
    assert joiner.add(second, 0) is None


def test_an_oversized_message_is_refused_once_each_time_it_is_sent():
    joiner, refusals = Joiner(Allowance(10, 10, 10)), 0
    for piece in cut("x" * 60, 3) * 2:
        try:
            assert joiner.add(piece, 0) is None
        except TooLarge:
            refusals += 1
    assert refusals == 2


def test_senders_take_turns_and_a_flood_is_cut_short_with_one_refusal():
    inbox = Inbox(runs_the_market)
    for sender, count in [("eve", 5000), ("ana", 2), ("mib.1", 500)]:
        for number in range(count):
            inbox.put(Letter(sender, "main", {}, str(number)), 0)
    assert [arrival.letter.sender for arrival in inbox.take_turn()] == ["eve", "ana", "mib.1"]
    rest = inbox.take_all()
    eves = [arrival for arrival in rest if arrival.letter.sender == "eve"]
    assert [arrival.letter.body for arrival in eves] == [str(n) for n in range(1, 101)]
    assert [bool(arrival.fault) for arrival in eves] == [False] * 99 + [True]
    assert len(rest) - len(eves) == 1 + 499


@pytest.mark.parametrize(
    ("metadata", "body"),
    [
        ({"performative": "not-understood"}, "?"),
        ({"performative": "FAILURE"}, "?"),
        ({}, " (Not-Understood :content"),
    ],
)
def test_a_complaint_is_never_answered(metadata, body):
    assert complaint(Letter("ana", "main", metadata, body), "not-understood", "why") is None


def test_stanzas_are_read_the_moment_that_they_end_however_the_bytes_fall():
    stanza = "<message to='a'><p:b xmlns:p='urn:x' k='&apos;'>é&amp;<c/>!</p:b></message>".encode()
    reader = StanzaReader(200)
    reader.feed(OPENING)
    for _ in range(5):
        assert reader.feed(b" " * 150) == []
        *early, last = [reader.feed(bytes([byte])) for byte in stanza]
        assert not any(early)
        assert serialise(*last) == (
            "<message to='a'><b xmlns='urn:x' k='&apos;'>é&amp;<c xmlns='jabber:client'></c>!</b>"
            "</message>"
        )


def test_a_doctype_ends_the_stream_before_any_entity_is_declared():
    with pytest.raises(StreamError, match="restricted-xml"):
        StanzaReader().feed(b"<!DOCTYPE s [<!ENTITY a 'b'>]>" + OPENING)


WORDS = st.sampled_from(["request", "text/turtle", "rdf", "9999-12-31T23:59-23:59", '"', "\\", "("])
XML_TEXT = st.text(st.characters(min_codepoint=32, max_codepoint=0xD7FF), max_size=20)
KEYS = st.sampled_from(["performative", "language", "reply-by", "reply-with", "protocol"])
OPENINGS = st.sampled_from(["", "(request :reply-with ", '{"@type":"', "<", '[] a "\\u0007'])


@given(st.dictionaries(KEYS, WORDS | XML_TEXT), OPENINGS, XML_TEXT)
def test_any_nonsense_gets_one_readable_complaint_and_crashes_nothing(metadata, opening, rest):
    role = Echo("main")
    desk = Desk(role, Peers("here", runs_the_market, {"main"}))
    events = desk.handle([Arrival(Letter("ana", "main", metadata, opening + rest))], None)
    (sent,) = [event for event in events if isinstance(event, Sent)]
    answer = read_letter(delivered(*sent.stanzas, sender="main@here"))
    assert (answer.performative, role.heard) == ("not-understood", [])
