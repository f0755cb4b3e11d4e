"""The ordinary conversations: a day traded by the real Main and operators, with the candidate."""

import csv
import secrets
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from ...markets.calendar import periods_of
from ...ontology.acl import Envelope
from ...ontology.players import EndOfRun, ForecastQuery, KnowledgeBase, Statement
from ...ontology.sessions import CallForProposal
from ...results.folder import RunFolder
from ...results.recorder import Recorder
from ...scenarios.library import SETTINGS_FILE
from ...scenarios.loading import load_scenario
from ...scenarios.scenario import Scenario
from ..addresses import address_of
from ..agenda import Agenda
from ..local import deliver_locally
from ..main_agent import MainAgent
from ..operators import MarketOperator, SystemOperator
from ..player import PlayerAgent
from ..role import Role
from . import judges
from .awkward import Awkward
from .examiner import Examiner

_SETTINGS = """\
format: 1
name: conform
last_period: 2
markets:
  - day-ahead
  - {type: intraday, first_hours: [1]}
  - {type: reserve, requirement: 10%}
  - balancing
"""


def scenario_for(player: str, folder: Path) -> Scenario:
    """Power is cheap in period 1 and scarce in period 2, so almost any bids win a position."""
    rival, town = f"{player}-rival", f"{player}-town"
    tables = {
        "players": [
            ("player", "unit", "kind", "capacity", "cost", "external"),
            (player, "plant", "generator", 100, 40, "true"),
            (player, "works", "consumer", 50, "", "true"),
            (rival, "rival", "generator", 500, 10, ""),
            (town, "town", "consumer", "", "", ""),
        ],
        "forecasts": [
            ("player", "unit", "period", "quantity"),
            (player, "works", 1, 30),
            (player, "works", 2, 30),
            (town, "town", 1, 200),
            (town, "town", 2, 900),
        ],
    }
    folder.mkdir()
    (folder / SETTINGS_FILE).write_text(_SETTINGS, "utf-8")
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    return load_scenario(folder)


def trade_a_day(examiner: Examiner, scenario: Scenario, folder: Path, wait_s: float) -> None:
    """Run the scenario in memory. Only the candidate's messages cross the server."""
    rivals = [PlayerAgent(address_of(each.name)) for each in scenario.players if not each.external]
    roles = [MarketOperator(), SystemOperator(), *rivals, _Relay(examiner, scenario, wait_s)]
    with RunFolder(folder, "conform") as tables:
        agenda = Agenda(scenario, Recorder(tables, scenario.players), None)
        deliver_locally(MainAgent(scenario, agenda, secrets.token_hex(4)), roles)


class _Relay(Role):
    """Stands in for the candidate: it puts each question to it once, and has the answer judged."""

    def __init__(self, examiner: Examiner, scenario: Scenario, wait_s: float) -> None:
        (player,) = (each for each in scenario.players if each.external)
        super().__init__(address_of(player.name))
        self._examiner, self._wait_s = examiner, wait_s
        self._units = {unit.name: unit for unit in player.units}
        self._periods = periods_of(scenario.calendar, scenario.calendar.day)
        self._asked: dict[str, Envelope] = {}

    def receive(self, message: Envelope, now: float) -> list[Envelope]:
        if not message.reply_with or message.reply_with in self._asked:
            return []
        self._asked[message.reply_with] = message
        answer = self._put(message)
        # A faulty envelope has had its verdict, and need not spoil the rest of the day.
        return [replace(answer, in_reply_to=message.reply_with)] if answer else []

    def _put(self, question: Envelope) -> Envelope | None:
        examiner = self._examiner
        match content := question.content:
            case KnowledgeBase():
                return examiner.greet("briefing", question, judges.readiness, self._wait_s)
            case CallForProposal():
                judge = partial(judges.valid_bids, self._units, content)
                return examiner.ask(content.session.market.kind, question, judge)
            case ForecastQuery():
                judge = partial(judges.sound_forecasts, self._units, self._periods)
                return examiner.ask("forecast", question, judge)
            case Statement():
                return examiner.ask("statement", question, judges.receipt)
            case EndOfRun():
                call = next(each for each in self._asked.values() if each.performative == "cfp")
                Awkward(examiner, call).hold_all()
                return examiner.ask("end", question, judges.farewell)
            case _:
                return examiner.ask("result", question, judges.receipt)
