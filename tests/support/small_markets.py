"""Scenarios written in a few lines, and traded in memory."""

import csv
from pathlib import Path
from textwrap import dedent

import yaml

from lonja.agents import run

TABLE_ONE = Path(__file__).parents[1] / "markets" / "mascem_table1.csv"


def write_scenario(folder, settings=None, **tables):
    """A scenario of one period and a day-ahead market, unless the settings say otherwise."""
    folder.mkdir(parents=True, exist_ok=True)
    document = {"format": 1, "last_period": 1, "markets": ["day-ahead"], **(settings or {})}
    (folder / "scenario.yaml").write_text(yaml.safe_dump(document, sort_keys=False), "utf-8")
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(dedent(text).lstrip("\n"), "utf-8")
    return folder


def trade(folder, settings=None, **tables):
    return run(write_scenario(folder, settings, **tables), transport="local")


def accepted(results, market="day-ahead", period=1, side="sell"):
    rows = results.awards.query("market == @market and period == @period and side == @side")
    return dict(zip(rows.player, rows.accepted, strict=True))


def prices(results, market="day-ahead"):
    return results.prices.query("market == @market").price.tolist()


def statement(results, player):
    rows = results.settlement.query("player == @player")
    return rows.groupby("item").amount.sum().round(2).to_dict()


def events(results, kind):
    return results.events.query("kind == @kind").reason.tolist()


def table_bytes(folder):
    return {path.name: path.read_bytes() for path in sorted(folder.glob("*.csv"))}


def rows_of(text):
    return list(csv.DictReader(text.splitlines()))
