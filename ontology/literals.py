"""RDF literals as Python values."""

import math
import re
from datetime import date
from decimal import Decimal

from .acl import NotUnderstood
from .properties import XSD

MAX_NUMBER_LENGTH = 64

_WHOLE = re.compile(r"[+-]?[0-9]+")
_DECIMAL = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)")
_FLOATING = re.compile(_DECIMAL.pattern + r"([eE][+-]?[0-9]+)?")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_INTEGER_TYPES = frozenset(
    XSD + name
    for family in (
        ("integer", "long", "int", "short", "byte"),
        ("unsignedLong", "unsignedInt", "unsignedShort", "unsignedByte"),
        ("nonNegativeInteger", "positiveInteger", "nonPositiveInteger", "negativeInteger"),
    )
    for name in family
)

Scalar = str | bool | int | float | date


def scalar_of(lexical: str, datatype: str) -> Scalar:
    """A literal's value. A whole number is an int, whichever numeric type it was written in."""
    if datatype == XSD + "string":
        return lexical
    lexical = lexical.strip(" \t\r\n")
    if len(lexical) > MAX_NUMBER_LENGTH:
        raise NotUnderstood(f"a value of <{datatype}> has over {MAX_NUMBER_LENGTH} characters")
    if datatype in _INTEGER_TYPES and _WHOLE.fullmatch(lexical):
        return int(lexical)
    if datatype == XSD + "boolean" and lexical in _BOOLEANS:
        return _BOOLEANS[lexical]
    if datatype == XSD + "decimal" and _DECIMAL.fullmatch(lexical):
        exact = Decimal(lexical)
        return int(exact) if exact == int(exact) else float(exact)
    if datatype in (XSD + "double", XSD + "float") and _FLOATING.fullmatch(lexical):
        number = float(lexical)
        if not math.isfinite(number):
            raise NotUnderstood(f"the number {lexical} is out of range")
        # Beyond 2**53 a double no longer says which whole number was meant.
        return int(number) if number.is_integer() and abs(number) < 2**53 else number
    if datatype == XSD + "date" and _DATE.fullmatch(lexical):
        try:
            return date.fromisoformat(lexical)
        except ValueError:
            raise NotUnderstood(f"there is no day {lexical}") from None
    raise NotUnderstood(f"the literal {lexical!r} of <{datatype}> is no value of the ontology")
