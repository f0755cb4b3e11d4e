"""Envelopes as letters, and back: FIPA's parameters in the metadata, the content in the body."""

import math
import re
from datetime import UTC, datetime
from typing import cast, get_args

from msgspec.structs import replace

from ...ontology.acl import (
    JSON_LD,
    ONTOLOGY,
    REQUEST,
    Envelope,
    NotUnderstood,
    Performative,
    Reason,
)
from ...ontology.codecs import canonical_language, read_content, write_content
from ...ontology.fipa_string import read_acl, write_acl
from ...ontology.fipa_tokens import read_time
from .letters import Letter
from .limits import PARAMETER_CHARACTERS

_PERFORMATIVES = get_args(Performative)
_ACL_OPENING = re.compile(r"\s*\(\s*([\w-]{0,40})")
_ACL_REFERENCE = re.compile(r':(conversation-id|reply-with)\s+"?([^\s"()\\]+)', re.IGNORECASE)
_ACL_END_CHARACTERS = 2000
_REASON_CHARACTERS = 1000


def is_acl_string(letter: Letter) -> bool:
    """Whether the whole envelope is in the body, in FIPA's string form."""
    return "performative" not in letter.metadata and bool(_ACL_OPENING.match(letter.body))


def write_letter(message: Envelope, domain: str, *, acl_string: bool = False) -> Letter:
    """The message with its content written in its language."""
    if acl_string:
        return Letter(message.sender, message.receiver, {}, write_acl(message, domain))
    parameters = {
        "performative": message.performative,
        "ontology": message.ontology,
        "language": message.language,
        "protocol": message.protocol,
        "conversation-id": message.conversation_id,
        "reply-with": message.reply_with,
        "in-reply-to": message.in_reply_to,
        "reply-by": _write_time(message.reply_by),
    }
    metadata = {key: value for key, value in parameters.items() if value}
    body = write_content(message.content, message.language)
    return Letter(message.sender, message.receiver, metadata, body)


def read_letter(letter: Letter) -> Envelope:
    """The message in a letter. Raises NotUnderstood, with a reason that is meant for its sender."""
    if is_acl_string(letter):
        message = read_acl(letter.body, letter.sender, letter.receiver)
        references = (message.conversation_id, message.reply_with, message.in_reply_to)
        _check(message.performative, message.ontology, message.protocol, *references)
        return replace(message, language=canonical_language(message.language))
    given = letter.metadata.get
    performative = given("performative", "").lower()
    _check(performative, given("ontology", ONTOLOGY), *letter.metadata.values())
    language = canonical_language(given("language", ""))
    return Envelope(
        cast(Performative, performative),
        letter.sender,
        letter.receiver,
        read_content(letter.body, language),
        given("protocol", REQUEST),
        given("conversation-id", ""),
        given("reply-with", ""),
        given("in-reply-to", ""),
        _read_time(given("reply-by", "")),
        language,
    )


def complaint(letter: Letter, performative: Performative, reason: str) -> Envelope | None:
    """The answer to a letter that cannot be taken; none if it is a complaint, lest two loop."""
    found = _salvage(letter) if is_acl_string(letter) else letter.metadata
    given = {key: value[:PARAMETER_CHARACTERS] for key, value in found.items()}.get
    if given("performative", "").lower() in ("not-understood", "failure"):
        return None
    try:
        language = canonical_language(given("language", ""))
    except NotUnderstood:
        language = JSON_LD
    return Envelope(
        performative,
        letter.receiver,
        letter.sender,
        Reason(reason[:_REASON_CHARACTERS]),
        given("protocol", REQUEST),
        given("conversation-id", ""),
        in_reply_to=given("reply-with", ""),
        language=language,
    )


def _salvage(letter: Letter) -> dict[str, str]:
    """What an answer needs of an ACL string that may not parse."""
    ends = f"{letter.body[:_ACL_END_CHARACTERS]} {letter.body[-_ACL_END_CHARACTERS:]}"
    opening = _ACL_OPENING.match(letter.body)
    references = {key.lower(): value for key, value in _ACL_REFERENCE.findall(ends)}
    return {"performative": opening[1] if opening else "", **references}


def _check(performative: str, ontology: str, *parameters: str) -> None:
    if any(len(value) > PARAMETER_CHARACTERS for value in parameters):
        raise NotUnderstood(f"a parameter is longer than {PARAMETER_CHARACTERS} characters")
    if not performative:
        raise NotUnderstood("there is no performative in SPADE metadata, and no FIPA ACL string")
    if performative not in _PERFORMATIVES:
        known = ", ".join(_PERFORMATIVES)
        raise NotUnderstood(f"the performative {performative!r} is none of {known}")
    if ontology != ONTOLOGY:
        raise NotUnderstood(f"the ontology {ontology!r} is not {ONTOLOGY}")


def _write_time(seconds: float | None) -> str:
    if seconds is None or not math.isfinite(seconds):
        return ""
    moment = datetime.fromtimestamp(seconds, UTC)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def _read_time(text: str) -> float | None:
    """Seconds since 1970, from ISO 8601 or FIPA's form. A time without a zone is UTC.

    >>> _read_time("1970-01-01T00:01:00.250Z"), _read_time("19700101T000100250Z")
    (60.25, 60.25)
    """
    if not text:
        return None
    if ":" not in text:
        return read_time(text)
    try:
        moment = datetime.fromisoformat(text)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        raise NotUnderstood(f"reply-by {text!r} is not like 2025-06-21T10:00:00.000Z") from None
