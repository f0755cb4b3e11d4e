"""The record of every message of a run, one JSON object a line."""

import time
from typing import TextIO

import msgspec

from ..ontology.acl import Envelope
from ..ontology.jsonld import write_jsonld

TRACE = "trace.jsonl"


def write_message(file: TextIO, message: Envelope) -> None:
    """Append a message under FIPA's parameter names. Its content is given as JSON-LD."""
    record = {name.replace("_", "-"): getattr(message, name) for name in Envelope.__struct_fields__}
    record["content"] = msgspec.Raw(write_jsonld(message.content))
    file.write(msgspec.json.encode({"time": round(time.time(), 6), **record}).decode() + "\n")
