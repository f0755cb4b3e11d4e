"""A day's positions, carried from market to market."""

from collections.abc import Iterable

from msgspec.structs import replace

from ..ontology.bids import Bid
from ..ontology.operations import Flow, Outcome, SessionResult, Standing
from ..ontology.sessions import Award, Market, Position
from .room import exposure_kw


class Ledger:
    """Every unit's commitments on one day, with the prices and flows that later markets need."""

    def __init__(self, standing: Standing | None = None) -> None:
        standing = standing or Standing()
        self._positions: dict[str, dict[int, Position]] = {}
        for at in standing.positions:
            self._positions.setdefault(at.unit, {})[at.period] = at
        self.prices = standing.prices
        self.flows: dict[tuple[int, str], Flow] = {}
        self.add_flows(standing.flows)
        self.standbys = list(standing.standbys)
        self.holdings = list(standing.holdings)

    def standing(self) -> Standing:
        """The ledger as a concept that can be sent."""
        return Standing(
            self.positions_of(self._positions),
            self.prices,
            tuple(self.flows.values()),
            tuple(self.standbys),
            tuple(self.holdings),
        )

    def by_period(self, unit: str) -> dict[int, Position]:
        """A unit's positions, in the periods in which it has any."""
        return self._positions.get(unit, {})

    def position(self, unit: str, period: int) -> Position:
        """A unit's position in one period."""
        return self.by_period(unit).get(period) or Position(unit, period)

    def positions_of(self, units: Iterable[str]) -> tuple[Position, ...]:
        """All positions of these units."""
        return tuple(at for unit in units for at in self.by_period(unit).values())

    def add(self, outcome: Outcome, *, positions: bool = True) -> None:
        """Enter what was traded at a gate. After a day's last gate, nobody needs the positions."""
        for result in outcome.results:
            self.add_result(result if positions else replace(result, awards=()))
        self.add_flows(outcome.flows)

    def add_result(self, result: SessionResult) -> None:
        """Enter what was traded in a session."""
        self.add_awards(result.session.market, result.awards)
        self.standbys += result.standbys
        self.holdings += result.holdings
        if result.session.market.kind == "day-ahead":
            self.prices = result.prices

    def add_flows(self, flows: Iterable[Flow]) -> None:
        """Replace the flows on these lines and periods."""
        self.flows.update(((flow.period, flow.line), flow) for flow in flows)

    def add_awards(self, market: Market, awards: Iterable[Award]) -> None:
        """Move positions by awards of a market."""
        if market.kind == "reserve":
            way = market.direction
            fields = [f"{way}_kw"] if market.two_part else [f"{way}_kw", f"open_{way}_kw"]
        elif market.kind in ("intraday", "redispatch"):
            fields = ["energy_kw", f"{market.kind}_kw"]
        else:
            fields = ["energy_kw"]
        for award in awards:
            change = award.accepted_kw if award.side == "sell" else -award.accepted_kw
            self.move(award.unit, award.period, fields, change)

    def set_aside(self, market: Market, unit: str, bids: Iterable[Bid]) -> None:
        """Hold the reserve that a unit offers, so that it is not offered twice at one gate."""
        for period, power in exposure_kw(bids, "sell").items():
            self.move(unit, period, [f"{market.direction}_kw"], power)

    def move(self, unit: str, period: int, fields: Iterable[str], change_kw: int) -> None:
        """Add to some figures of one position."""
        if change_kw:
            at = self.position(unit, period)
            moved = replace(at, **{name: getattr(at, name) + change_kw for name in fields})
            self._positions.setdefault(unit, {})[period] = moved
