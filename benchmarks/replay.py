"""`lonja replay` against iberian-day-ahead-market-simulator, each as a whole process.

Usage: replay.py [FOLDER]. The folder holds OMIE's files for several days, among them 21 June 2025
with its capacities, and ENTSO-E's French prices.
"""

import csv
import sys
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from peers import LONJA, ROOT, Cost, peer_python, process_cost, verdict

from lonja.realscen.omie import Catalogue, Kind, find_files

DAY = date(2025, 6, 21)
INPUTS = (Kind.DET, Kind.CAB, Kind.CAPACITIES)

PEER = """
import sys, warnings
warnings.simplefilter("ignore")
import iberian_day_ahead_market_simulator as peer
det, cab, capacities, entsoe, day, out = sys.argv[1:]
france = peer.parse_price_france_from_entsoe_file(entsoe)
results = peer.run_iberian_day_ahead_market_simulator(
    det, cab, capacities, france[france[peer.cols.DATE_SESION] == day],
    spain_as_default_bidding_zone=True, solver_factory_type="highs",
)
columns = [peer.cols.INT_PERIOD, peer.cols.CAT_BIDDING_ZONE, peer.cols.FLOAT_CLEARED_PRICE]
results["clearing_prices"][columns].to_csv(out, index=False, header=["period", "zone", "price"])
"""


def path_of(catalogue: Catalogue, kind: Kind) -> Path:
    file = catalogue.best(kind, None if kind == Kind.ENTSOE_PRICES else DAY)
    if file is None or file.member:
        sys.exit(f"the benchmark needs an unpacked {kind} file for {DAY}")
    return file.path


def replay_cost(folder: Path, out: Path, *options: str) -> Cost:
    """The quickest of three runs."""
    command = [LONJA, "replay", folder, "--out", out, "--force", *options]
    return min(process_cost(command) for _ in range(3))


def prices_in(table: Path) -> dict[tuple[int, str], float]:
    with table.open(encoding="utf-8") as file:
        rows = csv.DictReader(file)
        return {(int(row["period"]), row["zone"]): round(float(row["price"]), 2) for row in rows}


def write_in_quarters(catalogue: Catalogue, folder: Path) -> None:
    """Write the day again with each hour repeated four times. It is not a real 96-period day."""
    folder.mkdir()
    for kind in (*INPUTS, Kind.ENTSOE_PRICES):
        path, lines = path_of(catalogue, kind), []
        for line in path.read_bytes().splitlines(keepends=True):
            first, _, rest = line.partition(b";")
            if kind == Kind.DET:
                lines += [line[:15] + b"%3d" % n + line[18:] for n in quarters(int(line[15:18]))]
            elif kind == Kind.CAPACITIES and first.isdigit():
                lines += [b"%d;" % n + rest for n in quarters(int(first))]
            else:
                lines.append(line)
        (folder / path.name).write_bytes(b"".join(lines))


def quarters(hour: int) -> range:
    return range(4 * hour - 3, 4 * hour + 1)


def show(name: str, cost: Cost) -> Cost:
    print(f"{name:58}{cost.seconds:7.2f} s{cost.megabytes:7.0f} MB", flush=True)
    return cost


def main(folder: Path, scratch: Path) -> None:
    catalogue, out = find_files(folder), scratch / "out"
    inputs = [path_of(catalogue, kind) for kind in (*INPUTS, Kind.ENTSOE_PRICES)]
    python = peer_python("iberian", "iberian-day-ahead-market-simulator==0.2.0", "highspy")
    command = [python, "-c", PEER, *inputs, str(DAY), scratch / "peer.csv"]
    peer = show(f"iberian-day-ahead-market-simulator, {DAY}", process_cost(command, scratch))
    ours = show(f"lonja, {DAY}", replay_cost(folder, out, "--date", str(DAY)))
    hourly = prices_in(out / "prices.csv")
    others = [
        show(f"lonja, {day}", replay_cost(folder, out, "--date", str(day)))
        for day in catalogue.days(Kind.CAB)
        if day != DAY
    ]
    write_in_quarters(catalogue, scratch / "quarters")
    long = show(
        f"lonja, {DAY} with each hour repeated (96 periods)", replay_cost(scratch / "quarters", out)
    )
    repeated = {(n, zone): price for (hour, zone), price in hourly.items() for n in quarters(hour)}
    same_in_quarters = prices_in(out / "prices.csv") == repeated
    every = process_cost([LONJA, "replay", folder, "--out", out, "--force"])
    show(f"lonja, all {len(others) + 1} days", every)

    speed, memory = peer.seconds / ours.seconds, ours.megabytes / peer.megabytes
    slowest = max(cost.seconds for cost in (ours, *others)) / ours.seconds
    growth = every.megabytes / max(cost.megabytes for cost in (ours, *others))
    longer = long.seconds / ours.seconds
    verdict("the peer's prices are the same", prices_in(scratch / "peer.csv") == hourly)
    verdict(f"{speed:.1f} times as fast as the peer (at least 15)", speed >= 15)
    verdict(f"{memory:.2f} of the peer's memory (at most 0.5)", memory <= 0.5)
    verdict(f"the slowest day takes {slowest:.1f} times as long (at most 3)", slowest <= 3)
    verdict(f"96 periods take {longer:.1f} times as long (at most 8)", longer <= 8)
    verdict("96 periods give the hourly prices", same_in_quarters)
    verdict(
        f"all days take {growth:.2f} of the largest day's memory (at most 1.25)", growth <= 1.25
    )


if __name__ == "__main__":
    days = Path(sys.argv[1]) if sys.argv[1:] else ROOT.parent / "shared" / "data" / "omie" / "days"
    with TemporaryDirectory() as temporary:
        main(days.resolve(), Path(temporary))
