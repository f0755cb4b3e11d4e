"""How much an agent may send. docs/servers.md states the same figures."""

from typing import NamedTuple

from ..addresses import HOST_PREFIX, STAFF

STANZA_BYTES = 256 * 1024  # what Prosody and ejabberd take
PARAMETER_CHARACTERS = 256
COMPLAINTS_A_MINUTE = 100


class Allowance(NamedTuple):
    """What one sender may have waiting at one receiver."""

    message_characters: int
    waiting_characters: int
    waiting_messages: int


PLAYER = Allowance(8_000_000, 8_000_000, 100)
TRUSTED = Allowance(500_000_000, 1_000_000_000, 100_000)


def runs_the_market(address: str) -> bool:
    """Whether this is Main, an operator, the directory or a host, whose messages may be huge."""
    return address in STAFF or address.startswith(HOST_PREFIX)
