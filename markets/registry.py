"""Things that a scenario picks by name, and the plug-ins that add to them."""

from collections.abc import Callable, Iterator
from difflib import get_close_matches
from functools import cache
from importlib.metadata import entry_points
from typing import Generic, TypeVar

T = TypeVar("T")
Entry = TypeVar("Entry")

PLUGIN_GROUP = "lonja.plugins"


class UnknownName(LookupError):
    """No entry has the name that was asked for."""


class Registry(Generic[T]):
    """Entries of one kind, by name. Iterating gives the names."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self._entries: dict[str, T] = {}

    def register(self, name: str) -> Callable[[Entry], Entry]:
        """A decorator that adds a function or class under `name`."""

        def add(entry: Entry) -> Entry:
            self._entries[name] = entry  # pyright: ignore[reportArgumentType]
            return entry

        return add

    def __iter__(self) -> Iterator[str]:
        _import_installed_plugins()
        return iter(self._entries)

    def __getitem__(self, name: str) -> T:
        _import_installed_plugins()
        if name not in self._entries:
            raise UnknownName(f"there is no {self.kind} {name!r}; {suggest(name, list(self))}")
        return self._entries[name]


def suggest(word: str, choices: list[str]) -> str:
    """What to tell someone who wrote `word` instead of one of the choices.

    >>> suggest("symetric", ["symmetric", "nodal"])
    "did you mean 'symmetric'?"
    """
    if close := get_close_matches(word, choices, n=1):
        return f"did you mean {close[0]!r}?"
    if not choices:
        return "there is none to choose from"
    return "choose from " + ", ".join(choices[:20]) + (" and others" if len(choices) > 20 else "")


_installed = cache(lambda: list(entry_points(group=PLUGIN_GROUP)))


def _import_installed_plugins() -> None:
    # Popping first lets a plug-in look names up while it is being imported.
    waiting = _installed()
    while waiting:
        waiting.pop().load()
