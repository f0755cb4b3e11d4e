"""From the bytes of a user's file to its text."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from ..faults import Fault, InputError, warn
from .columns import UNSTATED, Spelling
from .words import quoted

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# What other encodings look like when they are taken for Windows-1252.
_GARBLED = re.compile(
    "[\ufffd]"  # a byte that it does not have
    "|[ÂÃ][\xa0-\xbf]|â[€‚]"  # UTF-8
    "|[¡-ÿ]{4}"  # another alphabet
    "|[A-Za-z][¡¢£¤¥‚ƒ„†‡ˆ‰‹¨¯¸][a-z]|[a-z][ŠŽŸ]"  # the accents of DOS and of old Macs
)


def decode(content: bytes, path: Path, spelling: Spelling | None) -> str:
    """The file's text, with every line ended by a line feed.

    A stated encoding is for files that are not Unicode, so the tables of a scenario may differ.
    """
    stated = (spelling or UNSTATED).encoding
    remedy = "save it as UTF-8"
    if spelling:
        remedy += f", or name its encoding, as with {spelling.how_to_state('encoding', 'cp850')}"
    text = _as_unicode(content, path)
    if text is None:
        text = _as(stated, content, path) if stated else _as_windows_1252(content, path, remedy)
    if "\0" in text:
        raise InputError(Fault("this is not a text file; save it as UTF-8 text", path))
    # DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    return text if text.endswith("\n") else text + "\n"


def _as_unicode(content: bytes, path: Path) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return _as(encoding, content, path)
    # Without a mark, UTF-16 shows by the zero in every Latin letter.
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return _as("utf-16-be" if even > odd else "utf-16-le", content, path)
    with suppress(UnicodeDecodeError):
        return content.decode("utf-8")
    return None


def _as(encoding: str, content: bytes, path: Path) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        message = f"the text is not {encoding}; save it as UTF-8"
        raise InputError(Fault(message, path, line)) from None
    except (LookupError, ValueError):
        message = f"there is no encoding {quoted(encoding)}; try windows-1252, cp850 or mac-roman"
        raise InputError(Fault(message, path)) from None


def _as_windows_1252(content: bytes, path: Path, remedy: str) -> str:
    text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        return text
    if garbled := _GARBLED.search(text):
        line, word = _place(garbled)
        message = f"{word} is neither UTF-8 nor Windows-1252 text; {remedy}"
        raise InputError(Fault(message, path, line))
    # No code page can be told from the others for certain, so the user is shown a sample.
    if accent := re.search(r"[^\0-\x7f]", text):
        line, word = _place(accent)
        message = f"read as Windows-1252, which gives {word}; if that is wrong, {remedy}"
        warn(Fault(message, path, line))
    return text


def _place(found: re.Match[str]) -> tuple[int, str]:
    """The line of a match, and the word around it."""
    text, at = found.string, found.start()
    before = re.split(r"[\s,;]", text[max(at - 20, 0) : at])[-1]
    after = re.split(r"[\s,;]", text[found.end() : found.end() + 20])[0]
    return text.count("\n", 0, at) + 1, quoted(before + found[0] + after)
