"""`lonja accounts`, checked by logging in to a Prosody that has only what the command wrote."""

import csv
import io

import pytest
from typer import Typer
from typer.testing import CliRunner
from xmpp_prosody import prosody
from xmpp_roles import Caller, Echo

from lonja.agents.addresses import address_of
from lonja.agents.xmpp import Platform, Server
from lonja.cli.commands.accounts import command
from lonja.scenarios import InputError, load_scenario

SECRET = "sixteen-or-more-characters"


def accounts(*arguments):
    app = Typer()
    app.command()(command)
    settings = {"LONJA_SECRET": SECRET}
    result = CliRunner().invoke(app, [*map(str, arguments)], env=settings, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


async def test_every_agent_of_a_scenario_can_log_in():
    players = [address_of(player.name) for player in load_scenario("pjm-5bus").players]
    others = ["market-operator", "system-operator", "df", "mib.1", "mib.2", *players]
    main = Caller("main", others)
    with prosody([], domain="market.example", secret=SECRET) as running:
        running.stop()
        for file in running.folder.glob("market.example.*"):
            file.unlink()
        place = ("--prosody", running.folder, "--domain", "market.example")
        said = accounts("pjm-5bus", *place, "--hosts", 2)
        certificate = running.server.ca.read_bytes()
        accounts("--player", "Energía, S.A.", *place)
        assert running.server.ca.read_bytes() == certificate
        running.start()
        async with Platform(running.server) as platform:
            await platform.add([main, *map(Echo, [*others, address_of("Energía, S.A.")])])
            await platform.until_finished(main)
    assert len(main.answers) == len(others)
    assert str(running.server.ca) in said
    assert running.server.password("main") not in said


def test_one_players_password_is_printed_and_no_others():
    rows = list(csv.DictReader(io.StringIO(accounts("--player", "Energía, S.A."))))
    address = address_of("Energía, S.A.")
    password = Server("localhost", 1, "localhost", SECRET).password(address)
    assert rows == [{"address": address, "domain": "localhost", "password": password}]


def test_a_player_who_is_not_in_the_scenario_is_bad_input():
    with pytest.raises(InputError, match="no player 'nobody'"):
        accounts("pjm-5bus", "--player", "nobody")
