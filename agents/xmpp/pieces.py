"""Bodies too large for one stanza: cut into pieces, and joined again.

Each piece repeats the message's metadata and adds `piece` (as in `2/5`) and `sha-256`, the digest
of the whole body. Pieces are matched by that digest, so a resend can only complete its own kind.
"""

import hashlib
import re
from dataclasses import dataclass, field

from ...ontology.acl import NotUnderstood
from .letters import Letter, write_stanza
from .limits import STANZA_BYTES, Allowance
from .stream import spell_out

# Escaping makes a character five bytes at most, which leaves room for the metadata.
PIECE_CHARACTERS = 48_000
EXPIRY_S = 120
_WHOLE_BYTES = STANZA_BYTES - 8 * 1024  # servers add to a stanza before they measure it
_MOST_UNFINISHED = 8
_MOST_PIECES = 20_000
_NUMBERING = re.compile(r"([0-9]{1,5})/([0-9]{1,5})")


class TooLarge(Exception):
    """A peer has sent more than it may. The text is meant for that peer."""


def stanzas_of(letter: Letter, domain: str) -> list[bytes]:
    """The letter as one stanza if it fits, or else as many."""
    if len(letter.body) <= _WHOLE_BYTES:
        whole = write_stanza(letter, domain)
        if len(whole) <= _WHOLE_BYTES:
            return [whole]
    body = spell_out(letter.body)
    shared = letter.metadata | {"sha-256": _digest(body)}
    starts = range(0, len(body), PIECE_CHARACTERS)
    pieces = (
        letter._replace(
            metadata=shared | {"piece": f"{number}/{len(starts)}"},
            body=body[start : start + PIECE_CHARACTERS],
        )
        for number, start in enumerate(starts, 1)
    )
    return [write_stanza(piece, domain) for piece in pieces]


@dataclass
class _Unfinished:
    texts: dict[int, str] = field(default_factory=dict)
    characters: int = 0
    refused: bool = False
    touched: float = 0.0


class Joiner:
    """The pieces that one sender has sent to one receiver so far."""

    def __init__(self, allowance: Allowance) -> None:
        self._allowance = allowance
        self._unfinished: dict[tuple[str, int], _Unfinished] = {}

    def add(self, piece: Letter, now: float) -> Letter | None:
        """The whole letter, if this piece completes it. Raises TooLarge or NotUnderstood."""
        number, count = _numbering(piece)
        key = (piece.metadata["sha-256"].lower(), count)
        message = self._unfinished.pop(key, None) or _Unfinished()
        text = "" if message.refused else piece.body
        message.characters += len(text) - len(message.texts.get(number, ""))
        message.texts[number], message.touched = text, now
        if len(message.texts) < count:
            self._unfinished[key] = message
        if message.characters > (most := self._allowance.message_characters):
            # Its other pieces are counted off and dropped, so that it is refused once.
            message.texts = dict.fromkeys(message.texts, "")
            message.characters, message.refused = 0, True
            raise TooLarge(f"the content is longer than {most:,} characters")
        self._trim()
        if len(message.texts) < count or message.refused:
            return None
        body = "".join(text for _, text in sorted(message.texts.items()))
        if _digest(body) != key[0]:
            raise NotUnderstood("the joined pieces do not have the digest that sha-256 gives")
        return piece._replace(body=body)

    def expire(self, now: float) -> bool:
        """Forget the messages that have had no piece for long. Returns whether any are left."""
        self._unfinished = {
            key: each for key, each in self._unfinished.items() if now - each.touched < EXPIRY_S
        }
        return bool(self._unfinished)

    def _trim(self) -> None:
        held = self._unfinished
        while (
            len(held) > _MOST_UNFINISHED
            or sum(each.characters for each in held.values()) > self._allowance.waiting_characters
        ):
            del held[next(iter(held))]


def _numbering(piece: Letter) -> tuple[int, int]:
    found = _NUMBERING.fullmatch(piece.metadata["piece"])
    if not found or not 1 <= int(found[1]) <= int(found[2]) <= _MOST_PIECES:
        raise NotUnderstood(f"piece must be like 2/5, with at most {_MOST_PIECES:,} pieces")
    if "sha-256" not in piece.metadata:
        raise NotUnderstood("a piece needs sha-256, the digest of the whole body")
    return int(found[1]), int(found[2])


def _digest(body: str) -> str:
    return hashlib.sha256(body.encode()).hexdigest()
