"""`lonja host`: lend this machine to runs."""

import sys
from typing import Annotated

import typer

from ..options import Authority, Domain, Plugins, SecretFile


def command(
    server: Annotated[str, typer.Option(metavar="HOST:PORT", help="The XMPP server of the run.")],
    domain: Domain = None,
    ca: Authority = None,
    secret_file: SecretFile = None,
    name: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Be mib.N, not the first that is free.")
    ] = None,
    once: Annotated[bool, typer.Option("--once", help="Leave after one run.")] = False,
    plugins: Plugins = None,
) -> None:
    """Run the players that Main places on this machine, for one run after another."""
    import asyncio

    from ...agents.hosting.host import serve
    from ...agents.xmpp import Server
    from ...scenarios.plugins import load_plugins
    from ..terminal import printable

    def notify(news: str) -> None:
        print(printable(news), file=sys.stderr, flush=True)

    load_plugins(plugins)
    remote = Server.parse(server, domain=domain, secret_file=secret_file, ca=ca)
    asyncio.run(serve(remote, notify, number=name, once=once))
