"""What a run came to, in a screen or two. It reads the tables row by row, without pandas."""

import csv
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from ..markets.calendar import horizon
from ..ontology.operations import AllocationRule
from ..results.opening import Results
from ..scenarios.scenario import Scenario
from ..scenarios.tables.cells import unprotected
from .terminal import say, show_table

_MOST_PERIODS, _MOST_ZONES, _MOST_PAYERS = 25, 6, 30


def show_summary(scenario: Scenario, results: Results) -> None:
    """Print the markets, the prices, who pays for reserve, and what went amiss."""
    assert results.path is not None
    folder, manifest, calendar = results.path, results.manifest, scenario.calendar
    hours = calendar.period_minutes / 60
    span = f"{counted(calendar.days, 'day')} from " if calendar.days > 1 else ""
    way = "over XMPP" if manifest["transport"] == "xmpp" else "in memory"
    stanzas = f" ({manifest['stanzas']:,} stanzas)" if "stanzas" in manifest else ""
    players = counted(len(scenario.players), "player")
    say(f"{scenario.name}: {players}, {span}{calendar.day}, {way}{stanzas}")
    say("".join(f"{line}\n" for line in scenario.description.splitlines()))
    _show_markets(folder, scenario)
    if calendar.days == 1:
        _show_prices(folder, scenario)
    _show_grid(folder, hours)
    _show_payers(folder, hours, scenario.mandate.allocation)
    _show_events(folder)


def counted(number: int, noun: str) -> str:
    """A number of things.

    >>> counted(1, "day"), counted(1200, "player")
    ('1 day', '1,200 players')
    """
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _show_markets(folder: Path, scenario: Scenario) -> None:
    kinds = {market.name: market.kind for market in scenario.markets}
    trades: dict[str, list[tuple[float, float]]] = {}
    for row in _rows(folder, "prices"):
        # Balancing energy goes one way at a time: the System Operator is the other side.
        down = float(row["bought"]) if kinds[row["market"]] == "balancing" else 0
        priced = trades.setdefault(row["market"], [])
        priced += [(float(row["price"]), float(row["volume"]) + down)] if row["price"] else []
    for row in _rows(folder, "contracts"):
        market = next(each for each in scenario.markets if each.name == row["market"])
        if market.kind == "bilateral" and row["status"] == "approved":
            periods = horizon(scenario.calendar, market, date.fromisoformat(row["day"]))
            deal = (float(row["price"]), float(row["quantity"]) * len(periods))
            trades.setdefault(market.name, []).append(deal)
    rows = []
    for name in filter(trades.__contains__, kinds):
        prices, power = [price for price, _ in trades[name]], sum(mw for _, mw in trades[name])
        worth = sum(price * mw for price, mw in trades[name])
        quotes = map(_figure, (worth / power, min(prices), max(prices))) if power else [""] * 3
        rows.append((name, f"{power * scenario.calendar.period_minutes / 60:,.1f}", *quotes))
    show_table("Markets", ("market", "volume MWh", "mean €/MWh", "lowest", "highest"), rows)


def _show_prices(folder: Path, scenario: Scenario) -> None:
    """Day-ahead prices by zone, and each reserve's price, period by period."""
    kinds = {market.name: market.kind for market in scenario.markets}
    columns: dict[str, dict[str, str]] = defaultdict(dict)
    for row in _rows(folder, "prices"):
        kind = kinds[row["market"]]
        if kind in ("day-ahead", "reserve"):
            zone = row["zone"] if kind == "day-ahead" and row["zone"] != "system" else ""
            columns[f"{row['market']} {zone}".strip()][row["period"]] = row["price"]
    periods = sorted({period for column in columns.values() for period in column}, key=int)
    if 0 < len(periods) <= _MOST_PERIODS and len(columns) <= _MOST_ZONES:
        rows = (
            [period, *(column.get(period) for column in columns.values())] for period in periods
        )
        show_table("Prices, €/MWh", ["period", *columns], rows)


def _show_grid(folder: Path, hours: float) -> None:
    moves = [(float(row["change"]), float(row["cost"])) for row in _rows(folder, "redispatch")]
    if moves:
        energy = sum(change for change, _ in moves if change > 0) * hours
        say(
            f"Redispatch moved {energy:,.1f} MWh and cost {sum(cost for _, cost in moves):,.2f} €\n"
        )


def _show_payers(folder: Path, hours: float, rule: AllocationRule | None) -> None:
    totals: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0, 0.0])
    groups: dict[str, set[str]] = defaultdict(set)
    periods = set()
    for row in _rows(folder, "reserve_costs"):
        figures = (float(row["load"]) * hours, float(row["ens"]) * hours, float(row["cost"]))
        totals[row["consumer"]] = [
            a + b for a, b in zip(totals[row["consumer"]], figures, strict=True)
        ]
        groups[row["consumer"]].add(row["group"])
        periods.add((row["day"], row["period"]))
    if not totals:
        return
    cost = sum(figures[2] for figures in totals.values())
    payers = list(totals)
    if len(payers) > _MOST_PAYERS or len(periods) > 1:
        payers = sorted(payers, key=lambda name: -totals[name][2])[:_MOST_PAYERS]
    rows = []
    for name in payers:
        load, ens, paid = totals[name]
        group = groups[name] if len(periods) == 1 else ()
        factor, share = f"{ens / load:.6f}" if load else "", f"{paid / cost:.1%}" if cost else ""
        rows.append((name, f"{load:,.1f}", f"{ens:,.1f}", factor, *group, _figure(paid), share))
    grouped = ["group"] if len(periods) == 1 else []
    header = ["payer", "load MWh", "ENS MWh", "demand factor", *grouped, "pays €", "share"]
    largest = (
        f" (the {len(payers)} largest of {len(totals):,})" if len(payers) < len(totals) else ""
    )
    show_table(f"Reserve cost {cost:,.2f} €, and who pays it{largest}", header, rows)
    if cost and rule and rule.method == "demand-factor":
        say("Under the demand-factor rule the best-served consumers pay most, whatever their size.")
        say("allocation_rules.csv has the bills under the other rules.\n")


def _show_events(folder: Path) -> None:
    counts, first = Counter[str](), {}
    for row in _rows(folder, "events"):
        counts[row["kind"]] += 1
        about = ", ".join(filter(None, (row["market"], row["player"])))
        first.setdefault(row["kind"], f"{about}: {row['reason']}")
    if counts:
        rows = ((kind, f"{count:,}", first[kind]) for kind, count in counts.items())
        show_table("Events", ("kind", "count", "the first"), rows)


def _figure(euros: float) -> str:
    return f"{euros:,.2f}"


def _rows(folder: Path, table: str) -> Iterator[dict[str, str]]:
    path = folder / f"{table}.csv"
    if path.exists():
        with path.open(encoding="utf-8", newline="") as file:
            for row in csv.DictReader(file):
                yield {column: unprotected(cell) for column, cell in row.items()}
