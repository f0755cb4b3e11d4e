"""A record of every message of a run, on any transport, as one line of JSON each."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import msgspec

from ...ontology.acl import Envelope
from ...ontology.jsonld import write_jsonld


@contextmanager
def trace_to(file: Path, *, append: bool = False) -> Iterator[Callable[[Envelope], None]]:
    """A tap that writes to the file at once, so that a run which is killed leaves its trace.

    `content` is always JSON-LD, and `language` says what it was on the wire.
    """
    with file.open("ab" if append else "wb") as lines:

        def tap(message: Envelope) -> None:
            record = {
                "time": round(time.time(), 6),
                "performative": message.performative,
                "sender": message.sender,
                "receiver": message.receiver,
                "ontology": message.ontology,
                "language": message.language,
                "protocol": message.protocol,
                "conversation-id": message.conversation_id,
                "reply-with": message.reply_with,
                "in-reply-to": message.in_reply_to,
                "reply-by": message.reply_by,
                "content": msgspec.Raw(write_jsonld(message.content)),
            }
            lines.write(msgspec.json.encode(record) + b"\n")
            lines.flush()

        yield tap
