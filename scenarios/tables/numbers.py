"""Numbers as people write them, with either decimal mark."""

import re
from decimal import Decimal

from .columns import UNSTATED, Spelling
from .words import quoted, trimmed

_LONGEST = 80
_PLAIN_SIGNS = str.maketrans("−–\u00a0\u202f\u2009’", "--   '")
_EUROS = r"(?:€|euros?|eur)"
_UNITS = {
    "price": re.compile(rf" ?{_EUROS}(?: ?/ ?MWh?)? ?", re.IGNORECASE),
    "money": re.compile(rf" ?{_EUROS} ?", re.IGNORECASE),
    "power": re.compile(r" ?MW$", re.IGNORECASE),
    "number": re.compile(rf" ?(?:{_EUROS}(?: ?/ ?MWh?)?|MWh?$) ?", re.IGNORECASE),
}


def _grammar(mark: str, thousands: str) -> re.Pattern[str]:
    plain = rf"(?:\d+{mark}?\d*|{mark}\d+)(?:[eE][-+]?\d{{1,3}})?"
    grouped = rf"[1-9]\d{{0,2}}([{thousands} '])\d{{3}}(?:\1\d{{3}})*(?:{mark}\d+)?"
    return re.compile(rf"[-+]?(?:{plain}|{grouped})", re.ASCII)


_WHOLE = re.compile(r"[-+]?\d+", re.ASCII)
_FRACTION = re.compile(r"-?(\d+)([.,])(\d*)", re.ASCII)
_GRAMMARS = {
    "point": (_grammar(r"\.", ","), str.maketrans("", "", ", '")),
    "comma": (_grammar(",", "."), str.maketrans(",", ".", ". '")),
}


def number_readings(text: str, kind: str = "number") -> dict[str, Decimal]:
    """What the text means under each decimal mark that makes a number of it.

    >>> number_readings("1.234")
    {'point': Decimal('1.234'), 'comma': Decimal('1234')}
    >>> number_readings("1.234,50 €", "money")
    {'comma': Decimal('1234.50')}
    """
    if len(text) > _LONGEST:
        return {}
    # Nearly every cell is digits with one mark or none, which is much quicker to read.
    if match := _FRACTION.fullmatch(text):
        whole, mark, fraction = match.groups()
        number = Decimal(text.replace(",", "."))
        if not fraction:  # `1.` may be an ordinal, so it says nothing of the decimal mark
            return {"point": number, "comma": number}
        if len(fraction) != 3 or len(whole) > 3 or whole[0] == "0":
            return {"point" if mark == "." else "comma": number}
        grouped = Decimal(text.replace(mark, ""))
        point, comma = (number, grouped) if mark == "." else (grouped, number)
        return {"point": point, "comma": comma}
    if _WHOLE.fullmatch(text):
        return dict.fromkeys(_GRAMMARS, Decimal(text))
    return _formatted_readings(text.translate(_PLAIN_SIGNS), kind)


def _formatted_readings(text: str, kind: str) -> dict[str, Decimal]:
    if kind in _UNITS and _has_unit_at_an_end(text, kind):
        text = _UNITS[kind].sub("", text, count=1)
    if kind == "number" and text.endswith("%"):
        text = text[:-1].rstrip() + "e-2"
    # Accountants' ways to write a negative number.
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    return {
        mark: Decimal(text.translate(to_plain))
        for mark, (grammar, to_plain) in _GRAMMARS.items()
        if grammar.fullmatch(text)
    }


def _has_unit_at_an_end(text: str, kind: str) -> bool:
    """Whether there is a unit, and not amid the digits: 12€50 is not 1250."""
    sides = _UNITS[kind].split(text, maxsplit=1)
    return not all(re.search(r"\d", side) for side in sides)


def ambiguous_number(text: str, spelling: Spelling) -> str:
    """What to tell someone whose number depends on the decimal mark."""
    readings = number_readings(re.sub(r"[^\d.,]", "", text))
    return (
        f"{quoted(text)} is {readings['point']} with a decimal point and {readings['comma']} with "
        f"a decimal comma; say which with {spelling.how_to_state('decimal', *_GRAMMARS)}"
    )


def parse_number(text: str, spelling: Spelling = UNSTATED, kind: str = "number") -> Decimal:
    """A number on its own, where a dot is the decimal mark unless the spelling says otherwise.

    Nobody types a third decimal that is 0, or one of money, so such a dot is in doubt.

    >>> parse_number("55,03"), parse_number("1.234"), parse_number("1.234", Spelling("comma"))
    (Decimal('55.03'), Decimal('1.234'), Decimal('1234'))
    """
    text = trimmed(text)
    readings = number_readings(text, kind)
    if not readings:
        raise ValueError(f"{quoted(text)} is not a number")
    if spelling.decimal in readings:
        return readings[spelling.decimal]
    doubtful = kind == "money" or re.search(r",|\.\d\d0", text)
    if doubtful and len(set(readings.values())) > 1:
        raise ValueError(ambiguous_number(text, spelling))
    return next(iter(readings.values()))
