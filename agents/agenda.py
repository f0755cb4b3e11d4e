"""What is left to do in a run, and all that has been traded so far. Main keeps it."""

from collections import deque
from collections.abc import Callable
from datetime import date
from itertools import groupby
from typing import NamedTuple

from ..markets.accounts import RESERVE_COST, Accounts
from ..markets.calendar import days_of, sessions_of, trades_forward
from ..markets.ledger import Ledger
from ..ontology.operations import HoldGate, Outcome, ReserveCost, ShareCosts, Standing
from ..ontology.players import Player, Statement, StatementItem
from ..ontology.sessions import Session
from ..results.recorder import Recorder
from ..scenarios.scenario import Scenario

STATEMENTS = "statements"
Progress = Callable[[int, int, str], None]


class Item(NamedTuple):
    """A gate with its sessions, the sharing of reserve costs, or the day's statements."""

    day: date
    topic: str
    sessions: tuple[Session, ...] = ()


class Agenda:
    """It moves on only by `complete`, so replaying a journal's outcomes brings it back exactly."""

    def __init__(self, scenario: Scenario, recorder: Recorder, progress: Progress | None) -> None:
        self._scenario, self._recorder, self._progress = scenario, recorder, progress
        self._items = deque(item for day in days_of(scenario.calendar) for item in self._day(day))
        self._total = len(self._items)
        self._ledger, self._accounts = Ledger(), Accounts()
        self._show_progress()

    @property
    def item(self) -> Item | None:
        """What is to be done now, if anything."""
        return self._items[0] if self._items else None

    def request(self, item: Item) -> HoldGate | ShareCosts:
        """What to ask of an operator for this item."""
        standing = self._ledger.standing()
        if item.sessions:
            return HoldGate(standing, item.sessions)
        costs = self._accounts.reserve_cost_cents.items()
        return ShareCosts(item.day, standing, tuple(ReserveCost(*cost) for cost in costs))

    def statement(self, item: Item, player: Player) -> Statement:
        """A player's account for the item's day."""
        entries = (
            StatementItem(unit.name, name, amount)
            for unit in player.units
            for name, amount in self._accounts.units.get(unit.name, {}).items()
        )
        return Statement(item.day, tuple(entries))

    def complete(self, outcome: Outcome) -> None:
        """Enter the present item's outcome, and go on to the next."""
        item = self._items.popleft()
        self._recorder.add_outcome(item.day, outcome)
        self._accounts.add(outcome)
        if item.topic != STATEMENTS:
            self._ledger.add(outcome, positions=self._items[0].topic != STATEMENTS)
        else:
            self._recorder.close_day(item.day, self._accounts, self._ledger.flows.values())
            running = tuple(each for each in self._ledger.holdings if each.day > item.day)
            self._ledger, self._accounts = Ledger(Standing(holdings=running)), Accounts()
        self._show_progress()

    def _day(self, day: date) -> list[Item]:
        calendar = self._scenario.calendar

        def trades(session: Session) -> bool:
            return session.market.kind != "forward" or trades_forward(calendar, session.market, day)

        # Power sold forward on an earlier day is delivered first, so that nobody sells it again.
        sessions = sorted(sessions_of(calendar, self._scenario.markets, day), key=trades)
        gates = (tuple(gate) for _, gate in groupby(sessions, lambda each: each.market.order))
        items = [Item(day, gate[0].market.name, gate) for gate in gates]
        if any(each.market.kind == "reserve" for each in sessions):
            # Costs are shared by the last forecasts, and so before what balancing then changes.
            place = len(items) - 1 if sessions[-1].market.kind == "balancing" else len(items)
            items.insert(place, Item(day, RESERVE_COST))
        return [*items, Item(day, STATEMENTS)]

    def _show_progress(self) -> None:
        if self._progress:
            label = f"{item.day} {item.topic}" if (item := self.item) else "done"
            self._progress(self._total - len(self._items), self._total, label)
