"""Running a scenario from start to result tables."""

import secrets
import sys
import warnings
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, Literal

from ..ontology.acl import Envelope
from ..realscen.sources import load_source
from ..results.folder import JOURNAL, RunFolder
from ..results.opening import Results, open_run
from ..results.recorder import Recorder
from ..scenarios.faults import InputError
from ..scenarios.library import DEFAULT
from ..scenarios.scenario import Scenario
from .addresses import address_of
from .agenda import Agenda, Progress
from .hosting.hosted_main import HostedMain
from .invitations import CONNECTIONS
from .journal import Journal
from .local import deliver_locally
from .main_agent import MainAgent
from .operators import MarketOperator, SystemOperator
from .player import PlayerAgent
from .resuming import entered, identity_of, is_complete
from .role import Role
from .trace import write_message

if TYPE_CHECKING:
    from .networked import Venue
    from .xmpp import Server

Transport = Literal["xmpp", "local"]


def run(
    scenario: Scenario | str | Path = DEFAULT,
    out: str | Path | None = None,
    *,
    transport: Transport = "xmpp",
    server: "Server | None" = None,
    port: int = 0,
    secret: str | None = None,
    hosts: int = 0,
    host_timeout_s: float = 10.0,
    seed: int | None = None,
    resume: bool = False,
    force: bool = False,
    trace: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Trade a scenario, and give its result tables. With no `out`, nothing is left on disk.

    `port` and `secret` are the embedded server's. With `hosts`, the run waits for that many
    `lonja host` processes on `server`, and gives up one that is silent for `host_timeout_s`.
    `progress` is called with the steps done, the steps in all, and a label for the present one.
    """
    _check_transport(transport, server, port, hosts, host_timeout_s)
    if out is None and (resume or trace):
        raise InputError("to resume or trace a run, name its folder with --out")
    scenario = _seeded(scenario, seed)
    with ExitStack() as scratch:
        path = Path(out or scratch.enter_context(TemporaryDirectory(prefix="lonja-")))
        identity = identity_of(scenario)
        if resume and is_complete(path, identity):
            return open_run(path)
        details = {**_description(scenario), "transport": transport}
        folder = RunFolder(path, "run", force=force, resume=resume, **details)
        with entered(folder, resume=resume, trace=trace) as trace_file, ExitStack() as files:
            agenda = Agenda(scenario, Recorder(folder, scenario.players), progress)
            journal = Journal(path / JOURNAL, identity) if out else None
            main = _main_agent(scenario, agenda, journal, hosts, host_timeout_s)
            tap = venue = None
            if trace_file:
                # Line by line, so that a run which is killed leaves its trace.
                lines = trace_file.open("a", buffering=1, encoding="utf-8")
                tap = partial(write_message, files.enter_context(lines))
            if transport == "xmpp":
                from .networked import Venue

                venue = Venue(server, port, secret, path / CONNECTIONS, _notify)
            folder.details |= _trade(scenario, main, venue, tap) | main.record()
        return open_run(path) if out else open_run(path).in_memory()


def _check_transport(
    transport: Transport, server: "Server | None", port: int, hosts: int, host_timeout_s: float
) -> None:
    if transport not in ("xmpp", "local"):
        raise InputError(f"the transport is 'xmpp' or 'local', not {transport!r}")
    if server and transport == "local":
        raise InputError("the local transport uses no server; leave out one or the other")
    if port and (server or transport == "local"):
        raise InputError("--port is for the embedded server, which this run does not use")
    if not 0 <= port < 2**16:
        raise InputError(f"the port is a number from 1 to 65535, not {port}")
    if hosts < 0:
        raise InputError(f"the number of hosts is 0 or more, not {hosts}")
    if hosts and not server:
        raise InputError("hosts meet Main on a server that they all can reach; give --server")
    if not 2 <= host_timeout_s <= 100:
        raise InputError(f"the host timeout is from 2 to 100 seconds, not {host_timeout_s:g}")


def _seeded(scenario: Scenario | str | Path, seed: int | None) -> Scenario:
    if not isinstance(scenario, Scenario):
        scenario = load_source(scenario)
    if seed is None:
        return scenario
    if not 0 <= seed <= 10**18:
        raise InputError(f"the seed is a whole number from 0 to 10^18, not {seed}")
    return replace(scenario, seed=seed)


def _main_agent(
    scenario: Scenario, agenda: Agenda, journal: Journal | None, hosts: int, silence_s: float
) -> MainAgent:
    name = secrets.token_hex(4)
    if not hosts:
        return MainAgent(scenario, agenda, name, journal, _notify)
    return HostedMain(scenario, agenda, name, journal, _notify, hosts=hosts, silence_s=silence_s)


def _trade(
    scenario: Scenario,
    main: MainAgent,
    venue: "Venue | None",
    tap: Callable[[Envelope], None] | None,
) -> dict[str, Any]:
    """Host the roles until Main has finished, and give what run.json should say of that."""
    own = [address_of(each.name) for each in scenario.players if not each.external]
    outside = [address_of(each.name) for each in scenario.players if each.external]
    others: list[Role] = [MarketOperator(), SystemOperator()]
    if not isinstance(main, HostedMain):
        others += map(PlayerAgent, own)
    if venue:
        from .networked import deliver_over_xmpp

        return deliver_over_xmpp(main, others, outside, venue, tap)
    if outside:
        names = ", ".join(outside)
        warnings.warn(f"outside players cannot join on the local transport: {names}", stacklevel=3)
    deliver_locally(main, others, tap)
    return {}


def _description(scenario: Scenario) -> dict[str, Any]:
    return {
        "scenario": scenario.name,
        **identity_of(scenario),
        "period_minutes": scenario.calendar.period_minutes,
        "markets": {market.name: market.kind for market in scenario.markets},
        "pools": {market.name: market.pool for market in scenario.markets},
    }


def _notify(news: str) -> None:
    """Some of the news is in a host's words, which must not steer the terminal."""
    print("".join(filter(str.isprintable, news)), file=sys.stderr, flush=True)
