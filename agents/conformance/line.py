"""The examiner's connections. It logs in as every other party, and sees letters as they came."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from functools import partial
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ...ontology.acl import Envelope, NotUnderstood
from ..addresses import STAFF
from ..role import RunFailed
from ..xmpp import Server
from ..xmpp.connection import Connection, Entrance
from ..xmpp.desk import Peers
from ..xmpp.inbox import Inbox
from ..xmpp.letters import Letter, read_stanza, write_stanza
from ..xmpp.limits import runs_the_market
from ..xmpp.wire import read_letter

STRANGER = "stranger"
SEATS = (*STAFF, STRANGER)
_SHOWN_CHARACTERS = 1500


class Heard(NamedTuple):
    """A letter from the candidate, with its message or else the reason that it has none."""

    letter: Letter
    message: Envelope | None
    fault: str
    time: float


class Line:
    """Writes to the candidate as a run does: in its own language and form, split if need be."""

    def __init__(self, server: Server, candidate: str) -> None:
        self._domain, self._candidate = server.domain, candidate
        self._peers = Peers(server.domain, runs_the_market, SEATS)
        self._inboxes = {seat: Inbox(runs_the_market) for seat in SEATS}
        self._heard: asyncio.Queue[Heard] = asyncio.Queue()
        entrance = Entrance(server)
        self._seats = {
            seat: Connection(entrance, seat, partial(self._arrive, seat)) for seat in SEATS
        }

    @asynccontextmanager
    async def opened(self) -> AsyncIterator[None]:
        """Be logged in."""
        try:
            for connection in self._seats.values():
                await connection.open(0)
            yield
        finally:
            for connection in self._seats.values():
                if connection.link:
                    connection.link.end("the examination is over")
            await asyncio.sleep(0)

    def stanzas(self, message: Envelope) -> list[bytes]:
        """The message as the candidate likes it."""
        return self._peers.write(message).stanzas

    def write(self, seat: str, stanzas: list[bytes]) -> None:
        """Send stanzas from one of the seats."""
        self._seats[seat].write(stanzas)

    async def next(self, seconds: float) -> Heard | None:
        """The candidate's next letter, if one comes in time."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                return await self._heard.get()
        for seat, connection in self._seats.items():
            if connection.link and connection.link.ended.done():
                raise RunFailed(f"{seat} has lost the server: {connection.link.ended.result()}")
        return None

    def shown(self, letter: Letter) -> str:
        """The letter as a stanza, with the start of a long body."""
        if len(letter.body) > _SHOWN_CHARACTERS:
            letter = letter._replace(body=letter.body[:_SHOWN_CHARACTERS] + "...")
        return write_stanza(letter, self._domain).decode()

    def _arrive(self, seat: str, stanza: Element) -> None:
        letter = read_stanza(stanza, seat, self._domain)
        if letter is None or letter.sender != self._candidate:
            return
        self._inboxes[seat].put(letter, time.monotonic())
        for whole, fault in self._inboxes[seat].take_all():
            self._heard.put_nowait(self._read(whole, fault))

    def _read(self, letter: Letter, fault: Exception | None) -> Heard:
        now = time.time()
        if fault:
            return Heard(letter, None, str(fault), now)
        try:
            message = read_letter(letter)
        except NotUnderstood as error:
            return Heard(letter, None, str(error), now)
        self._peers.note(letter, message)
        return Heard(letter, message, "", now)
