import io
import json
from functools import partial

from xmpp_roles import Caller, Echo

from lonja.agents.trace import write_message
from lonja.agents.xmpp import Platform
from lonja.ontology.acl import Reason
from lonja.ontology.codecs import read_content


async def test_the_trace_has_a_line_for_each_stanza(embedded):
    file, main = io.StringIO(), Caller("main", ["ana"], rounds=2, text="two\nlines")
    async with Platform(embedded.server, tap=partial(write_message, file)) as platform:
        await platform.add([main, Echo("ana")])
        await platform.until_finished(main)
    records = [json.loads(line) for line in file.getvalue().splitlines()]
    assert len(records) == embedded.stanzas
    assert [(r["sender"], r["reply-with"], r["in-reply-to"]) for r in records] == [
        ("main", "1", ""),
        ("ana", "", "1"),
        ("main", "2", ""),
        ("ana", "", "2"),
    ]
    assert read_content(json.dumps(records[0]["content"])) == Reason("two\nlines")
