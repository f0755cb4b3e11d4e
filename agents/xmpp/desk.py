"""An agent's paperwork: read a letter, call the role, write its answers. It opens no socket."""

import time
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from msgspec.structs import replace

from ...ontology.acl import Envelope, NotUnderstood
from ..role import Role
from .inbox import Arrival
from .letters import Letter
from .limits import COMPLAINTS_A_MINUTE
from .pieces import TooLarge, stanzas_of
from .wire import complaint, is_acl_string, read_letter, write_letter


class Sent(NamedTuple):
    """A message, and the stanzas that carry it."""

    message: Envelope
    stanzas: list[bytes]


class Unreadable(NamedTuple):
    """A letter that reached no role, and why."""

    letter: Letter
    reason: str


Event = Envelope | Sent | Unreadable
"""What happens at a desk. A bare envelope is a message from an agent of another process."""


@dataclass
class Peers:
    """What the agents of one process know of all others, such as how each of them last wrote."""

    domain: str
    trusted: Callable[[str], bool]
    hosted: Container[str]
    languages: dict[str, str] = field(default_factory=dict)
    acl_strings: dict[str, bool] = field(default_factory=dict)

    def note(self, letter: Letter, message: Envelope) -> None:
        """Remember how an agent of another process writes."""
        self.acl_strings[letter.sender] = is_acl_string(letter)
        # Main reads every language. One knowledge base in Turtle must not slow the whole run.
        if not self.trusted(letter.sender):
            self.languages[letter.sender] = message.language

    def write(self, message: Envelope, *, acl_string: bool | None = None) -> Sent:
        """The message as its receiver likes it."""
        if (language := self.languages.get(message.receiver, message.language)) != message.language:
            message = replace(message, language=language)
        if acl_string is None:
            acl_string = self.acl_strings.get(message.receiver, False)
        letter = write_letter(message, self.domain, acl_string=acl_string)
        return Sent(message, stanzas_of(letter, self.domain))


class Desk:
    """Calls one role. The methods are lazy: the work is done by whoever iterates over them."""

    def __init__(self, role: Role, peers: Peers) -> None:
        self._role, self._peers = role, peers
        self._complaints: dict[str, int] = {}
        self._counted_since = 0.0

    def start(self) -> Iterator[Event]:
        """Start the role."""
        yield from map(self._peers.write, self._role.start(time.time()))

    def handle(self, arrivals: Iterable[Arrival], complete_until: float | None) -> Iterator[Event]:
        """Give the role what can be read; wake it if that was all from before its deadline."""
        for arrival in arrivals:
            yield from self._receive(*arrival)
        deadline = self._role.deadline
        if complete_until is not None and deadline is not None and deadline <= complete_until:
            yield from map(self._peers.write, self._role.wake(max(time.time(), deadline)))

    def _receive(self, letter: Letter, fault: Exception | None) -> Iterator[Event]:
        if fault:
            yield from self._turn_away(letter, fault)
            return
        try:
            message = read_letter(letter)
        except NotUnderstood as error:
            yield from self._turn_away(letter, error)
            return
        if letter.sender not in self._peers.hosted:
            self._peers.note(letter, message)
            yield message
        yield from map(self._peers.write, self._role.receive(message, time.time()))

    def _turn_away(self, letter: Letter, fault: Exception) -> Iterator[Event]:
        # The count ends the exchange with a peer that answers every complaint with more nonsense.
        if (now := time.monotonic()) - self._counted_since > 60:
            self._complaints, self._counted_since = {}, now
        self._complaints[letter.sender] = self._complaints.get(letter.sender, 0) + 1
        if self._complaints[letter.sender] > COMPLAINTS_A_MINUTE:
            return
        yield Unreadable(letter, str(fault))
        performative = "refuse" if isinstance(fault, TooLarge) else "not-understood"
        if answer := complaint(letter, performative, str(fault)):
            # A later piece of an ACL string shows no sign of being one.
            form = is_acl_string(letter) or (False if "performative" in letter.metadata else None)
            yield self._peers.write(answer, acl_string=form)
