"""The record of every finished gate, from which a run that was cut short carries on."""

from collections.abc import Iterator
from pathlib import Path

import msgspec

from ..ontology.operations import Outcome


class Entry(msgspec.Struct, frozen=True):
    """An outcome, with the saved state of each player that learnt something by it."""

    outcome: Outcome
    states: dict[str, str] = {}


class Journal:
    """One entry a line. A last line that a crash cut short is dropped."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def append(self, entry: Entry) -> None:
        with self._path.open("ab") as file:
            file.write(msgspec.json.encode(entry) + b"\n")

    def replay(self) -> Iterator[Entry]:
        """The whole entries so far. The file is left ready for the next one."""
        if not self._path.exists():
            return
        decoder, whole = msgspec.json.Decoder(Entry), 0
        with self._path.open("r+b") as file:
            for line in file:
                if not line.endswith(b"\n"):
                    break
                try:
                    entry = decoder.decode(line)
                except msgspec.DecodeError:
                    break
                whole += len(line)
                yield entry
            file.truncate(whole)
