"""Cells that hold words: names, keywords, and yes or no."""

import re
import unicodedata
from collections.abc import Mapping

from ...ontology.concept import MAX_NAME_LENGTH
from .words import gist, quoted

_YES = ("yes", "y", "true", "t", "1", "x", "si", "sim", "s", "ja", "j")
_NO = ("no", "n", "false", "f", "0", "nao", "nein")
_SPREADSHEET_TRUE = ("verdadero", "verdadeiro", "wahr")
_SPREADSHEET_FALSE = ("falso", "falsch")
_FLAGS: dict[str, bool] = dict.fromkeys(_YES + _SPREADSHEET_TRUE, True)
_FLAGS |= dict.fromkeys(_NO + _SPREADSHEET_FALSE, False)
# Control characters, what XML cannot carry, and what reverses the text around it.
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_FORMULA = re.compile(r"'*[=+\-@]")


def protected(text: str) -> str:
    """CSV text that no spreadsheet runs as a formula.

    >>> protected("=1+1"), protected("Wind")
    ("'=1+1", 'Wind')
    """
    return "'" + text if _FORMULA.match(text) else text


def unprotected(text: str) -> str:
    """CSV text without the apostrophe that keeps a spreadsheet from running it.

    >>> unprotected("'=A1"), unprotected("''=A1"), unprotected("'t Hooft")
    ('=A1', "'=A1", "'t Hooft")
    """
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def as_text(text: str) -> str:
    """The text as typed, with each accented letter in one piece and no-break spaces made plain."""
    if found := _UNPRINTABLE.search(text):
        raise ValueError(f"{quoted(text)} holds the control character {found[0]!r}; remove it")
    return unicodedata.normalize("NFC", text).replace("\u00a0", " ")


def as_name(text: str) -> str:
    """Text that is short enough to name something."""
    name = as_text(text)
    if len(name) > MAX_NAME_LENGTH:
        raise ValueError(f"{quoted(name)} is longer than {MAX_NAME_LENGTH} characters")
    return name


def as_keyword(text: str, choices: Mapping[str, str] | tuple[str, ...]) -> str:
    """The choice that the text spells."""
    values = choices if isinstance(choices, Mapping) else {choice: choice for choice in choices}
    if not values:
        return as_name(text).casefold()
    if text in values:
        return values[text]
    # A sign is part of the word: -1 is not 1.
    spelt = text.startswith("-"), gist(text)
    for spelling, value in values.items():
        if (spelling.startswith("-"), gist(spelling)) == spelt:
            return value
    from ...markets.registry import suggest  # brings numpy, which a good file does not need

    advice = suggest(text[:MAX_NAME_LENGTH].casefold(), list(dict.fromkeys(values.values())))
    raise ValueError(f"{quoted(text)} is not allowed here; {advice}")


def as_flag(text: str) -> bool:
    """Yes or no."""
    if text.startswith("-") or gist(text) not in _FLAGS:
        raise ValueError(f"{quoted(text)} is neither yes nor no")
    return _FLAGS[gist(text)]
