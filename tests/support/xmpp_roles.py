"""Toy roles, and a bare client that writes whatever it is told to."""

import asyncio
from contextlib import asynccontextmanager

from lonja.agents.role import Role
from lonja.agents.xmpp.letters import Letter, read_stanza
from lonja.agents.xmpp.link import Link
from lonja.agents.xmpp.pieces import stanzas_of
from lonja.agents.xmpp.wire import write_letter
from lonja.ontology.acl import Envelope, Reason


def question(sender, receiver, text="hello", **parameters):
    return Envelope("request", sender, receiver, Reason(text), **{"reply_with": "q"} | parameters)


class Echo(Role):
    """Answers each request with its content."""

    def __init__(self, address):
        super().__init__(address)
        self.heard = []

    def receive(self, message, now):
        self.heard.append(message)
        asked = message.performative == "request"
        return [message.reply("inform", message.content)] if asked else []


class Caller(Role):
    """Asks every peer, round after round, and asks again those that keep it waiting."""

    def __init__(self, address, peers, *, rounds=1, text="hello", resend_s=None):
        super().__init__(address)
        self.peers, self.rounds, self.text, self.resend_s = peers, rounds, text, resend_s
        self.round, self.waiting, self.answers, self.due = 0, set(), [], None

    @property
    def deadline(self):
        return self.due

    def start(self, now):
        self.finished = self.round >= self.rounds
        self.round += 1
        self.waiting = set() if self.finished else set(self.peers)
        return self.wake(now)

    def wake(self, now):
        self.due = now + self.resend_s if self.resend_s and self.waiting else None
        return [
            question(self.address, peer, self.text, reply_with=str(self.round))
            for peer in sorted(self.waiting)
        ]

    def receive(self, message, now):
        if message.in_reply_to != str(self.round) or message.sender not in self.waiting:
            return []
        self.answers.append(message)
        self.waiting.remove(message.sender)
        return [] if self.waiting else self.start(now)


class Outsider:
    """A client with no role behind it."""

    def __init__(self, server, address):
        self.server, self.address, self.stanzas = server, address, asyncio.Queue()
        self.link = Link(server, address, server.tls_context(), self.stanzas.put_nowait)

    def send(self, message, *, acl_string=False):
        letter = write_letter(message, self.server.domain, acl_string=acl_string)
        self.post(letter.receiver, letter.metadata, letter.body)

    def post(self, receiver, metadata, body):
        letter = Letter(self.address, receiver, metadata, body)
        for stanza in stanzas_of(letter, self.server.domain):
            self.link.write(stanza)

    async def next_letter(self):
        stanza = await asyncio.wait_for(self.stanzas.get(), 30)
        return read_stanza(stanza, self.address, self.server.domain)


@asynccontextmanager
async def outsider(server, address):
    client = Outsider(server, address)
    await client.link.log_in()
    try:
        yield client
    finally:
        client.link.end("the test is over")


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.005)
