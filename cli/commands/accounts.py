"""`lonja accounts`: the XMPP accounts that scenarios need on a real server."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ..options import SecretFile


def command(
    scenarios: Annotated[
        list[str] | None,
        typer.Argument(metavar="SCENARIO", help="Whose players need accounts."),
    ] = None,
    prosody: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the accounts into this Prosody data folder."),
    ] = None,
    domain: Annotated[str, typer.Option(metavar="NAME", help="The XMPP domain.")] = "localhost",
    hosts: Annotated[
        int, typer.Option(metavar="N", min=0, max=10_000, help="Accounts for N hosts.")
    ] = 8,
    player: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this player's account.")
    ] = None,
    secret_file: SecretFile = None,
) -> None:
    """Make the accounts for a real XMPP server, or print them with their passwords as CSV."""
    from ...agents.addresses import address_of
    from ...agents.xmpp.accounts import addresses_of_run
    from ...agents.xmpp.server import checked_domain, derive_password, read_secret
    from ...results.writing import write_rows

    domain, secret = checked_domain(domain), read_secret(secret_file)
    if player:
        _check_players(player, scenarios or [])
        addresses = [address_of(name) for name in player]
    else:
        addresses = addresses_of_run(_players(scenarios or []), hosts)
    if prosody is None:
        rows = [(address, domain, derive_password(secret, address)) for address in addresses]
        write_rows(sys.stdout, [("address", "domain", "password"), *rows])
    else:
        _provision(prosody, domain, secret, addresses)


def _players(scenarios: list[str]) -> list[str]:
    """The players of the scenarios, or of the default one, which `lonja run` would run."""
    from ...scenarios import load_scenario

    loaded = [load_scenario(source) for source in scenarios] or [load_scenario()]
    return [player.name for scenario in loaded for player in scenario.players]


def _check_players(names: list[str], scenarios: list[str]) -> None:
    from ...scenarios.faults import Fault, InputError

    known = set(_players(scenarios) if scenarios else names)
    if faults := [
        Fault(f"there is no player {name!r} in {', '.join(scenarios)}", field="--player")
        for name in names
        if name not in known
    ]:
        raise InputError(faults)


def _provision(folder: Path, domain: str, secret: str, addresses: list[str]) -> None:
    from ...agents.xmpp.accounts import provision_prosody
    from ...agents.xmpp.certificates import write_certificate
    from ..terminal import say

    provision_prosody(folder, domain, secret, addresses)
    say(f"Accounts for {domain} written to {folder}: {len(addresses):,}")
    if not any((folder / f"{domain}.{kind}").exists() for kind in ("crt", "key")):
        certificate, _ = write_certificate(folder, domain)
        say(f"Self-signed certificate, for --ca: {certificate}")
