import json

from xmpp_roles import Caller, Echo, question

from lonja.agents.xmpp import Platform
from lonja.agents.xmpp.trace import trace_to
from lonja.ontology.acl import Reason
from lonja.ontology.codecs import read_content


async def test_the_trace_has_a_line_for_each_stanza_before_it_is_closed(embedded, tmp_path):
    file, main = tmp_path / "trace.jsonl", Caller("main", ["ana"], rounds=2, text="two\nlines")
    with trace_to(file) as tap:
        async with Platform(embedded.server, tap=tap) as platform:
            await platform.add([main, Echo("ana")])
            await platform.until_finished(main)
        records = [json.loads(line) for line in file.read_bytes().splitlines()]
    assert len(records) == embedded.stanzas
    assert [(r["sender"], r["reply-with"], r["in-reply-to"]) for r in records] == [
        ("main", "1", ""),
        ("ana", "", "1"),
        ("main", "2", ""),
        ("ana", "", "2"),
    ]
    assert read_content(json.dumps(records[0]["content"])) == Reason("two\nlines")


def test_a_resumed_run_adds_to_its_trace(tmp_path):
    for _ in range(2):
        with trace_to(tmp_path / "trace.jsonl", append=True) as tap:
            tap(question("main", "ana"))
    assert len((tmp_path / "trace.jsonl").read_bytes().splitlines()) == 2
