"""An operator's knowledge of the run, and its record of the task in hand."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

from ..markets.awards import link_name
from ..markets.book import Book, Heading
from ..markets.clearing import Link
from ..markets.ledger import Ledger
from ..markets.links import Interconnections
from ..ontology.bids import Bid
from ..ontology.operations import (
    Event,
    EventKind,
    Flow,
    Mandate,
    Outcome,
    PeriodSetting,
    SessionResult,
)
from ..ontology.players import Unit
from ..ontology.sessions import NODAL, Session

if TYPE_CHECKING:
    from ..markets.grid import Network


class Office:
    """A mandate, indexed. Players go by their addresses, in the scenario's order."""

    def __init__(self, mandate: Mandate, run: str) -> None:
        self.mandate = mandate
        self.run = run
        listed = sorted(mandate.registrations, key=lambda each: each.order)
        self.names = {each.address: each.player.name for each in listed}
        self.units_of = {
            each.address: {unit.name: unit for unit in each.player.units} for each in listed
        }
        self.units: dict[str, Unit] = {
            name: unit for units in self.units_of.values() for name, unit in units.items()
        }
        self.owner = {name: address for address, units in self.units_of.items() for name in units}
        self.place = {name: number for number, name in enumerate(self.units)}
        self.present = [address for address in self.names if address not in mandate.absent]
        self._settings = {(at.day, at.market, at.period): at for at in mandate.settings}
        self.links = Interconnections(mandate.interconnections).links
        self._line_names = {line.name for line in mandate.grid.lines} if mandate.grid else set()

    @cached_property
    def network(self) -> "Network | None":
        """The grid, ready for power flows."""
        if self.mandate.grid is None:
            return None
        from ..markets.grid import Network

        return Network(self.mandate.grid)

    def book(self, session: Session, bids: Sequence[Bid]) -> Book:
        """The book of these bids, in which every zone has a heading and so gets a price."""
        nodal = session.market.pool == NODAL
        zones = {name: unit.bus if nodal else unit.zone for name, unit in self.units.items()}
        book = Book.of(bids, zones)
        quiet = sorted(set(zones.values()) - {heading.zone for heading in book.headings})
        return replace(book, headings=(*book.headings, *(Heading("", "sell", z) for z in quiet)))

    def link_label(self, link: Link) -> str:
        """A link's name among the flows. What is traded on it is not what a line carries."""
        name = link_name(link)
        return f"{name} (link)" if name in self._line_names else name

    def setting(self, session: Session, period: int) -> PeriodSetting:
        """The requirement and reference price that the scenario states for a period."""
        name = session.market.name
        stated = (self._settings.get((day, name, period)) for day in (session.day, None))
        return next(filter(None, stated), PeriodSetting(name, period))


@dataclass
class Task:
    """One request to an operator: the day's ledger as it moves, and what there is to report."""

    office: Office
    day: date
    ledger: Ledger
    results: list[SessionResult] = field(default_factory=list)
    flows: list[Flow] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)

    def conversation(self, topic: str) -> str:
        """The conversation-id for a market or other topic of this day."""
        return f"{self.office.run}/{self.day}/{topic}"

    def note(
        self,
        kind: EventKind,
        reason: str,
        market: str,
        address: str = "",
        period: int | None = None,
    ) -> None:
        """Record an event, which may concern the player at `address`."""
        self.events.append(Event(kind, reason, market, self.office.names.get(address, ""), period))

    def outcome(self) -> Outcome:
        return Outcome(tuple(self.results), tuple(self.flows), tuple(self.events))
