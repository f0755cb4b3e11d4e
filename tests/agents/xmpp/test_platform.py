import asyncio
import gc
import os
import signal
import threading
import time
import weakref

import pytest
from xmpp_roles import Caller, Echo, outsider, question, until

from lonja.agents.role import RunFailed
from lonja.agents.xmpp import Platform, embedded_server
from lonja.agents.xmpp.link import Link
from lonja.ontology.acl import Reason


async def test_roles_converse_and_the_tap_sees_each_message_once(server):
    seen, main = [], Caller("main", ["ana", "mib.1"], rounds=3)
    async with Platform(server, tap=seen.append) as platform:
        await platform.add([main, Echo("ana"), Echo("mib.1")])
        await platform.until_finished(main)
    assert sorted(answer.sender for answer in main.answers) == ["ana"] * 3 + ["mib.1"] * 3
    assert sorted(message.performative for message in seen) == ["inform"] * 6 + ["request"] * 6


async def test_every_message_crosses_the_server():
    main = Caller("main", ["ana"], rounds=5)
    async with embedded_server(["main", "ana"]) as running, Platform(running.server) as platform:
        await platform.add([main, Echo("ana")])
        await platform.until_finished(main)
        assert running.stanzas == 10
    assert running.stanzas == 10


async def test_the_tap_sees_what_comes_from_another_platform(embedded):
    seen, main = [], Caller("main", ["ana"])
    async with Platform(embedded.server) as far, Platform(embedded.server, tap=seen.append) as near:
        await far.add([Echo("ana")])
        await near.add([main])
        await near.until_finished(main)
    assert [message.sender for message in seen] == ["main", "ana"]


@pytest.mark.parametrize("text", ["<&>\"' ]]> \r\n\x00\x07\uffff é 😀", "é&😀<" * 30_000], ids=len)
async def test_any_text_arrives_whole(server, text):
    main = Caller("main", ["market-operator"], text=text)
    async with Platform(server) as platform:
        await platform.add([main, Echo("market-operator")])
        await platform.until_finished(main)
    assert main.answers[0].content == Reason(text)


async def test_roles_are_added_and_removed_while_others_run(server):
    main = Caller("main", ["ana"], rounds=10**9, resend_s=0.02)
    first, second = Echo("ana"), Echo("ana")
    async with Platform(server) as platform:
        await platform.add([main])
        await platform.add([first])
        await until(lambda: first.heard)
        with pytest.raises(ValueError, match="same address"):
            await platform.add([second])
        await platform.remove(["ana", "never-added"])
        heard = len(first.heard)
        await platform.add([second])
        await until(lambda: len(second.heard) > 3)
    assert len(first.heard) == heard


async def test_a_role_has_not_finished_until_the_server_has_its_last_words(embedded):
    class Leaver(Echo):
        def start(self, now):
            os.kill(embedded.pid, signal.SIGSTOP)
            self.finished = True
            return [question("main", "ana")]

    main = Leaver("main")
    async with Platform(embedded.server) as platform:
        await platform.add([Echo("ana"), main])
        await until(lambda: main.finished)
        waiting = asyncio.create_task(platform.until_finished(main))
        early, _ = await asyncio.wait([waiting], timeout=0.1)
        os.kill(embedded.pid, signal.SIGCONT)
        await waiting
        assert embedded.stanzas >= 1
    assert not early


@pytest.mark.parametrize("address", ["market-operator", "ana"])
@pytest.mark.parametrize("method", ["start", "receive", "wake"])
async def test_a_crash_fails_the_run_and_names_the_agent(embedded, caplog, address, method):
    parts = {method: lambda *_: 1 / 0} | ({"deadline": 0.0} if method == "wake" else {})
    broken = type("Broken", (Echo,), parts)(address)
    main = Caller("main", [address, "bea"])
    async with Platform(embedded.server) as platform:
        await platform.add([main, broken])
        with pytest.raises(RunFailed, match=f"^{address} failed: ZeroDivisionError") as caught:
            await platform.until_finished(main)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
    assert not caplog.records


async def test_a_failure_that_no_one_waited_for_is_raised_at_the_end(embedded):
    tapped = []

    def full_disk(message):
        tapped.append(message)
        raise OSError("no space left")

    with pytest.raises(RunFailed, match="no space left"):
        async with Platform(embedded.server, tap=full_disk) as platform:
            await platform.add([Caller("main", ["ana"])])
            await until(lambda: tapped)


class Solver(Echo):
    """Blocks on its first message until it is released, and notes when it is woken."""

    due = None

    def __init__(self, address):
        super().__init__(address)
        self.release, self.heard_by_wake = threading.Event(), None

    @property
    def deadline(self):
        return self.due

    def receive(self, message, now):
        answers = super().receive(message, now)
        assert self.release.wait(30)
        return answers

    def wake(self, now):
        self.due, self.finished, self.heard_by_wake = None, True, list(self.heard)
        return []


async def test_a_solver_holds_up_no_one_and_hears_timely_letters_before_its_wake(embedded):
    solver, ana = Solver("market-operator"), Caller("ana", ["bea"], rounds=3)
    async with Platform(embedded.server) as platform, outsider(embedded.server, "eve") as eve:
        await platform.add([solver, Echo("bea")])
        for number in range(5):
            eve.send(question("eve", solver.address, str(number)))
        await until(lambda: solver.heard)
        await platform.add([ana])
        await platform.until_finished(ana)
        assert len(solver.heard) == 1
        solver.due = time.time()
        solver.release.set()
        await platform.until_finished(solver)
    assert [message.content.text for message in solver.heard_by_wake] == list("01234")


async def test_a_letter_that_the_server_had_by_the_deadline_comes_before_the_wake(embedded):
    solver = Solver("ana")
    solver.release.set()
    async with Platform(embedded.server) as platform, outsider(embedded.server, "eve") as eve:
        await platform.add([solver])
        agent = platform._agents["ana"]
        agent.connection.link.transport.pause_reading()
        eve.send(question("eve", "ana"))
        await eve.link.catch_up()
        solver.due = time.time()
        agent._stirred.set()
        await asyncio.sleep(0.05)
        agent.connection.link.transport.resume_reading()
        await platform.until_finished(solver)
    assert len(solver.heard_by_wake) == 1


async def test_an_endless_conversation_does_not_starve_a_deadline(embedded):
    class Chatter(Solver):
        def start(self, now):
            self.due = now + 0.05
            return [question("main", "main")] * 50

        def receive(self, message, now):
            return [message]

    main = Chatter("main")
    async with Platform(embedded.server) as platform, asyncio.timeout(30):
        await platform.add([main])
        await platform.until_finished(main)
    assert main.due is None


async def test_at_most_fifty_log_in_at_once_and_share_one_tls_context(monkeypatch):
    inside, most, contexts, log_in = set(), [0], set(), Link.log_in

    async def counted(link):
        inside.add(link)
        most[0] = max(most[0], len(inside))
        contexts.add(link.ssl_context)
        await log_in(link)
        inside.remove(link)

    monkeypatch.setattr(Link, "log_in", counted)
    players = [f"p{number}" for number in range(70)]
    main = Caller("main", players)
    async with embedded_server(["main", *players]) as running, Platform(running.server) as platform:
        await platform.add([main, *map(Echo, players)])
        await platform.until_finished(main)
    assert (most[0], len(contexts), len(main.answers)) == (50, 1, 70)


async def test_a_platform_leaves_no_task_thread_agent_or_policy_behind(embedded):
    before = (asyncio.all_tasks(), asyncio.get_event_loop_policy())
    main = Caller("main", ["ana"])
    async with Platform(embedded.server) as platform:
        await platform.add([main, Echo("ana")])
        await platform.until_finished(main)
    await until(lambda: "main" not in {thread.name for thread in threading.enumerate()})
    await asyncio.sleep(0.01)
    assert (asyncio.all_tasks(), asyncio.get_event_loop_policy()) == before
    role = weakref.ref(main)
    del main, platform
    gc.collect()
    assert role() is None


async def test_a_role_that_is_removed_while_it_logs_in_never_starts(embedded):
    main = Caller("main", ["main"])
    async with Platform(embedded.server) as platform:
        adding = asyncio.create_task(platform.add([main]))
        await asyncio.sleep(0)
        await platform.remove(["main"])
        await adding
        await asyncio.sleep(0.05)
    assert main.round == 0
