"""The record of every finished gate, from which a run that was cut short carries on."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import msgspec

from ..ontology.operations import Outcome


class Entry(msgspec.Struct, frozen=True):
    """An outcome, with the saved state of each player that learnt something by it."""

    outcome: Outcome
    states: dict[str, str] = {}


class Journal:
    """A line that says which run this is, then one entry a line.

    A last line that a crash cut short is dropped, and so is all that another run left.
    """

    def __init__(self, path: Path, identity: Mapping[str, object]) -> None:
        self._path = path
        self._heading = msgspec.json.encode(identity, order="sorted") + b"\n"

    def append(self, entry: Entry) -> None:
        with self._path.open("ab") as file:
            heading = b"" if file.tell() else self._heading
            file.write(heading + msgspec.json.encode(entry) + b"\n")

    def replay(self) -> Iterator[Entry]:
        """The whole entries so far. The file is left ready for the next one."""
        if not self._path.exists():
            return
        decoder = msgspec.json.Decoder(Entry)
        with self._path.open("r+b") as file:
            if file.readline() != self._heading:
                file.truncate(0)
                return
            whole = len(self._heading)
            for line in file:
                if not line.endswith(b"\n"):
                    break
                try:
                    entry = decoder.decode(line)
                except (msgspec.DecodeError, UnicodeError):
                    break
                whole += len(line)
                yield entry
            file.truncate(whole)
