"""A traced run's messages, cut down to what a sequence diagram shows."""

from itertools import islice
from pathlib import Path

import msgspec

from .columns import Column
from .packing import coded

_MOST_MESSAGES = 100_000


class _Content(msgspec.Struct):
    kind: str = msgspec.field(default="", name="@type")


class _Message(msgspec.Struct, rename="kebab"):
    performative: str
    sender: str
    receiver: str
    content: _Content
    conversation_id: str = ""
    reply_with: str = ""
    in_reply_to: str = ""


def messages_in(trace: Path) -> dict[str, object]:
    """The first messages as a table, and how many there are in all."""
    decode = msgspec.json.Decoder(_Message).decode
    with trace.open("rb") as lines:
        kept = [decode(line) for line in islice(lines, _MOST_MESSAGES)]
        total = len(kept) + sum(1 for _ in lines)
    columns = {
        "performative": [message.performative for message in kept],
        "sender": [message.sender for message in kept],
        "receiver": [message.receiver for message in kept],
        "content": [message.content.kind for message in kept],
        "topic": [_topic(message.conversation_id) for message in kept],
        "question": [message.in_reply_to or message.reply_with for message in kept],
    }
    table = {name: coded(Column.of(cells)) for name, cells in columns.items()}
    return {"total": total, "columns": table}


def _topic(conversation: str) -> str:
    """The day and market of a conversation, whose name starts with the run's token.

    >>> _topic("dc32d21e/2025-01-01/day-ahead/request"), _topic("dc32d21e")
    ('2025-01-01 day-ahead', 'start and end')
    """
    return " ".join(conversation.split("/")[1:3]) or "start and end"
