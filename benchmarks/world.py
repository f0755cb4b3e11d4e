"""A month of a 262-plant market, whole process against whole process, and its growth with days."""

import csv
import json
from datetime import date, timedelta
from math import pi, sin
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from peers import LONJA, Cost, peer_python, process_cost, verdict

PLANTS, DAYS, REPEATS = 262, 30, 3


def write_case(folder: Path, days: int) -> None:
    """The same plants and loads as a scenario of ours, and as case.json for the peer."""
    random = Random(1)
    plants = [(random.randint(50, 800), random.randint(100, 12_000) / 100) for _ in range(PLANTS)]
    total = sum(capacity for capacity, _ in plants)
    loads = [
        round(total * (0.6 + 0.2 * sin(hour * pi / 12) + random.uniform(-0.05, 0.05))) + 0.5
        for hour in range(24 * days)
    ]
    folder.mkdir()
    (folder / "case.json").write_text(json.dumps({"plants": plants, "loads": loads}))
    settings = f"format: 1\nstart: 2025-01-01\ndays: {days}\nmarkets: [day-ahead]\n"
    (folder / "scenario.yaml").write_text(settings)
    rows = (f"plant-{n},generator,{capacity},{cost}\n" for n, (capacity, cost) in enumerate(plants))
    (folder / "players.csv").write_text(f"player,kind,capacity,cost\n{''.join(rows)}town,buyer,,\n")
    rows = (
        f"{date(2025, 1, 1) + timedelta(days=hour // 24)},town,{hour % 24 + 1},{load}\n"
        for hour, load in enumerate(loads)
    )
    (folder / "forecasts.csv").write_text(f"day,player,period,quantity\n{''.join(rows)}")


def ours(folder: Path, repeats: int, *options: str) -> Cost:
    command = [LONJA, "run", folder, "--transport", "local", "--out", folder / "out", "--force"]
    return min(process_cost([*command, *options]) for _ in range(repeats))


def main() -> None:
    python = peer_python("assume", "assume-framework==0.6.0")
    script = Path(__file__).resolve().with_name("world_assume.py")
    with TemporaryDirectory() as scratch:
        month, year = Path(scratch, "month"), Path(scratch, "year")
        write_case(month, DAYS)
        write_case(year, 10 * DAYS)
        peer = min(process_cost([python, script], cwd=month) for _ in range(REPEATS))
        bare, short, long = ours(month, REPEATS, "--no-report"), ours(month, REPEATS), ours(year, 1)
        theirs = json.loads((month / "prices.json").read_text())
        with (month / "out" / "prices.csv").open() as file:
            prices = [float(row["price"]) for row in csv.DictReader(file)]
    for label, cost in (
        ("ASSUME 0.6.0, no output", peer),
        ("Lonja, all tables, no report", bare),
        ("Lonja, tables and report", short),
        (f"the same for {10 * DAYS} days", long),
    ):
        print(f"{label:32} {cost.seconds:6.2f} s {cost.megabytes:5.0f} MB")
    same = sum(abs(a - b) < 0.005 for a, b in zip(prices, theirs, strict=True))
    verdict(f"{same} of {24 * DAYS} prices are the same", same == 24 * DAYS)
    speed, time, memory = (
        peer.seconds / short.seconds,
        long.seconds / short.seconds,
        long.megabytes / short.megabytes,
    )
    verdict(f"{speed:.1f} times as fast as ASSUME (target 5)", speed >= 5)
    verdict(f"ten times the days take {time:.1f} times as long (target 11)", time <= 11)
    verdict(f"and {memory:.2f} times the memory (target 1.5)", memory <= 1.5)


if __name__ == "__main__":
    main()
