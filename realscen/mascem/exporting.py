"""A run's day-ahead market in the form of MASCEM's output."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from statistics import fmean
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from ...scenarios.faults import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

Json = dict[str, Any]

_CUT = re.compile(r"indivisible: a step would be cut in period ([\d, ]+)$")
# MASCEM's words for a side, its power and its money.
_WORDS = {"buy": ("buying", "demand", "costs"), "sell": ("selling", "supply", "profits")}


class Run(Protocol):
    """A run's tables by name, and its run.json: what `run` and `open_run` give."""

    manifest: dict[str, Any]

    def __getitem__(self, table: str, /) -> "DataFrame": ...


class _Step(NamedTuple):
    """Money is in euros for the period. With no trade there is no market price."""

    side: str
    zone: str
    price: float
    offered: float
    accepted: float
    market_price: float | None
    money: float
    surplus: float


def export_mascem(run: Run, *, day: date | str | None = None, session: int = 1) -> Json:
    """The day-ahead results, ready for `json.dump`. A run of several days needs the `day`."""
    steps, prices, events = _tables(run, day)
    bids = _bids(steps, prices, run.manifest.get("period_minutes", 60) / 60)
    for player, reason in zip(events["player"], events["reason"], strict=True):
        if found := _CUT.search(reason):
            for period in found[1].split(","):
                _take_out_indivisible(bids[player][int(period)])
    by_period: dict[int, list[_Step]] = {int(period): [] for period in prices["period"]}
    for periods in bids.values():
        for period, own in periods.items():
            by_period[period] += own
    quoted = prices["price"].dropna().tolist()
    return {
        "market": "MIBEL",
        "marketType": "SPOT",
        "session": {
            "session": session,
            "averageMarketPrice": _number(fmean(quoted)) if quoted else None,
            **_totals([step for own in by_period.values() for step in own]),
            "periods": [{"period": period, **_totals(own)} for period, own in by_period.items()],
            "playersResult": [_player(name, bids[name]) for name in sorted(bids, key=_natural)],
        },
    }


def _tables(run: Run, day: date | str | None) -> list["DataFrame"]:
    kinds = run.manifest.get("markets", {})
    market = next((name for name, kind in kinds.items() if kind == "day-ahead"), None)
    tables = [run[name] for name in ("steps", "prices", "events")]
    days = sorted(set(tables[0]["day"][tables[0]["market"] == market]))
    if not days:
        raise InputError("there are no day-ahead bids here; export the results of `lonja run`")
    chosen = days[0] if day is None and len(days) == 1 else str(day)
    if chosen not in days:
        span = " to ".join(dict.fromkeys((days[0], days[-1])))
        raise InputError(f"MASCEM's output holds one day; choose from {span} with --date")
    return [each.loc[(each["market"] == market) & (each["day"] == chosen)] for each in tables]


def _bids(
    steps: "DataFrame", prices: "DataFrame", hours: float
) -> dict[str, dict[int, list[_Step]]]:
    quotes = prices[["period", "zone", "price"]].dropna().to_numpy().tolist()
    price_at = {(period, zone): price for period, zone, price in quotes}
    bids: dict[str, dict[int, list[_Step]]] = {}
    columns = ["player", "period", "side", "zone", "price", "quantity", "accepted"]
    for player, period, side, zone, price, offered, accepted in steps[columns].to_numpy().tolist():
        paid, energy = price_at.get((period, zone)), accepted * hours
        surplus = ((paid or 0) - price) * energy * (1 if side == "sell" else -1)
        step = _Step(side, zone, price, offered, accepted, paid, (paid or 0) * energy, surplus)
        bids.setdefault(player, {}).setdefault(period, []).append(step)
    return bids


def _take_out_indivisible(steps: list[_Step]) -> None:
    """MASCEM counts a removed step in no total. It is the keenest of those that did not trade."""
    if idle := [step for step in steps if step.offered and not step.accepted]:
        steps.remove(min(idle, key=lambda step: step.price * (1 if step.side == "sell" else -1)))


def _player(name: str, periods: Mapping[int, Sequence[_Step]]) -> Json:
    results: list[Json] = []
    for period, steps in sorted(periods.items()):
        if not steps:
            reason = f"{name} removed from exchange because of indivisibility condition!"
            results.append({"period": period, "removalJustification": reason})
        for side, zone in sorted({(step.side, step.zone) for step in steps}):
            own = [step for step in steps if (step.side, step.zone) == (side, zone)]
            way, power, money = _WORDS[side]
            price = own[0].market_price
            results.append(
                {
                    "period": period,
                    "transactionType": way,
                    "marketPrice": None if price is None else _number(price),
                    power: _sum(own, "offered"),
                    "satisfied": _sum(own, "accepted"),
                    money: _sum(own, "money"),
                }
            )
    every = [step for steps in periods.values() for step in steps]
    accepted, amount = _sum(every, "accepted"), _sum(every, "money")
    return {
        "playerId": name,
        "totalDemandSupply": _sum(every, "offered"),
        # Despite its name, MASCEM's second figure is what traded.
        **dict.fromkeys(("totalSatisfied", "demandSupplyByPeriodOffers"), accepted),
        **dict.fromkeys(("totalCostsProfits", "totalCostsProfitsByPeriodOffers"), amount),
        "playerPeriodsResult": results,
    }


def _totals(steps: Sequence[_Step]) -> Json:
    totals = {}
    for side, word, who in (("buy", "Demand", "consumption"), ("sell", "Supply", "generation")):
        own = [step for step in steps if step.side == side]
        offered = (f"total{word}", f"total{word}ByPeriodOffers")
        accepted = (f"total{word}Satisfied", f"{word.lower()}SatisfiedByPeriodOffers")
        totals |= dict.fromkeys(offered, _sum(own, "offered"))
        totals |= dict.fromkeys(accepted, _sum(own, "accepted"))
        totals[f"{who}Surplus"] = _sum(own, "surplus")
    return totals | {"socialWelfare": _sum(steps, "surplus")}


def _sum(steps: Iterable[_Step], figure: str) -> float:
    return _number(sum(getattr(step, figure) for step in steps))


def _number(value: float) -> float:
    """Cents times kilowatts have five decimals. MASCEM writes a whole number without any."""
    rounded = round(float(value), 5)
    return int(rounded) if rounded.is_integer() else rounded


def _natural(name: str) -> list[str]:
    """A key that puts Player 10 after Player 9."""
    return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]
