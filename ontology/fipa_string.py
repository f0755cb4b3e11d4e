"""Envelopes in FIPA's string form of ACL (SC00070), as JADE writes and reads it."""

import base64
from typing import cast, get_args

from .acl import ONTOLOGY, REQUEST, Envelope, NotUnderstood, Performative, Reason
from .codecs import canonical_language, read_content, write_content
from .concept import Concept
from .fipa_tokens import Expression, read_list, read_time, write_time, write_token

_PARAMETERS = (
    "sender",
    "receiver",
    "reply-to",
    "content",
    "language",
    "encoding",
    "ontology",
    "protocol",
    "conversation-id",
    "reply-with",
    "in-reply-to",
    "reply-by",
)
_MAY_GIVE_NO_REASON = ("failure", "not-understood", "refuse", "reject-proposal")


def write_acl(envelope: Envelope, domain: str) -> str:
    """The message as a string, in which an agent's name is its address at the XMPP domain."""
    lines = [
        f"({envelope.performative}",
        f":sender {_identifier(envelope.sender, domain)}",
        f":receiver (set {_identifier(envelope.receiver, domain)})",
    ]
    parameters = {
        "content": write_content(envelope.content, envelope.language),
        "language": envelope.language,
        "ontology": envelope.ontology,
        "protocol": envelope.protocol,
        "conversation-id": envelope.conversation_id,
        "reply-with": envelope.reply_with,
        "in-reply-to": envelope.in_reply_to,
    }
    lines += [f":{name} {write_token(value)}" for name, value in parameters.items() if value]
    if envelope.reply_by is not None:
        lines.append(f":reply-by {write_time(envelope.reply_by)}")
    return "\n ".join(lines) + ")"


def read_acl(text: str, sender: str, receiver: str) -> Envelope:
    """The message in a peer's text. Raises NotUnderstood and nothing else.

    `sender` and `receiver` are the addresses that the server vouches for. The text cannot change
    them: `:receiver` and `:reply-to` are ignored, and a `:sender` must name the same agent.
    """
    parameters = read_parameters(text)
    performative = parameters["performative"]
    if performative not in get_args(Performative):
        raise NotUnderstood(f"the market's protocols have no performative {performative!r}")
    claimed = parameters.get("sender", sender)
    account = claimed.lower().partition("/")[0]
    if sender.lower() not in (claimed.lower(), account, account.partition("@")[0]):
        raise NotUnderstood(f"the message comes from {sender}, but its :sender is {claimed!r}")
    language = canonical_language(parameters.get("language", ""))
    return Envelope(
        cast(Performative, performative),
        sender,
        receiver,
        _content(parameters, language),
        protocol=parameters.get("protocol", REQUEST).lower(),
        conversation_id=parameters.get("conversation-id", ""),
        reply_with=parameters.get("reply-with", ""),
        in_reply_to=parameters.get("in-reply-to", ""),
        reply_by=read_time(parameters["reply-by"]) if "reply-by" in parameters else None,
        language=language,
        ontology=parameters.get("ontology", ONTOLOGY),
    )


def read_parameters(text: str) -> dict[str, str]:
    """The performative and the parameters as text, with the content unread.

    They let a `not-understood` answer name the conversation of a message that `read_acl` refused.

    >>> read_parameters('(CFP :Sender (agent-identifier :name df@lonja) :reply-with "r 1")')
    {'performative': 'cfp', 'sender': 'df@lonja', 'reply-with': 'r 1'}
    """
    performative, slots = _slots(read_list(text))
    parameters = {"performative": performative}
    for name, value in slots.items():
        if name not in _PARAMETERS and not name.startswith("x-"):
            raise NotUnderstood(f"ACL has no parameter :{name}; one of your own begins with :X-")
        parameters[name] = _agent_name(value) if name == "sender" else _text(value)
    return parameters


def _identifier(address: str, domain: str) -> str:
    name = address if "@" in address else f"{address}@{domain}"
    addresses = f"(sequence {write_token('xmpp:' + name)})"
    return f"(agent-identifier :name {write_token(name)} :addresses {addresses})"


def _slots(frame: Expression) -> tuple[str, dict[str, Expression]]:
    """The head of a list and its `:name value` pairs, head and names in lower case."""
    if isinstance(frame, str) or len(frame) % 2 == 0 or not isinstance(frame[0], str):
        raise NotUnderstood(f"expected (word :name value ...), not {_text(frame)!r}")
    slots: dict[str, Expression] = {}
    for key, value in zip(frame[1::2], frame[2::2], strict=True):
        if not isinstance(key, str) or not key.startswith(":"):
            raise NotUnderstood(f"expected a :name, not {_text(key)!r}")
        if key[1:].lower() in slots:
            raise NotUnderstood(f"{key} is given twice")
        slots[key[1:].lower()] = value
    return frame[0].lower(), slots


def _agent_name(identifier: Expression) -> str:
    head, slots = _slots(identifier)
    if head != "agent-identifier" or "name" not in slots:
        raise NotUnderstood("the :sender is not an (agent-identifier :name ...)")
    return _text(slots["name"])


def _text(value: Expression) -> str:
    """A list is spaced as JADE spaces it, so that JADE knows its value again in a reply."""
    if isinstance(value, str):
        return value
    return "(" + "".join(_text(item) + " " for item in value) + ")"


def _content(parameters: dict[str, str], language: str) -> Concept:
    text = parameters.get("content", "")
    if parameters.get("x-jade-encoding", "").lower() == "base64":
        try:
            text = base64.b64decode(text).decode()
        except ValueError:
            raise NotUnderstood("the content is not UTF-8 in Base64") from None
    if text:
        return read_content(text, language)
    if parameters["performative"] in _MAY_GIVE_NO_REASON:
        return Reason()
    raise NotUnderstood("the message has no :content")
