"""`lonja host`: lend this machine to runs."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ..options import Plugins


def command(
    server: Annotated[str, typer.Option(metavar="HOST:PORT", help="The XMPP server of the run.")],
    domain: Annotated[
        str | None, typer.Option(metavar="NAME", help="The server's XMPP domain, if not its host.")
    ] = None,
    ca: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The certificate that signed the server's.")
    ] = None,
    secret_file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The secret, if not in LONJA_SECRET.")
    ] = None,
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
