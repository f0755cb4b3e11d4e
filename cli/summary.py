"""What a run came to, in a screen or two. It reads the tables row by row, without pandas."""

import csv
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from ..markets.calendar import horizon
from ..ontology.operations import AllocationRule
from ..results.opening import Results
from ..scenarios.scenario import Scenario
from ..scenarios.tables.cells import unprotected
from .terminal import counted, say, show_table

_MOST_PERIODS, _MOST_ZONES, _MOST_PAYERS = 25, 6, 30


@dataclass
class _Payer:
    """One consumer's totals over the run, and the group that it was last in."""

    load_mwh: float = 0.0
    ens_mwh: float = 0.0
    paid: float = 0.0
    group: str = ""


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


def _show_markets(folder: Path, scenario: Scenario) -> None:
    trades, rows = _trades(folder, scenario), []
    for market in scenario.markets:
        if market.name not in trades:
            continue
        own = trades[market.name]
        prices, power = [price for price, _ in own], sum(mw for _, mw in own)
        worth = sum(price * mw for price, mw in own)
        quotes = map(_figure, (worth / power, min(prices), max(prices))) if power else [""] * 3
        energy = power * scenario.calendar.period_minutes / 60
        rows.append((market.name, f"{energy:,.1f}", *quotes))
    show_table("Markets", ("market", "volume MWh", "mean €/MWh", "lowest", "highest"), rows)


def _trades(folder: Path, scenario: Scenario) -> dict[str, list[tuple[float, float]]]:
    """Each market's prices, with the MW traded at each, summed over the periods of a contract."""
    markets = {market.name: market for market in scenario.markets}
    trades: dict[str, list[tuple[float, float]]] = {}
    for row in _rows(folder, "prices"):
        own = trades.setdefault(row["market"], [])
        if row["price"]:
            # Balancing energy goes one way at a time: the System Operator is the other side.
            down = float(row["bought"]) if markets[row["market"]].kind == "balancing" else 0
            own.append((float(row["price"]), float(row["volume"]) + down))
    for row in _rows(folder, "contracts"):
        market = markets[row["market"]]
        if market.kind == "bilateral" and row["status"] == "approved":
            periods = horizon(scenario.calendar, market, date.fromisoformat(row["day"]))
            deal = (float(row["price"]), float(row["quantity"]) * len(periods))
            trades.setdefault(market.name, []).append(deal)
    return trades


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
        cost = sum(cost for _, cost in moves)
        say(f"Redispatch moved {energy:,.1f} MWh and cost {cost:,.2f} €\n")


def _show_payers(folder: Path, hours: float, rule: AllocationRule | None) -> None:
    payers: dict[str, _Payer] = defaultdict(_Payer)
    periods = set()
    for row in _rows(folder, "reserve_costs"):
        payer = payers[row["consumer"]]
        payer.load_mwh += float(row["load"]) * hours
        payer.ens_mwh += float(row["ens"]) * hours
        payer.paid += float(row["cost"])
        payer.group = row["group"]
        periods.add((row["day"], row["period"]))
    if not payers:
        return
    cost = sum(payer.paid for payer in payers.values())
    # A group belongs to one period, so it is shown only for a run that has no other.
    one_period = len(periods) == 1
    shown = list(payers)
    if len(shown) > _MOST_PAYERS or not one_period:
        shown = sorted(shown, key=lambda name: -payers[name].paid)[:_MOST_PAYERS]
    rows = []
    for name in shown:
        payer = payers[name]
        energy = (f"{payer.load_mwh:,.1f}", f"{payer.ens_mwh:,.1f}")
        factor = f"{payer.ens_mwh / payer.load_mwh:.6f}" if payer.load_mwh else ""
        group = [payer.group] if one_period else []
        share = f"{payer.paid / cost:.1%}" if cost else ""
        rows.append((name, *energy, factor, *group, _figure(payer.paid), share))
    grouped = ["group"] if one_period else []
    header = ["payer", "load MWh", "ENS MWh", "demand factor", *grouped, "pays €", "share"]
    largest = f" (the {len(shown)} largest of {len(payers):,})" if len(shown) < len(payers) else ""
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
