import base64
import time
from typing import get_args

import pytest
from concept_examples import AWKWARD, XML_TEXT, instances, unordered
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from lonja.ontology import Done, Envelope, NotUnderstood, Reason
from lonja.ontology.acl import Performative
from lonja.ontology.codecs import LANGUAGES, TURTLE, write_content
from lonja.ontology.concept import concepts
from lonja.ontology.fipa_string import read_acl, read_parameters, write_acl

DONE = "[] a <urn:lonja:market#Done> ."
WORDS = st.lists(XML_TEXT | AWKWARD, max_size=6).map("".join)
# Laid out as JADE's StringACLCodec lays a message out. Only quotes are escaped, not backslashes.
FROM_JADE = r"""(REFUSE
 :sender  ( agent-identifier :name "wind-3@127.0.0.1:1099/JADE"  :addresses (sequence http://localhost:7778/acc ) :X-JADE-agent-classname Wind )
 :receiver  (set ( agent-identifier :name market-operator@lonja ) ( agent-identifier :name df@lonja ) )
 :reply-to  (set
( agent-identifier :name other@lonja  :resolvers (sequence ( agent-identifier :name ams@lonja ) )) )
 :content  "[] a <urn:lonja:market#Reason> ; <urn:lonja:market#text> \"no \\"wind\\"\n(ñ)\" ."
 :reply-with  R1750_0  :in-reply-to  17  :encoding  UTF-8  :language  Turtle  :ontology  urn:lonja:market  :reply-by  20250621T100000250Z
 :protocol  FIPA-Contract-Net
 :conversation-id  "2025-06-21 day-ahead" :X-trace (a (b 1.5)) )"""  # noqa: E501


def read(parameters):
    return read_acl(f"(inform :language turtle {parameters})", "wind-3", "main")


def test_a_message_from_jade_is_read():
    assert read_acl(FROM_JADE, "wind-3", "market-operator") == Envelope(
        "refuse",
        "wind-3",
        "market-operator",
        Reason('no "wind"\n(ñ)'),
        "fipa-contract-net",
        "2025-06-21 day-ahead",
        "R1750_0",
        "17",
        1750500000.25,
        TURTLE,
    )
    assert read_parameters(FROM_JADE)["x-trace"] == "(a (b 1.5 ) )"


def test_the_written_form():
    envelope = Envelope(
        "cfp", "main", "3-wind", Done(), conversation_id="1 a", reply_with="r\\ ñ\\", reply_by=1.5
    )
    content = write_content(Done()).replace('"', '\\"')
    assert write_acl(envelope, "lonja").splitlines() == [
        "(cfp",
        " :sender (agent-identifier :name main@lonja :addresses (sequence xmpp:main@lonja))",
        ' :receiver (set (agent-identifier :name "3-wind@lonja"'
        " :addresses (sequence xmpp:3-wind@lonja)))",
        f' :content "{content}"',
        " :language application/ld+json",
        " :ontology urn:lonja:market",
        " :protocol fipa-request",
        ' :conversation-id "1 a"',
        ' :reply-with #6"r\\ ñ\\',
        " :reply-by 19700101T000001500Z)",
    ]


@settings(max_examples=50)
@given(
    st.builds(
        Envelope,
        st.sampled_from(get_args(Performative)),
        st.sampled_from(["main", "3-wind", "mib.a", "guest@elsewhere"]),
        st.just("df"),
        st.sampled_from(concepts()).flatmap(instances),
        conversation_id=WORDS,
        reply_with=WORDS,
        in_reply_to=WORDS,
        reply_by=st.none() | st.integers(0, 4 * 10**12).map(lambda milli: milli / 1000),
        language=st.sampled_from(LANGUAGES),
    )
)
def test_every_envelope_survives(envelope):
    back = read_acl(write_acl(envelope, "lonja"), envelope.sender, envelope.receiver)
    assert unordered(back.content) == unordered(envelope.content)
    assert replace(back, content=envelope.content) == envelope


def test_content_by_byte_length_in_base64_or_absent():
    turtle = '[] a <urn:lonja:market#Reason> ; <urn:lonja:market#text> "€)" .'.encode()
    assert read(f':content #{len(turtle)}"{turtle.decode()}').content == Reason("€)")
    encoded = base64.b64encode(turtle).decode()
    assert read(f':X-JADE-Encoding Base64 :content "{encoded}"').content == Reason("€)")
    assert read_acl("(refuse)", "wind-3", "main").content == Reason()


def test_a_signed_time_counts_from_now():
    before = time.time()
    due = read(f':content "{DONE}" :reply-by +00000001T000130000').reply_by
    assert before + 86490 <= due <= time.time() + 86490


@pytest.mark.parametrize("name", ["main@lonja", "wind-30", "main@wind-3", "main/wind-3", '""'])
def test_nobody_speaks_under_another_name(name):
    with pytest.raises(NotUnderstood, match="comes from wind-3"):
        read(f':sender (agent-identifier :name {name}) :content "{DONE}"')


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "breaks off at byte 0"),
        ("inform", "begins with a bracket"),
        ("()", "expected"),
        ("(inform)", "no :content"),
        ("(proxy)", "no performative 'proxy'"),
        ("(refuse) (refuse)", "text follows"),
        ('(refuse :content "open)', "breaks off"),
        ('(refuse :content #9999999999"a)', "breaks off"),
        ('(refuse :content #1"ñ)', "no UTF-8"),
        ("(refuse :colour red)", "no parameter :colour"),
        ("(refuse :protocol a :PROTOCOL b)", "given twice"),
        ("(refuse :sender wind-3)", "expected"),
        ("(refuse :sender (set))", "not an .agent-identifier"),
        ("(refuse :reply-by 20251321T100000000Z)", "not a time"),
        ("(refuse :language fipa-sl)", "language"),
        ('(refuse :X-JADE-Encoding base64 :content "ñ")', "Base64"),
        pytest.param("(" * 100_000, "nested more than", id="deep"),
    ],
)
def test_a_malformed_message_is_not_understood(text, reason):
    with pytest.raises(NotUnderstood, match=reason):
        read_acl(text, "wind-3", "main")
