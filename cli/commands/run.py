"""`lonja run`: trade a scenario."""

import os
from typing import Annotated, Literal

import typer

from ..options import (
    Authority,
    Domain,
    Force,
    Format,
    Out,
    Overrides,
    Plugins,
    Port,
    Report,
    ScenarioSource,
    SecretFile,
    ServerAddress,
    overrides_in,
)


def command(
    scenario: ScenarioSource = "mibel",
    out: Out = None,
    transport: Annotated[
        Literal["xmpp", "local"], typer.Option(help="Over an XMPP server, or in memory.")
    ] = "xmpp",
    server: ServerAddress = None,
    domain: Domain = None,
    ca: Authority = None,
    secret_file: SecretFile = None,
    port: Port = 0,
    hosts: Annotated[
        int, typer.Option(metavar="N", min=0, help="Wait for N hosts, and run the players there.")
    ] = 0,
    host_timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="The silence after which a host is given up.")
    ] = 10.0,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="In place of the scenario's seed.")
    ] = None,
    overrides: Overrides = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Carry on the unfinished run in --out.")
    ] = False,
    trace: Annotated[
        bool, typer.Option("--trace", help="Record every message in trace.jsonl.")
    ] = False,
    table_format: Format = "csv",
    report: Report = True,
    force: Force = False,
    plugins: Plugins = None,
) -> None:
    """Trade a scenario with agents. By default, a real Iberian day over XMPP."""
    from ...agents.launch import run
    from ...realscen.sources import load_source
    from ...scenarios.plugins import load_plugins
    from ..outputs import finish, output_folder
    from ..summary import show_summary
    from ..terminal import progress_bar

    if resume and out is None:
        raise typer.BadParameter("name the run's folder with --out", param_hint="--resume")
    load_plugins(plugins)
    loaded = load_source(scenario, overrides_in(overrides))
    remote, secret = None, None
    if server:
        from ...agents.xmpp import Server

        remote = Server.parse(server, domain=domain, secret_file=secret_file, ca=ca)
    elif transport == "xmpp" and (secret_file or os.environ.get("LONJA_SECRET")):
        from ...agents.xmpp import read_secret

        secret = read_secret(secret_file)
    with output_folder(out, loaded.name) as folder, progress_bar() as progress:
        results = run(
            loaded,
            folder,
            transport=transport,
            server=remote,
            port=port,
            secret=secret,
            hosts=hosts,
            host_timeout_s=host_timeout,
            seed=seed,
            resume=resume,
            force=force,
            trace=trace,
            progress=progress,
        )
    show_summary(loaded, results)
    finish(folder, table_format, report=report)
