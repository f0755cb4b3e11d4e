"""The peer for scale.py: stock SPADE agents that exchange stanzas and do nothing else."""

import asyncio
import json
import os
import sys
import time
from pathlib import Path

from spade.agent import Agent
from spade.behaviour import CyclicBehaviour, OneShotBehaviour
from spade.message import Message

ROUNDS = 3


class ThroughTheServer:
    """SPADE's own container would hand messages over in memory."""

    async def send(self, message: Message, behaviour: CyclicBehaviour) -> None:
        await behaviour._xmpp_send(message)


class Answer(CyclicBehaviour):
    async def run(self) -> None:
        if call := await self.receive(3600):
            await self.send(Message(str(call.sender), body=ANSWER, metadata=CASE["metadata"]))


class Call(OneShotBehaviour):
    async def run(self) -> None:
        seconds = []
        for _ in range(ROUNDS):
            began = time.perf_counter()
            for jid in PLAYERS:
                await self.send(Message(jid, body=CALL, metadata=CASE["metadata"]))
            for _ in PLAYERS:
                if await self.receive(120) is None:
                    print("a bare agent's answer was lost", file=sys.stderr)
                    os._exit(1)
            seconds.append(time.perf_counter() - began)
        print(min(seconds), flush=True)
        os._exit(0)  # stopping a thousand agents one by one takes minutes


async def main() -> None:
    turnstile = asyncio.Semaphore(20)

    async def start(jid: str, behaviour: CyclicBehaviour) -> None:
        async with turnstile:
            agent = Agent(jid, CASE["passwords"][jid], CASE["port"])
            agent.set_container(ThroughTheServer())
            await agent.start(auto_register=False)
            agent.presence.set_available()
            agent.add_behaviour(behaviour)

    await asyncio.gather(*(start(jid, Answer()) for jid in PLAYERS))
    await start(CALLER, Call())
    await asyncio.sleep(600)
    sys.exit("the bare agents did not finish")


if __name__ == "__main__" and sys.argv[1:]:
    CASE = json.loads(Path(sys.argv[1]).read_text())
    CALLER, *PLAYERS = CASE["passwords"]
    CALL, ANSWER = CASE["call"], CASE["answer"]
    asyncio.run(main())
