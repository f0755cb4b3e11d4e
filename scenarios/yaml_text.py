"""The text of scenario.yaml, as plain data that remembers its lines.

YAML's own typing would turn NO into false, 007 into 7 and 1:30 into 90, so every value is kept
as it was typed, and the schema says what it means.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from .faults import Fault, InputError
from .tables.cells import as_text
from .tables.columns import Spelling
from .tables.decoding import decode
from .tables.files import read_bytes
from .tables.words import quoted, trimmed

MOST_BYTES = 1_000_000
MOST_VALUES = 100_000
MOST_DEPTH = 20

Location = tuple[str | int, ...]

_STATED_ENCODING = re.compile(rb"""^encoding *: *["']?([\w-]+)""", re.IGNORECASE | re.MULTILINE)
_EMPTY = ("", "~", "null")
_MERGE = "<<"


@dataclass(frozen=True)
class Document:
    """Dicts, lists and strings, with None for an empty value.

    `overridden` has the dotted path of each value that was given in place of the file's.
    """

    path: Path
    data: Any
    lines: dict[Location, int]
    overridden: dict[Location, str] = field(default_factory=dict)

    def line_of(self, location: Location) -> int | None:
        """The line of the value that these keys and indices lead to, or of its nearest parent."""
        known: Location = ()
        # Steps that the file lacks are passed over, such as pydantic's name for a union's member.
        for step in location:
            if (*known, step) in self.lines:
                known = (*known, step)
        return self.lines.get(known)


def read_yaml(path: Path | str) -> Document:
    """Read a YAML file. Keys are put in lower case, with underscores for hyphens and spaces."""
    path = Path(path)
    content = read_bytes(path, MOST_BYTES)
    stated = _STATED_ENCODING.search(content)
    encoding = stated[1].decode() if stated else None
    text = decode(content, path, Spelling(encoding=encoding, scenario=(path,)))
    text = _with_plain_spaces(text)
    builder = _Builder(path)
    try:
        root = yaml.compose(text, _Composer)
        data = builder.build(root, ()) if root else None
    except yaml.MarkedYAMLError as error:
        builder.faults.append(_syntax_fault(error, text, path))
        raise InputError(builder.faults) from None
    except yaml.reader.ReaderError as error:
        message = f"remove the control character {text[error.position]!r}"
        raise InputError(Fault(message, path, text.count("\n", 0, error.position) + 1)) from None
    except (ValueError, OverflowError):  # PyYAML leaves the range of \U and of %YAML unchecked
        raise InputError(Fault("an escape or directive is out of range", path)) from None
    if builder.faults:
        raise InputError(dict.fromkeys(builder.faults))
    return Document(path, data, builder.lines)


def as_key(text: str) -> str:
    """A key in lower case, with underscores for hyphens and spaces."""
    return re.sub(r"[-\s]+", "_", trimmed(text).lower())


def _with_plain_spaces(text: str) -> str:
    """Mend the spaces that pasting brings and PyYAML refuses or takes for part of a key."""
    text = re.sub(r"(?m)^[ \xa0]+", lambda indent: " " * len(indent[0]), text)
    text = re.sub(r"(?m)^([\w -]++:| *+-) *+[\t\xa0][ \t\xa0]*", r"\1 ", text)
    return re.sub(r"(?m)(?<![ \t])[ \t]++(?=#|$)", lambda gap: " " * len(gap[0]), text)


class _Composer(yaml.BaseLoader):
    """Parses without typing, and refuses tags and deep nesting as it meets them."""

    depth = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        event = self.peek_event()
        if tag := getattr(event, "tag", None):
            problem = f"the tag {quoted(tag)} is not allowed; put text that starts with ! in quotes"
            raise _refusal(problem, event)
        if self.depth > MOST_DEPTH:
            raise _too_deep(event)
        self.depth += 1
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node


class _Refusal(yaml.MarkedYAMLError):
    """Good YAML that is not accepted."""


def _refusal(problem: str, place: Any) -> _Refusal:
    return _Refusal(problem=problem, problem_mark=place.start_mark)


def _too_deep(place: Any) -> _Refusal:
    return _refusal(f"values are nested deeper than the limit of {MOST_DEPTH} levels", place)


class _Builder:
    """Turns nodes into data, with a copy for each alias."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.lines: dict[Location, int] = {}
        self.faults: list[Fault] = []
        self.count = 0

    def build(self, node: yaml.Node, location: Location, depth: int = 0) -> Any:
        self.count += 1
        if self.count > MOST_VALUES:
            problem = f"with aliases spelt out, the file passes the limit of {MOST_VALUES:,} values"
            raise _refusal(problem, node)
        if depth > MOST_DEPTH:
            raise _too_deep(node)
        if location:
            self.lines.setdefault(location, node.start_mark.line + 1)
        if isinstance(node, yaml.ScalarNode):
            text = self._text(node)
            return None if text in _EMPTY and not node.style else text
        if isinstance(node, yaml.SequenceNode):
            items = enumerate(node.value)
            return [self.build(item, (*location, index), depth + 1) for index, item in items]
        return self._mapping(node, location, depth + 1)

    def _text(self, node: yaml.ScalarNode) -> str:
        text = node.value if node.style else trimmed(node.value)
        try:
            # An escape between double quotes can spell any character.
            return re.sub(r"[^\t\n]+", lambda part: as_text(part[0]), text)
        except ValueError as error:
            self.faults.append(Fault(str(error), self.path, node.start_mark.line + 1))
            return text

    def _mapping(self, node: yaml.Node, location: Location, depth: int) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        first_lines: dict[str, int] = {}
        inherited: dict[str, Any] = {}
        for key_node, value in node.value:
            if not isinstance(key_node, yaml.ScalarNode):
                raise _refusal("a key must be a word, not a list or a mapping", key_node)
            key = as_key(self._text(key_node))
            # YAML takes {cost: 55,03} and {days:7} for keys with no value, which would be dropped.
            if value.value == "" and re.search(r"^\d|:", key):
                advice = "put a space after each colon, and quotes around a decimal comma"
                raise _refusal(
                    f"{quoted(key)} is taken for a key with no value; {advice}", key_node
                )
            line = key_node.start_mark.line + 1
            if key in first_lines:
                message = f"{quoted(key)} is also on line {first_lines[key]}; keep only one"
                self.faults.append(Fault(message, self.path, line))
                continue
            first_lines[key] = line
            if key == _MERGE:
                inherited = self._merged(value, location, depth)
            else:
                self.lines[*location, key] = line
                mapping[key] = self.build(value, (*location, key), depth)
        return inherited | mapping

    def _merged(self, node: yaml.Node, location: Location, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        for parent in node.value if isinstance(node, yaml.SequenceNode) else [node]:
            if not isinstance(parent, yaml.MappingNode):
                raise _refusal(f"{_MERGE} must be followed by a mapping or its alias", parent)
            merged = self.build(parent, (*location, _MERGE), depth) | merged
        return merged


def _syntax_fault(error: yaml.MarkedYAMLError, text: str, path: Path) -> Fault:
    problem, context = error.problem or "", error.context or ""
    # What was left open is mended where it starts, not where the parser gave up.
    left_open = any(part in context for part in ("quoted scalar", "simple key", "flow"))
    mark = error.context_mark if left_open and error.context_mark else error.problem_mark
    line = min(mark.line + 1, text.count("\n")) if mark else None
    if isinstance(error, _Refusal):
        return Fault(problem, path, line)
    if "'\\t'" in problem:
        advice = "YAML does not allow a tab here; use spaces"
    elif "escape" in problem:
        advice = "a backslash is special between double quotes; use single quotes"
    elif "single document" in context:
        advice = "the file holds a second document; remove the ---"
    elif "simple key" in context:
        advice = "write `key: value`, with a space after the colon"
    elif left_open:
        advice = f"close the quote or bracket that opens here ({problem})"
    else:
        advice = f"{problem}; check the indentation, and put text that holds : @ * or & in quotes"
    return Fault(advice, path, line)
