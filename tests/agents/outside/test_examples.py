"""The example players trade examples/outside, each in a process of its own."""

import asyncio
import csv
import re
from collections import Counter

import pytest
from outside_players import (
    EXAMPLES,
    connection_file,
    javascript_player,
    python_player,
    start_run,
    trace_in,
)
from small_markets import write_scenario
from xmpp_prosody import prosody

from lonja.agents.xmpp.accounts import addresses_of_run

SCENARIO = EXAMPLES / "outside"
# Loads of 70, 150 and 240 MW meet coal (100 MW at 20), hydro (80 at 40) and gas (200 at 60).
# Reserve is a tenth of the load, and the outside players' offers at 5 share it by their room.
AWARDS = {
    ("day-ahead", "1", "mill", "buy"): ("20", "-400.00"),
    ("day-ahead", "2", "hydro", "sell"): ("50", "2000.00"),
    ("day-ahead", "2", "mill", "buy"): ("20", "-800.00"),
    ("day-ahead", "3", "hydro", "sell"): ("80", "4800.00"),
    ("day-ahead", "3", "mill", "buy"): ("20", "-1200.00"),
    ("reserve", "1", "hydro", "sell"): ("5.091", "25.46"),
    ("reserve", "1", "mill", "sell"): ("1.909", "9.54"),
    ("reserve", "2", "hydro", "sell"): ("7.5", "37.50"),
    ("reserve", "2", "mill", "sell"): ("7.5", "37.50"),
    ("reserve", "3", "mill", "sell"): ("24", "120.00"),
}


async def trade(out, commands, scenario=SCENARIO, **options):
    running, players = start_run(scenario, out, **options), []
    try:
        for address, command in commands.items():
            file = await connection_file(running, out, address)
            players.append(await asyncio.create_subprocess_exec(*command, file))
        await running
        for player in players:
            assert await asyncio.wait_for(player.wait(), 30) == 0
    finally:
        for player in players:
            if player.returncode is None:
                player.kill()
                await player.wait()


def rows(out, table):
    with (out / f"{table}.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def assert_awards(out):
    won = {
        (at["market"], at["period"], at["player"], at["side"]): (at["accepted"], at["amount"])
        for at in rows(out, "awards")
        if at["player"] in ("hydro", "mill") and at["accepted"] != "0"
    }
    assert won == AWARDS
    assert [at for at in rows(out, "events") if at["player"]] == []


async def test_the_python_player_trades_in_either_language_and_is_traced(tmp_path):
    commands = {"hydro": [*python_player(), "--turtle"], "mill": python_player()}
    await trade(tmp_path, commands)
    assert_awards(tmp_path)
    trace = trace_in(tmp_path)
    for player, language in [("hydro", "text/turtle"), ("mill", "application/ld+json")]:
        own = [at for at in trace if player in (at["sender"], at["receiver"])]
        assert {at["language"] for at in own if at["content"]["@type"] != "KnowledgeBase"} == {
            language
        }
        said = Counter(at["content"]["@type"] for at in own if at["sender"] == player)
        assert said["Search"] >= 2
        assert said["Proposal"] >= 5
    asked = {(at["receiver"], at["reply-with"]) for at in trace if at["reply-with"]}
    answered = {(at["sender"], at["in-reply-to"]) for at in trace if at["in-reply-to"]}
    assert asked == answered


async def test_the_javascript_player_trades(tmp_path, tmp_path_factory):
    command = javascript_player(tmp_path_factory)
    await trade(tmp_path, {"hydro": command, "mill": command})
    assert_awards(tmp_path)


async def test_both_trade_on_prosody(tmp_path, tmp_path_factory):
    commands = {"hydro": javascript_player(tmp_path_factory), "mill": python_player()}
    accounts = addresses_of_run(["coal", "gas", "town", "hydro", "mill"])
    with prosody(accounts, domain="market.example") as real:
        await trade(tmp_path, commands, server=real.server)
    assert_awards(tmp_path)


@pytest.mark.parametrize("language", ["python", "javascript"])
async def test_it_sells_by_contract_and_stays_within_its_room_in_the_other_markets(
    language, tmp_path, tmp_path_factory
):
    markets = [
        "forward",
        "bilateral",
        "day-ahead",
        {"type": "reserve", "class": "secondary", "requirement": 50, "two_part": True},
        {"type": "reserve", "name": "down", "direction": "down", "requirement": 50},
        {"type": "balancing", "voluntary": False},
    ]
    players = """
        player,kind,capacity,cost,ramp,contract_price,external
        hydro,generator,80,40,2,,true
        town,consumer,40,,,50,
    """
    scenario = write_scenario(tmp_path / "scenario", {"markets": markets}, players=players)
    in_python = language == "python"
    command = [*python_player(), "--turtle"] if in_python else javascript_player(tmp_path_factory)
    await trade(out := tmp_path / "out", {"hydro": command}, scenario)
    (deal,) = (at for at in rows(out, "contracts") if at["market"] == "bilateral")
    assert (deal["seller"], deal["price"], deal["status"]) == ("hydro", "40.00", "approved")
    won = {at["market"]: at["accepted"] for at in rows(out, "awards") if at["player"] == "hydro"}
    assert (won["secondary"], won["down"]) == ("10", "40")
    assert [at for at in rows(out, "events") if at["player"]] == []


def test_neither_uses_lonja():
    sources = [EXAMPLES / "aioxmpp_player.py", *(EXAMPLES / "js-player").glob("*.js")]
    for source in sources:
        assert not re.search(r"^\s*(import|from)\b.*lonja", source.read_text(), re.MULTILINE)
