"""`lonja conform`: test an outside agent against the protocol."""

import sys
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from ..app import FAILED
from ..options import Authority, Domain, Port, SecretFile, ServerAddress


def command(
    agent: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="-- COMMAND",
            help="Starts the agent. The connection file is added as its last argument.",
        ),
    ] = None,
    junit: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the verdicts as JUnit XML.")
    ] = None,
    player: Annotated[str, typer.Option(metavar="NAME", help="The agent's name.")] = "candidate",
    connections: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="For the connection file, in place of a temporary one."),
    ] = None,
    seconds: Annotated[
        float, typer.Option(metavar="SECONDS", min=0.01, max=3600, help="The time for each answer.")
    ] = 10,
    wait: Annotated[
        float, typer.Option(metavar="SECONDS", min=1, max=86_400, help="The time to log in.")
    ] = 120,
    port: Port = 0,
    server: ServerAddress = None,
    domain: Domain = None,
    ca: Authority = None,
    secret_file: SecretFile = None,
) -> None:
    """Play Main, the directory and the operators against an agent, and give verdicts on it."""
    from ...agents.conformance import conform, write_junit
    from ...agents.conformance.verdicts import CHECKS
    from ...agents.xmpp import Server
    from ..terminal import say

    def invited(file: Path) -> None:
        if not agent:
            print(f"Waiting {wait:g} s for the agent; it logs in with {file}", file=sys.stderr)

    remote = Server.parse(server, domain=domain, secret_file=secret_file, ca=ca) if server else None
    verdicts = conform(
        agent or (),
        server=remote,
        port=port,
        player=player,
        folder=connections,
        seconds=seconds,
        wait_s=wait,
        invited=invited,
    )
    for check, outcome, reason, message in verdicts:
        say(f"{outcome.upper()}  {check:<16} {CHECKS[check]}")
        for line in (*reason.splitlines(), *message.splitlines()):
            say(f"      {line}")
    counts = Counter(verdict.outcome for verdict in verdicts)
    say(f"\n{counts['pass']} passed, {counts['fail']} failed, {counts['skip']} skipped")
    if junit:
        write_junit(verdicts, junit)
    if counts["fail"]:
        raise typer.Exit(FAILED)
