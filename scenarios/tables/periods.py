"""Periods that are written as OMIE labels them."""

import re

_LABEL = re.compile(r"(?:h|hour|hora|stunde) ?(\d{1,2})(?: ?q([1-4]))?", re.ASCII | re.IGNORECASE)


def period_number(text: str, period_minutes: int | None) -> str:
    """The number of the period that a label names, if periods are that long, or else the text.

    >>> period_number("H02", 60), period_number("H2Q1", 15), period_number("H2", 15)
    ('2', '5', 'H2')
    """
    label = _LABEL.fullmatch(text)
    if not label or period_minutes != (15 if label[2] else 60):
        return text
    hour = int(label[1])
    return str((hour - 1) * 4 + int(label[2]) if label[2] else hour)
