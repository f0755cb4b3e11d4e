"""The symmetric pool against ASSUME's pay-as-clear on the same book, and its growth with size."""

import json
import subprocess
from dataclasses import replace
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from peers import best_seconds, peer_python, verdict

from lonja.markets import Book, clear
from lonja.ontology import Bid, Step

PERIODS, STEPS, STEPS_A_BID = 24, 2500, 5


def make_bids(steps: int) -> list[Bid]:
    """As many sales as purchases. Half of the purchases are made at the price cap."""
    random, bids = Random(1), []
    for number in range(steps // STEPS_A_BID):
        side, capped = "sell" if number % 2 else "buy", number % 4 == 0
        ladder = [
            Step(
                period,
                300_000 if capped else random.randint(0, 20_000),
                random.randint(100, 99_999),
            )
            for period in range(1, PERIODS + 1)
            for _ in range(STEPS_A_BID)
        ]
        bids.append(Bid(f"unit-{number}", side, tuple(ladder)))
    return bids


def run_assume(book: Book) -> dict:
    """ASSUME's best time, prices and volumes. It gets whole cents and kW, so it too is exact."""
    signed_kw = book.power_kw * (2 * book.sells - 1)
    steps = [column.tolist() for column in (book.bid, book.period, book.price_cents, signed_kw)]
    python = peer_python("assume", "assume-framework==0.6.0")
    # ASSUME writes a log file where it is imported.
    with TemporaryDirectory() as folder:
        Path(folder, "steps.json").write_text(json.dumps(steps))
        script = Path(__file__).resolve().with_name("pool_assume.py")
        subprocess.run([python, script], cwd=folder, check=True)
        return json.loads(Path(folder, "result.json").read_text())


def clearing_seconds(book: Book) -> float:
    """A fresh copy each time, so that nothing cached by the book is reused."""
    return best_seconds(lambda: clear(replace(book)), repeats=15)


def main() -> None:
    bids = make_bids(STEPS)
    book = Book.of(bids)
    peer, clearing = run_assume(book), clear(book)
    # ASSUME's price is the dearest accepted sale. Ours is higher where a purchase is marginal.
    sold = book.sells & (clearing.accepted_kw > 0)
    dearest = [book.price_cents[sold & (book.period == at.period)].max() for at in clearing.prices]
    same = sum(
        at.price_cents == price for at, price in zip(clearing.prices, peer["prices"], strict=True)
    )
    seconds, larger = clearing_seconds(book), clearing_seconds(Book.of(make_bids(10 * STEPS)))
    from_bids = best_seconds(lambda: clear(Book.of(bids)))
    print(f"{PERIODS} periods of {STEPS:,} steps")
    print(f"ASSUME 0.6.0           {peer['seconds'] * 1000:8.1f} ms")
    print(f"Lonja                  {seconds * 1000:8.1f} ms")
    print(f"  building the book too{from_bids * 1000:8.1f} ms")
    print(f"  ten times the steps  {larger * 1000:8.1f} ms")
    print(f"{same} prices are equal; in the other periods an unserved purchase sets Lonja's")
    verdict("the same volumes", [at.sold_kw for at in clearing.prices] == peer["volumes"])
    verdict("the same dearest accepted sales", dearest == peer["prices"])
    speed, growth = peer["seconds"] / seconds, larger / seconds
    verdict(f"at least 50 times as fast as ASSUME: {speed:.0f}", speed >= 50)
    verdict(f"ten times the steps take at most 15 times as long: {growth:.1f}", growth <= 15)


if __name__ == "__main__":
    main()
