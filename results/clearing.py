"""Clearing a user's table of bids with no agents, for the command line and for Python."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, get_args

from ..markets.awards import awards_of, link_flow, steps_of
from ..markets.book import Book
from ..markets.clearing import Clearing, PriceRule, Rules, Ties
from ..markets.events import events_of
from ..markets.links import Interconnections
from ..markets.mechanisms import MECHANISMS
from ..markets.settlement import settle
from ..scenarios.books import read_book_links, read_books
from ..scenarios.faults import InputError
from ..scenarios.tables import Spelling
from .folder import RunFolder
from .manifest import input_hashes
from .opening import Results, open_run
from .rows import COLUMNS, award_rows, event_rows, flow_rows, price_rows, step_rows
from .sources import Source, as_file
from .writing import Rows


def clear_bids(
    bids: Source,
    out: Path | str | None = None,
    *,
    pool: str = "symmetric",
    ties: Ties = "pro-rata",
    price_rule: Literal["lowest", "midpoint"] = "lowest",
    conditions: "Source | None" = None,
    links: "Source | None" = None,
    period_minutes: int = 60,
    spelling: Spelling | None = None,
    force: bool = False,
) -> Results:
    """Clear a file or DataFrame with the columns `player,side,period,price,quantity`.

    >>> import pandas as pd
    >>> rows = [("A", "sell", 1, 20, 100), ("B", "buy", 1, 50, 80)]
    >>> table = pd.DataFrame(rows, columns=["player", "side", "period", "price", "quantity"])
    >>> clear_bids(table).prices[["price", "volume"]].to_numpy().tolist()
    [[20.0, 80.0]]
    """
    mechanism = MECHANISMS[pool]
    if ties not in get_args(Ties) or price_rule not in get_args(PriceRule):
        raise InputError("ties are pro-rata or first-come, and the price rule lowest or midpoint")
    if not 1 <= period_minutes <= 1440:
        raise InputError(f"a period lasts from 1 to 1440 minutes, not {period_minutes}")
    spelling = replace(spelling or Spelling(), period_minutes=period_minutes)
    with ExitStack() as stack:
        given = {"bids": bids, "conditions": conditions, "links": links}
        files = {
            label: stack.enter_context(as_file(source, label, spelling))
            for label, source in given.items()
            if source is not None
        }
        listed = read_books(files["bids"], files.get("conditions"), pool)
        grid = Interconnections(read_book_links(files["links"], listed) if "links" in files else ())
        details = {
            "inputs": input_hashes(path for path, _ in files.values()),
            "settings": {"pool": pool, "ties": ties, "price_rule": price_rule},
            "period_minutes": period_minutes,
        }
        path = Path(out or stack.enter_context(TemporaryDirectory(prefix="lonja-")))
        with RunFolder(path, "clear", force=force, **details) as folder:
            for (day, market), book in listed.books.items():
                ways = grid.links(day, sorted(set(book.period.tolist())))
                rules = Rules(ties, price_rule, links=ways, period_minutes=period_minutes)
                clearing = mechanism(book, rules)
                tables = _auction_rows(day, market, book, clearing, period_minutes, listed.owners)
                for table, rows in tables:
                    folder.add_rows(table, COLUMNS[table], rows)
        return open_run(path) if out else open_run(path).in_memory()


def _auction_rows(
    day: date | None,
    market: str,
    book: Book,
    clearing: Clearing,
    period_minutes: int,
    owners: Mapping[str, str],
) -> Iterator[tuple[str, Rows]]:
    """The tables that one auction fills, each with its rows."""
    awards = awards_of(book, settle(book, clearing, period_minutes))
    yield "prices", price_rows(day, market, clearing.prices)
    yield "awards", award_rows(day, market, awards, owners)
    yield "steps", step_rows(day, market, steps_of(book, clearing.accepted_kw), owners)
    yield "events", event_rows(day, events_of(book, clearing, market, owners))
    if clearing.flows:
        yield "flows", flow_rows(day, (link_flow(*flow) for flow in clearing.flows))
