"""A design as a scenario, traded by the agents."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import yaml

from ...agents import RunFailed, run
from ...scenarios.library import SETTINGS_FILE
from .designs import DAY_AHEAD, DEMAND_MW, ROUNDS, SECONDARY, TERTIARY, Auction, Design
from .fleets import WATCHED

_FAST = "gas oil or hydro"


def _write_scenario(folder: Path, fleet: pd.DataFrame, design: Design, rounds: int) -> None:
    """One player for each unit and one for demand. A round is a day of one period."""
    markets = [_market(name, design) for name in design.markets]
    settings = {"format": 1, "days": rounds, "last_period": 1, "markets": markets}
    (folder / SETTINGS_FILE).write_text(yaml.safe_dump(settings), encoding="utf-8")
    players = [
        {
            "player": f"unit-{number}",
            "kind": "generator",
            "capacity": unit["capacity_mw"],
            "cost": unit["cost_eur_mwh"],
            "technology": _FAST if unit["sc_capable"] else "coal or nuclear",
            "strategy": design.strategy(unit["cost_eur_mwh"]),
        }
        for number, unit in fleet.to_dict("index").items()
    ]
    players.append({"player": "demand", "kind": "consumer", "capacity": DEMAND_MW[DAY_AHEAD]})
    pd.DataFrame(players).to_csv(folder / "players.csv", index=False)


def through_agents(fleet: pd.DataFrame, design: Design, rounds: int = ROUNDS) -> pd.DataFrame:
    """A row for each auction, with the columns of `Auction`."""
    with TemporaryDirectory(prefix="lonja-") as folder:
        _write_scenario(Path(folder), fleet, design, rounds)
        results = run(Path(folder), transport="local")
    lost = results.events.query("kind in ('refused-bid', 'failed-player')")
    if not lost.empty:
        raise RunFailed(f"a bid was lost in case {design.case}: {lost.iloc[0]['reason']}")
    sales, key = results.steps.query("side == 'sell'"), ["day", "market"]
    watched = sales[sales["player"] == f"unit-{WATCHED}"].set_index(key)
    table = results.prices.set_index(key).assign(
        offered=sales.groupby(key)["quantity"].sum().round(3),
        watched_price=watched["price"],
        watched_offered=watched["quantity"],
    )
    table = table.reset_index().fillna({"offered": 0, "watched_offered": 0})
    table["round"] = table.groupby("market").cumcount() + 1
    return table.loc[:, list(Auction._fields)].astype({"shortfall": float})


def _market(name: str, design: Design) -> dict[str, object]:
    if name == DAY_AHEAD:
        gate = "same" if design.case == "A" else "own"
        return {"type": DAY_AHEAD, "pool": "asymmetric", "ties": "first-come", "gate": gate}
    market: dict[str, object] = {"type": "reserve", "ties": "first-come"}
    market["requirement"] = DEMAND_MW[name]
    if name in (SECONDARY, TERTIARY):
        market["class"] = name
    if name == SECONDARY:
        market["technologies"] = [_FAST]
    return market
