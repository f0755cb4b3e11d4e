"""A generated scenario's tables of bids, borders and members."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from ...markets.book import Book, Heading
from ...markets.clearing import Rules
from ...ontology.bids import Conditions
from ..scenario_folder import Row, Sheet, decimal
from .grouping import Group
from .register import Register

_WHOSE = ("day", "player", "unit", "bid")
_BIDS = (*_WHOSE, "side", "period", "price", "quantity", "minimum", "indivisible", "scheduled_stop")
_CONDITIONS = (
    *(*_WHOSE, "type", "fixed_term", "variable_term"),
    *("ramp_up", "ramp_down", "minimum_ratio", "exclusive_group"),
)
_MEMBERS = ("player", "code", "side", "zone", "technology", "listed")


def market_sheets(
    days: Mapping[date, tuple[Book, Rules]], groups: Sequence[Group]
) -> dict[str, Sheet]:
    """The bids, conditions, links and French prices. A single day's rows name no day."""
    player_of = {group.unit: group.player for group in groups}
    bids, conditions, links, prices = [], [], [], []
    for day, (book, rules) in days.items():
        when = day if len(days) > 1 else None
        whose = [(when, *_names(heading, player_of[heading.unit])) for heading in book.headings]
        bids += _steps(book, whose)
        conditions += (
            (*key, *_terms(heading.conditions))
            for key, heading in zip(whose, book.headings, strict=True)
            if heading.conditions
        )
        if len(book.zones) > 1:
            links += (
                (when, period, source, target, decimal(forward, 3), decimal(backward, 3))
                for source, target, period, forward, backward in rules.links
            )
        prices += ((when, period, decimal(at, 2)) for period, at in rules.references.items())
    return {
        "bids": Sheet(_BIDS, bids),
        "conditions": Sheet(_CONDITIONS, conditions),
        "links": Sheet(("day", "period", "from", "to", "capacity", "capacity_back"), links),
        "periods": Sheet(("day", "period", "reference_price"), prices),
    }


def members_sheet(groups: Sequence[Group], register: Register) -> Sheet:
    """Which real units each player stands for, and whether OMIE's list gave their technology."""
    rows = []
    for group in groups:
        for member in sorted(group.members):
            entry = register[member]
            rows.append((group.player, *member, entry.technology, "yes" if entry.listed else "no"))
    return Sheet(_MEMBERS, rows)


def _names(heading: Heading, player: str) -> Row:
    """A bid's player, unit and name. A unit that is called as its player is needs no cell."""
    return player, None if heading.unit == player else heading.unit, heading.name or None


def _steps(book: Book, whose: Sequence[Row]) -> Iterator[Row]:
    figures = (book.bid, book.period, book.price_cents, book.power_kw, book.minimum_kw)
    columns = (column.tolist() for column in (*figures, book.indivisible, book.scheduled_stop))
    for bid, period, price, power, minimum, *flags in zip(*columns, strict=True):
        step = (period, decimal(price, 2), decimal(power, 3))
        least = decimal(minimum, 3) if minimum else None
        marks = ("yes" if flag else None for flag in flags)
        yield *whose[bid], book.headings[bid].side, *step, least, *marks


def _terms(terms: Conditions) -> Row:
    kind = fixed = variable = up = down = ratio = group = None
    if income := terms.minimum_income:
        kind = "minimum-income"
        fixed, variable = decimal(income.fixed_cents, 2), decimal(income.variable_cents, 2)
    if scalable := terms.scalable:
        kind, fixed = "scalable", decimal(scalable.fixed_cents, 2)
    if ramp := terms.gradient:
        up, down = decimal(ramp.up_kw_per_minute, 3), decimal(ramp.down_kw_per_minute, 3)
    if block := terms.block:
        kind, ratio, group = "block", decimal(block.minimum_permille, 3), block.exclusive_group
    return kind, fixed, variable, up, down, ratio, group or None
