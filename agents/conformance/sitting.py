"""One examination, from the server's start to the verdicts."""

import asyncio
import subprocess
from collections.abc import Callable, Iterator, Sequence
from contextlib import AsyncExitStack, ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from ...scenarios.faults import Fault, InputError
from ..addresses import address_of
from ..invitations import invitations
from ..xmpp import Server, embedded_server
from .examiner import Examiner, Gone
from .line import SEATS, STRANGER, Line
from .ordinary import scenario_for, trade_a_day
from .shapes import check_shapes
from .verdicts import Verdict

_EXIT_S = 3.0
_STANDARD_ERROR = 2


def conform(
    command: Sequence[str] = (),
    *,
    server: Server | None = None,
    port: int = 0,
    player: str = "candidate",
    folder: Path | None = None,
    seconds: float = 10.0,
    wait_s: float = 120.0,
    invited: Callable[[Path], None] | None = None,
) -> list[Verdict]:
    """Examine the agent that logs in with the connection file, which is written in `folder`.

    `invited` is called with that file, and a `command` is started with it as its last argument.
    The agent has `wait_s` to log in and answer its briefing, and `seconds` for each later answer.
    """
    address = address_of(player)
    if address == STRANGER:
        raise InputError(Fault("that account is the examiner's; choose another", field="--player"))
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(TemporaryDirectory(prefix="lonja-conform-")))
        scenario = scenario_for(player, scratch / "scenario")
        runner, network = stack.enter_context(asyncio.Runner()), AsyncExitStack()
        stack.callback(lambda: runner.run(network.aclose()))
        if server is None:
            own = embedded_server([*SEATS, address], port=port)
            server = runner.run(network.enter_async_context(own)).server
        line = Line(server, address)
        runner.run(network.enter_async_context(line.opened()))
        (file,) = stack.enter_context(invitations(folder or scratch / "login", server, [address]))
        if invited:
            invited(file)
        ended = stack.enter_context(_started([*command, str(file)])) if command else lambda: None
        examiner = Examiner(line, runner, seconds, ended)
        with suppress(Gone):
            trade_a_day(examiner, scenario, scratch / "results", wait_s)
            examiner.card.skip("directory", "the agent did not use the directory")
    check_shapes(examiner)
    return examiner.card.verdicts()


@contextmanager
def _started(command: list[str]) -> Iterator[Callable[[], str | None]]:
    """Run the agent, whose output goes to standard error. Gives a test of whether it has ended."""
    try:
        agent = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=_STANDARD_ERROR)
    except OSError as error:
        advice = "give the program and its arguments after --"
        raise InputError(f"cannot start {command[0]!r}: {error.strerror}; {advice}") from None

    def ended() -> str | None:
        status = agent.poll()
        return None if status is None else f"the agent's process ended with status {status}"

    try:
        yield ended
        with suppress(subprocess.TimeoutExpired):
            agent.wait(_EXIT_S)
    finally:
        agent.terminate()
        with suppress(subprocess.TimeoutExpired):
            agent.wait(_EXIT_S)
        agent.kill()
        agent.wait()
