"""The words, strings, lists and times of FIPA's string form of ACL (SC00070)."""

import re
import time
from datetime import UTC, datetime, timedelta

from .acl import NotUnderstood
from .guards import MAX_NESTING
from .rdf import xml_safe

Expression = str | list["Expression"]

# The only escape is \", so a string ends at the first quote that follows no backslash.
_TOKEN = re.compile(
    rb"""[\x00-\x20]*+(?:
        (?P<open>\() | (?P<close>\))
      | "(?P<quoted>(?:[^"\\]++|\\"|\\)*+)"
      | \#(?P<length>[0-9]{1,10})"
      | (?P<word>[^\x00-\x20()"\#][^\x00-\x20()]*+)
    )""",
    re.VERBOSE,
)
_WORD = re.compile(r"[A-Za-z][!#-'*-~]*")
_TIME = re.compile(
    r"([+-]?)(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)(\d{3})Z?", re.IGNORECASE | re.ASCII
)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def read_list(text: str) -> list[Expression]:
    """The one list in brackets that the text consists of.

    >>> read_list('(inform :content #3"a b :receiver (set))')
    ['inform', ':content', 'a b', ':receiver', ['set']]
    """
    try:
        return _read_list(text.encode())
    except UnicodeError:
        raise NotUnderstood("the ACL message, or a byte-length string in it, is no UTF-8") from None


def write_token(value: str) -> str:
    """A word if JADE would read it as one, else a string."""
    value = xml_safe(value)
    if _WORD.fullmatch(value):
        return value
    if value.endswith("\\"):  # which would escape the closing quote
        return f'#{len(value.encode())}"{value}'
    return '"' + value.replace('"', '\\"') + '"'


def write_time(seconds: float) -> str:
    """Seconds since 1970 as a DateTime token in UTC.

    >>> write_time(1750500000.25)
    '20250621T100000250Z'
    """
    moment = _EPOCH + timedelta(milliseconds=round(seconds * 1000))
    return f"{moment.year:04}{moment:%m%dT%H%M%S}{moment.microsecond // 1000:03}Z"


def read_time(token: str) -> float:
    """A DateTime token, taken as UTC, in seconds since 1970. With a sign it counts from now."""
    fault = NotUnderstood(f"{token[:40]!r} is not a time such as 20250621T100000000Z")
    match = _TIME.fullmatch(token)
    if not match:
        raise fault
    year, month, day, hour, minute, second, milli = map(int, match.groups()[1:])
    clock = timedelta(hours=hour, minutes=minute, seconds=second, milliseconds=milli)
    if match[1]:
        span = (timedelta(days=365 * year + 30 * month + day) + clock).total_seconds()
        return time.time() + (span if match[1] == "+" else -span)
    try:
        return datetime(year, month, day, hour, minute, second, milli * 1000, UTC).timestamp()
    except ValueError:
        raise fault from None


def _read_list(data: bytes) -> list[Expression]:
    open_lists: list[list[Expression]] = []
    position = 0
    while token := _TOKEN.match(data, position):
        position = token.end()
        if token["open"]:
            open_lists.append([])
            if len(open_lists) > MAX_NESTING:
                raise NotUnderstood(f"the ACL message is nested more than {MAX_NESTING} deep")
        elif not open_lists:
            raise NotUnderstood("an ACL message begins with a bracket and its performative")
        elif token["close"]:
            closed = open_lists.pop()
            if not open_lists:
                if data[position:].strip():
                    raise NotUnderstood(f"text follows the ACL message, at byte {position}")
                return closed
            open_lists[-1].append(closed)
        elif token["length"]:
            position += int(token["length"])
            open_lists[-1].append(data[token.end() : position].decode())
        elif token["word"]:
            open_lists[-1].append(token["word"].decode())
        else:
            open_lists[-1].append(token["quoted"].decode().replace('\\"', '"'))
    raise NotUnderstood(f"the ACL message breaks off at byte {min(position, len(data))}")
