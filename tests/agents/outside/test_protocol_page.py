"""Every message that docs/protocol.md shows is one that Lonja takes."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

from lonja.agents.conformance.judges import valid_bids
from lonja.agents.conformance.verdicts import CHECKS
from lonja.agents.directory import Directory
from lonja.agents.xmpp.letters import read_stanza
from lonja.agents.xmpp.wire import read_letter
from lonja.ontology import Unit, read_acl, read_content
from lonja.ontology.jsonld import CONTEXT
from lonja.ontology.schema import violations

PAGE = (Path(__file__).resolve().parents[3] / "docs" / "protocol.md").read_text("utf-8")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```$", PAGE, re.MULTILINE | re.DOTALL)


def message_in(text):
    (stanza,) = ElementTree.fromstring(f"<stream xmlns='jabber:client'>{text}</stream>")
    stanza.attrib.setdefault("from", "hydro@localhost")
    return read_letter(read_stanza(stanza, stanza.get("to").partition("@")[0], "localhost"))


def test_the_bid_answers_the_call_in_both_languages():
    call, bid = map(message_in, blocks("xml"))
    assert (bid.receiver, bid.in_reply_to) == (call.sender, call.reply_with)
    assert (bid.protocol, bid.conversation_id) == (call.protocol, call.conversation_id)
    assert valid_bids({"hydro": Unit("hydro", "generator", 80_000)}, call.content, bid) is None
    assert [read_content(text, "turtle") for text in blocks("turtle")] == [bid.content]


def test_each_content_fits_the_ontology():
    texts = [json.dumps({"@context": CONTEXT, **json.loads(text)}) for text in blocks("json")]
    assert len({type(read_content(text)) for text in texts}) == len(texts) == 9
    assert violations(texts) == []


def test_the_directory_answers_the_search_as_shown():
    (search,) = blocks("lisp")
    (answer,) = Directory().receive(read_acl(search, "hydro", "df"), 0)
    shown = next(json.loads(text) for text in blocks("json") if "SearchResult" in text)
    assert read_content(json.dumps({"@context": CONTEXT, **shown})) == answer.content


def test_every_check_is_listed():
    assert [name for name, text in CHECKS.items() if f"| `{name}` | {text} |" not in PAGE] == []
