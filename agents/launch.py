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
from ..results.folder import JOURNAL, RunFolder, read_manifest
from ..results.opening import Results, open_run
from ..results.recorder import Recorder
from ..scenarios.faults import Fault, InputError
from ..scenarios.library import DEFAULT
from ..scenarios.loading import load_scenario
from ..scenarios.scenario import Scenario
from .addresses import address_of
from .agenda import Agenda, Progress
from .invitations import CONNECTIONS
from .journal import Journal
from .local import deliver_locally
from .main_agent import MainAgent
from .operators import MarketOperator, SystemOperator
from .player import PlayerAgent
from .role import Role
from .trace import TRACE, write_message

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
    seed: int | None = None,
    resume: bool = False,
    force: bool = False,
    trace: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Trade a scenario, and give its result tables. With no `out`, nothing is left on disk.

    `progress` is called with the steps done, the steps in all, and a label for the present one.
    """
    if transport not in ("xmpp", "local"):
        raise InputError(f"the transport is 'xmpp' or 'local', not {transport!r}")
    if server and transport == "local":
        raise InputError("the local transport uses no server; leave out one or the other")
    if out is None and (resume or trace):
        raise InputError("to resume or trace a run, name its folder with --out")
    if not isinstance(scenario, Scenario):
        scenario = load_scenario(scenario)
    if seed is not None:
        if not 0 <= seed <= 10**18:
            raise InputError(f"the seed is a whole number from 0 to 10^18, not {seed}")
        scenario = replace(scenario, seed=seed)
    with ExitStack() as scratch:
        path = Path(out or scratch.enter_context(TemporaryDirectory(prefix="lonja-")))
        identity = _identity(scenario)
        if resume and _is_complete(path, identity):
            return open_run(path)
        details = {**identity, "transport": transport}
        with (
            RunFolder(path, "run", force=force, resume=resume, **details) as folder,
            ExitStack() as files,
        ):
            agenda = Agenda(scenario, Recorder(folder, scenario.players), progress)
            journal = Journal(path / JOURNAL) if out else None
            main = MainAgent(scenario, agenda, secrets.token_hex(4), journal)
            tap = None
            if trace:
                file = files.enter_context(folder.file(TRACE).open("w", encoding="utf-8"))
                tap = partial(write_message, file)
            venue = None
            if transport == "xmpp":
                from .networked import Venue

                venue = Venue(
                    server, port, secret, path / CONNECTIONS, partial(print, file=sys.stderr)
                )
            folder.details |= _trade(scenario, main, venue, tap)
        return open_run(path) if out else open_run(path).in_memory()


def _trade(
    scenario: Scenario,
    main: MainAgent,
    venue: "Venue | None",
    tap: Callable[[Envelope], None] | None,
) -> dict[str, Any]:
    """Host the roles until Main has finished, and give what run.json should say of that."""
    players = [PlayerAgent(address_of(each.name)) for each in scenario.players if not each.external]
    others: list[Role] = [MarketOperator(), SystemOperator(), *players]
    outside = [address_of(each.name) for each in scenario.players if each.external]
    if venue is None:
        if outside:
            names = ", ".join(outside)
            warnings.warn(
                f"outside players cannot join on the local transport: {names}", stacklevel=3
            )
        deliver_locally(main, others, tap)
        return {}
    from .networked import deliver_over_xmpp

    return deliver_over_xmpp(main, others, outside, venue, tap)


def _identity(scenario: Scenario) -> dict[str, Any]:
    """What decides a run's results."""
    return {
        "scenario": scenario.name,
        "seed": scenario.seed,
        "inputs": dict(scenario.inputs),
        "overrides": dict(scenario.overrides),
        "period_minutes": scenario.calendar.period_minutes,
        "markets": {market.name: market.kind for market in scenario.markets},
    }


def _is_complete(path: Path, identity: dict[str, Any]) -> bool:
    """Whether the run to be resumed has nothing left to do. It must be the same run."""
    if not path.exists() or (path.is_dir() and not any(path.iterdir())):
        return False
    earlier = read_manifest(path)
    for key in ("seed", "inputs", "overrides"):
        if earlier.get(key) != identity[key]:
            advice = f"this run began with other {key}, so it cannot be resumed; start it afresh"
            raise InputError(Fault(advice.replace("other seed", "another seed"), path))
    return earlier.get("status") == "complete"
