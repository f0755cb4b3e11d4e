"""Books written as "100@20", which is 100 MW at 20 €/MWh, and random ones."""

from lonja.markets import Book
from lonja.ontology import Bid, Step, cents, kw


def bid(unit, side, *periods):
    """A bid with one string of steps for each period, such as "20@50 20@60"."""
    steps = [
        Step(period, cents(float(price)), kw(float(power)))
        for period, text in enumerate(periods, 1)
        for power, price in (step.split("@") for step in text.split())
    ]
    return Bid(unit, side, tuple(steps))


def sales(**units):
    """Sales by unit: a string of steps, or a list of them by period."""
    return [
        bid(unit, "sell", *([steps] if isinstance(steps, str) else steps))
        for unit, steps in units.items()
    ]


def random_bids(random, units, side, periods=1, most_kw=9, prices=(-2, 6)):
    """Bids so coarse that ties, empty steps and curves that meet at a corner are common."""
    return [
        Bid(
            unit,
            side,
            tuple(
                Step(period, 100 * random.randint(*prices), random.randint(0, most_kw))
                for period in range(1, periods + 1)
                for _ in range(random.randint(0, 3))
            ),
        )
        for unit in units
    ]


def shuffled(random, bids):
    """The same bids and steps in another order."""
    return [
        Bid(one.unit, one.side, tuple(random.sample(one.steps, len(one.steps))))
        for one in random.sample(bids, len(bids))
    ]


def awards_kw(book: Book, clearing, period=1):
    """Each unit's net sale in a period."""
    totals = dict.fromkeys((heading.unit for heading in book.headings), 0)
    for row, power in enumerate(clearing.accepted_kw.tolist()):
        if book.period[row] == period:
            totals[book.headings[book.bid[row]].unit] += power if book.sells[row] else -power
    return totals


def awards_mw(book: Book, clearing, period=1):
    return {unit: power / 1000 for unit, power in awards_kw(book, clearing, period).items()}
