"""The FIPA-ACL envelope that every message travels in, and the contents of any conversation."""

from typing import Literal

from msgspec import Struct

from .concept import Concept

ONTOLOGY = "urn:lonja:market"
JSON_LD = "application/ld+json"
MAX_REASON_LENGTH = 400

Performative = Literal[
    "accept-proposal",
    "agree",
    "cancel",
    "cfp",
    "failure",
    "inform",
    "not-understood",
    "propose",
    "query-ref",
    "refuse",
    "reject-proposal",
    "request",
]
CONTRACT_NET = "fipa-contract-net"
REQUEST = "fipa-request"
QUERY = "fipa-query"


class Envelope(Struct, frozen=True, gc=False):
    """A message between two agents, which are named by their addresses.

    A message with `reply_with` is a question: its answer repeats that value in `in_reply_to`, and
    is due at `reply_by`, in seconds since 1970. `language` is the content's syntax on the wire.
    """

    performative: Performative
    sender: str
    receiver: str
    content: Concept
    protocol: str = REQUEST
    conversation_id: str = ""
    reply_with: str = ""
    in_reply_to: str = ""
    reply_by: float | None = None
    language: str = JSON_LD
    ontology: str = ONTOLOGY

    def reply(self, performative: Performative, content: Concept) -> "Envelope":
        """The answer to this message, in the same conversation and language."""
        return Envelope(
            performative,
            self.receiver,
            self.sender,
            content,
            self.protocol,
            self.conversation_id,
            in_reply_to=self.reply_with,
            language=self.language,
        )


class NotUnderstood(Exception):
    """A peer's message cannot be read. The text says why, and is meant for that peer."""

    def __init__(self, reason: str) -> None:
        # A reason may quote the message, and must not echo a large one.
        if len(reason) > MAX_REASON_LENGTH:
            reason = reason[: MAX_REASON_LENGTH - 3] + "..."
        super().__init__(reason)


class Reason(Concept, frozen=True):
    """Why something was refused, failed or was not understood."""

    text: str = ""


class Done(Concept, frozen=True):
    """The receipt for a message that needs no other answer."""
