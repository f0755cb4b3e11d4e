"""A scenario that has been read and found sound."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ..ontology.operations import Mandate
from ..ontology.players import KnowledgeBase, Plan, Player
from ..ontology.sessions import Calendar, Market


@dataclass(frozen=True)
class Scenario:
    """Everything that a run needs. `inputs` has the SHA-256 of each file that it was read from."""

    name: str
    description: str
    path: Path
    seed: int
    markets: tuple[Market, ...] = field(repr=False)
    players: tuple[Player, ...] = field(repr=False)
    plans: Mapping[str, Plan] = field(repr=False)
    tabled_markets: tuple[str, ...] = field(repr=False)
    mandate: Mandate = field(repr=False)
    inputs: Mapping[str, str] = field(repr=False)
    overrides: Mapping[str, str] = field(repr=False)

    @property
    def calendar(self) -> Calendar:
        """The days and periods of the run."""
        return self.mandate.calendar

    def knowledge_of(self, player: Player) -> KnowledgeBase:
        """What a player is told: the public rules, and its own units only."""
        plans = tuple(self.plans[unit.name] for unit in player.units)
        return KnowledgeBase(
            player, self.calendar, self.seed, self.markets, plans, self.tabled_markets
        )
