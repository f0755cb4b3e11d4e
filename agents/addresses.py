"""Agents' addresses, which are also the user names of their XMPP accounts."""

import hashlib
import re
import unicodedata

MAIN = "main"
MARKET_OPERATOR = "market-operator"
SYSTEM_OPERATOR = "system-operator"
DIRECTORY = "df"
HOST_PREFIX = "mib."

OPERATORS = (MARKET_OPERATOR, SYSTEM_OPERATOR)
STAFF = (MAIN, *OPERATORS, DIRECTORY)

_PLAIN = re.compile(r"[a-z0-9][a-z0-9_-]{0,63}")


def address_of(player: str) -> str:
    """A player's address: its name if XMPP would keep that as it is, else a form that it keeps.

    >>> address_of("wind-3"), address_of("Energía, S.A.")
    ('wind-3', 'energia-s-a.ba360bbb8f')
    """
    if _PLAIN.fullmatch(player) and player not in STAFF:
        return player
    letters = unicodedata.normalize("NFKD", player).encode("ascii", "ignore").decode().lower()
    stem = "-".join(re.findall(r"[a-z0-9]+", letters))[:40]
    if f"{stem}." in (".", HOST_PREFIX):
        stem = "player"
    return f"{stem}.{hashlib.sha256(player.encode()).hexdigest()[:10]}"
