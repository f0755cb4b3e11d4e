"""A thousand players over Prosody, against a hundred, and against bare SPADE agents.

With `--omie FOLDER --date YYYY-MM-DD`, also a real day with a player for each real unit.
"""

import argparse
import json
import os
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

from peers import LONJA, ROOT, Cost, process_cost, verdict

from lonja.agents.xmpp import Server
from lonja.agents.xmpp.accounts import addresses_of_run
from lonja.agents.xmpp.capacity import make_room
from lonja.scenarios import load_scenario

sys.path.insert(0, str(ROOT / "tests" / "support"))
from xmpp_prosody import prosody

MANY, FEW = 1000, 100
SETTINGS = """format: 1
start: 2025-06-02
markets: [day-ahead, {type: intraday, auctions: 6}, {type: reserve, requirement: 3%}]
defaults: {forecast_error: 0.02}
"""
Message = dict[str, Any]


def write_case(folder: Path, players: int) -> Path:
    """Half of the players sell and half buy, hour by hour, in eight markets."""
    random, half = Random(1), range(players // 2)
    folder.mkdir()
    (folder / "scenario.yaml").write_text(SETTINGS)
    plants = (
        f"plant-{n},generator,{random.randint(50, 250)},{random.randint(1, 120)}\n" for n in half
    )
    towns = (f"town-{n},consumer,,\n" for n in half)
    (folder / "players.csv").write_text("".join(["player,kind,capacity,cost\n", *plants, *towns]))
    loads = (f"town-{n},{hour},{random.randint(50, 150)}\n" for n in half for hour in range(1, 25))
    (folder / "forecasts.csv").write_text("".join(["player,period,quantity\n", *loads]))
    return folder


@contextmanager
def server_for(case: Path) -> Iterator[Server]:
    with prosody(addresses_of_run(each.name for each in load_scenario(case).players)) as running:
        os.environ["LONJA_SECRET"] = running.server.secret
        yield running.server


def trade(case: Path, out: Path, server: Server | None, *options: str) -> Cost:
    where = (
        ["--server", str(server), "--ca", str(server.ca)] if server else ["--transport", "local"]
    )
    # On a slow machine, a gate that closed early would leave out work.
    settings = ["--no-report", "--set", "gate_seconds=900"]
    return process_cost([LONJA, "run", case, "--out", out, *settings, *where, *options])


def same_tables(first: Path, second: Path) -> bool:
    one, other = ({at.name: at.read_bytes() for at in out.glob("*.csv")} for out in (first, second))
    return bool(one) and one == other


def read_trace(out: Path) -> tuple[list[Message], Counter[str]]:
    """The day-ahead market's messages, and counts of all questions and of those never answered."""
    day_ahead, asked, answered = [], Counter[tuple[str, str]](), set()
    with (out / "trace.jsonl").open("rb") as lines:
        for message in map(json.loads, lines):
            if message["reply-with"]:
                asked[message["receiver"], message["reply-with"]] += 1
            answered.add((message["sender"], message["in-reply-to"]))
            if message["conversation-id"].endswith("/day-ahead"):
                day_ahead.append(message)
    resent, unanswered = asked.total() - len(asked), len(asked.keys() - answered)
    return day_ahead, Counter(questions=len(asked), resent=resent, unanswered=unanswered)


def our_round_s(day_ahead: list[Message]) -> float:
    """From the first call to the first result, so with bidding, checking, clearing and tracing."""
    result = next(at for at in day_ahead if at["content"]["@type"] == "PlayerResult")
    return result["time"] - day_ahead[0]["time"]


def bare_round_s(day_ahead: list[Message], server: Server, file: Path) -> float:
    """The best of three rounds, with our metadata and the bodies nearest to our mean lengths."""

    def typical(performative: str) -> str:
        contents = (at["content"] for at in day_ahead if at["performative"] == performative)
        bodies = [json.dumps(content, separators=(",", ":")) for content in contents]
        mean = sum(map(len, bodies)) / len(bodies)
        return min(bodies, key=lambda body: abs(len(body) - mean))

    called = (at["receiver"] for at in day_ahead if at["performative"] == "cfp")
    keys = ("performative", "ontology", "language", "protocol", "conversation-id", "reply-with")
    case = {
        "port": server.port,
        "passwords": {
            f"{at}@{server.domain}": server.password(at) for at in (day_ahead[0]["sender"], *called)
        },
        "metadata": {key: day_ahead[0][key] for key in keys},
        "call": typical("cfp"),
        "answer": typical("propose"),
    }
    file.write_text(json.dumps(case))
    command = [sys.executable, Path(__file__).with_name("scale_spade.py"), file]
    return float(subprocess.check_output(command))


def synthetic(scratch: Path) -> None:
    few, many = write_case(scratch / "few", FEW), write_case(scratch / "many", MANY)
    trade(many, scratch / "local", None)
    with server_for(many) as server:
        small, large = trade(few, scratch / "small", server), trade(many, scratch / "large", server)
        trade(many, scratch / "traced", server, "--trace")
        day_ahead, counts = read_trace(scratch / "traced")
        ours, bare = our_round_s(day_ahead), bare_round_s(day_ahead, server, scratch / "bare.json")
    for label, cost in ((f"{FEW:,} players", small), (f"{MANY:,} players", large)):
        print(f"{label:14} {cost.seconds:6.1f} s {cost.megabytes:5.0f} MB")
    same = all(same_tables(scratch / "local", scratch / name) for name in ("large", "traced"))
    verdict("the tables are those of a local run", same)
    verdict(
        "of {questions:,} questions, {unanswered} unanswered and {resent} sent again".format(
            **counts
        ),
        not counts["unanswered"] and not counts["resent"],
    )
    verdict(f"{large.megabytes:.0f} MB, without Prosody (target 600)", large.megabytes < 600)
    print(f"a round takes {ours:.2f} s, and one of bare SPADE agents {bare:.2f} s")
    verdict(f"that is {ours / bare:.2f} times as long (target 1.5)", ours <= 1.5 * bare)
    growth = large.seconds / small.seconds
    verdict(f"ten times the players take {growth:.1f} times as long (target 12)", growth <= 12)


def real(scratch: Path, omie: Path, day: str) -> None:
    case = scratch / "real"
    command = [LONJA, "realscen", omie, "--date", day, "--players", "all", "--out", case]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    trade(case, scratch / "real-local", None)
    with server_for(case) as server:
        cost = trade(case, scratch / "real-xmpp", server)
    players = len(load_scenario(case).players)
    print(f"{day}, {players:,} players: {cost.seconds:.1f} s, {cost.megabytes:.0f} MB")
    verdict("its tables are those of a local run", same_tables(*scratch.glob("real-*")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--omie", type=Path, metavar="FOLDER", help="a folder of OMIE's files")
    parser.add_argument("--date", default="2025-06-21", metavar="YYYY-MM-DD")
    given = parser.parse_args()
    make_room()  # Prosody and the bare agents inherit the limit on open files
    with TemporaryDirectory() as scratch:
        synthetic(Path(scratch))
        if given.omie:
            real(Path(scratch), given.omie, given.date)


if __name__ == "__main__":
    main()
