"""Comparing and quoting what users type."""

import re
import unicodedata
from collections.abc import Iterable

_LONGEST_QUOTED = 60
# Text pasted from web pages, and files joined end to end, bring the invisible ones.
_PADDING = " \t\r\n\u00a0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"


def trimmed(text: str) -> str:
    """The text without the spaces around it, visible or not."""
    return text.strip(_PADDING)


def unaccented(text: str) -> str:
    """The text in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def snake_case(text: str) -> str:
    """The words of a heading, joined by underscores.

    >>> snake_case(" Energía  Máxima (€/MWh)")
    'energia_maxima_eur_mwh'
    """
    return "_".join(re.findall(r"[^\W_]+", unaccented(text).replace("€", " eur ")))


def gist(text: str) -> str:
    """What two spellings of one heading or keyword have in common.

    >>> gist("Day ahead") == gist("day-ahead") == gist("DayAhead")
    True
    """
    return snake_case(text).replace("_", "") or trimmed(text)


def respelt(names: Iterable[str], like: Iterable[str] = ()) -> dict[str, str]:
    """Each name as `like` spells it, or else as it was first spelt, whatever its case and spaces.

    >>> respelt(["es", "La  Muela", "LA MUELA"], like=["ES"])
    {'ES': 'ES', 'es': 'ES', 'La  Muela': 'La  Muela', 'LA MUELA': 'La  Muela'}
    """
    known = dict.fromkeys(like)
    first: dict[str, str] = {}
    meant = {
        name: first.setdefault("".join(name.casefold().split()), name)
        for name in (*known, *dict.fromkeys(names))
    }
    return {name: name if name in known else meant[name] for name in meant}


def quoted(text: str) -> str:
    """The text as a message shows it: short, and with nothing that a terminal would obey."""
    return repr(text if len(text) <= _LONGEST_QUOTED else text[:_LONGEST_QUOTED] + "…")
