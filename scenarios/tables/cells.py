"""From one cell to the value of its column's kind."""

import re
import sys
import unicodedata
from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Context, Decimal
from math import inf

from ...markets.registry import suggest
from ...ontology.concept import MAX_AMOUNT_CENTS, MAX_NAME_LENGTH, MAX_POWER_KW, MAX_PRICE_CENTS
from .columns import Column
from .words import gist, quoted

# Wide enough for the longest number that is read, whatever the caller's own context.
_EXACT = Context(prec=200, rounding=ROUND_HALF_UP)
_FLOAT_NOISE = Decimal("1e-6")
_RELATIVE_FLOAT_NOISE = Decimal("1e-15")
_DECIMALS = {"integer": 0, "price": 2, "money": 2, "power": 3}
_LARGEST = {
    "integer": 10**18,
    "number": sys.float_info.max,
    "price": MAX_PRICE_CENTS // 100,
    "money": MAX_AMOUNT_CENTS // 100,
    "power": MAX_POWER_KW // 1000,
}
_YES = ("yes", "y", "true", "t", "1", "x", "si", "sim", "s", "ja", "j")
_NO = ("no", "n", "false", "f", "0", "nao", "nein")
_SPREADSHEET_TRUE = ("verdadero", "verdadeiro", "wahr")
_SPREADSHEET_FALSE = ("falso", "falsch")
_FLAGS = dict.fromkeys(_YES + _SPREADSHEET_TRUE, True)
_FLAGS |= dict.fromkeys(_NO + _SPREADSHEET_FALSE, False)
# Control characters, what XML cannot carry, and what reverses the text around it.
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_PROTECTED = re.compile(r"'+[=+\-@]")


def unprotected(text: str) -> str:
    """CSV text without the apostrophe that keeps a spreadsheet from running it.

    >>> unprotected("'=A1"), unprotected("''=A1"), unprotected("'t Hooft")
    ('=A1', "'=A1", "'t Hooft")
    """
    return text[1:] if _PROTECTED.match(text) else text


def as_text(text: str) -> str:
    """The text as typed, with each accented letter in one piece."""
    if found := _UNPRINTABLE.search(text):
        raise ValueError(f"{quoted(text)} holds the control character {found[0]!r}; remove it")
    return unicodedata.normalize("NFC", text)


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
    advice = suggest(text[:MAX_NAME_LENGTH].casefold(), list(dict.fromkeys(values.values())))
    raise ValueError(f"{quoted(text)} is not allowed here; {advice}")


def as_flag(text: str) -> bool:
    """Yes or no."""
    if text.startswith("-") or gist(text) not in _FLAGS:
        raise ValueError(f"{quoted(text)} is neither yes nor no")
    return _FLAGS[gist(text)]


def as_quantity(number: Decimal, column: Column) -> tuple[int | float, bool]:
    """The number in the column's exact unit, and whether it had to be rounded.

    >>> as_quantity(Decimal("2.675"), Column("price", "price"))
    (268, True)
    """
    if column.kind == "number":
        _check_bounds(float(number), column)
        return float(number), False
    scaled = number.scaleb(_DECIMALS[column.kind], _EXACT)
    whole = scaled.to_integral_value(context=_EXACT)
    error = _EXACT.subtract(scaled, whole).copy_abs()
    # What a spreadsheet's binary arithmetic leaves behind is not the user's precision.
    rounded = error > _FLOAT_NOISE and error > scaled.copy_abs() * _RELATIVE_FLOAT_NOISE
    _check_bounds(float(number if rounded else whole.scaleb(-_DECIMALS[column.kind])), column)
    if rounded and column.kind == "integer":
        raise ValueError(f"{number} is not a whole number")
    return int(whole), rounded


def _check_bounds(number: float, column: Column) -> None:
    least = 0 if column.kind == "power" else -inf
    least = max(least if column.minimum is None else column.minimum, -_LARGEST[column.kind])
    most = min(inf if column.maximum is None else column.maximum, _LARGEST[column.kind])
    if number < 0 == least:
        raise ValueError(f"{number:.15g} is negative; it must be at least 0")
    if number < least:
        raise ValueError(f"{number:.15g} is too low; it must be at least {least:.15g}")
    if number > most:
        raise ValueError(f"{number:.15g} is too high; it must be at most {most:.15g}")
