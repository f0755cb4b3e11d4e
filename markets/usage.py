"""Who used the system in a period, and the demand factors that follow from it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple


class Consumer(NamedTuple):
    """A load, its energy not supplied (ENS), and its value of lost load in cents a MWh."""

    name: str
    load_kw: int
    ens_kw: int
    voll_cents: int | None = None


class Producer(NamedTuple):
    """A generator's output."""

    name: str
    output_kw: int


class Standing(NamedTuple):
    """A consumer's group, counted from the highest demand factor, and its gap to that factor."""

    group: int
    delta_df: Fraction


@dataclass(frozen=True)
class Usage:
    """All that an allocation rule may know.

    `groups` caps the number of consumer groups. `consumer_share` is the consumers' part of a cost
    that is split between both sides.
    """

    consumers: Sequence[Consumer]
    producers: Sequence[Producer] = ()
    groups: int | None = None
    consumer_share: float = 0.5

    def __post_init__(self) -> None:
        if self.groups is not None and self.groups < 1:
            raise ValueError(f"there must be at least one group, not {self.groups}")
        if not 0 <= self.consumer_share <= 1:
            raise ValueError(f"the consumers' share is between 0 and 1, not {self.consumer_share}")
        for name, load_kw, ens_kw, voll_cents in self.consumers:
            if not 0 <= ens_kw <= load_kw:
                raise ValueError(f"the ENS of {name!r} must lie between zero and its load")
            if voll_cents is not None and voll_cents < 0:
                raise ValueError(f"the value of lost load of {name!r} is negative")
        for name, output_kw in self.producers:
            if output_kw < 0:
                raise ValueError(f"the output of {name!r} is negative")
        for side in (self.consumers, self.producers):
            for name, count in Counter(payer.name for payer in side).most_common(1):
                if count > 1:
                    raise ValueError(f"{name!r} is listed {count} times")

    @cached_property
    def standings(self) -> dict[Consumer, Standing]:
        """The standing of each consumer that has a load, and so a demand factor."""
        groups = self._grouped()
        factors = [
            Fraction(sum(int(one.ens_kw) for one in group), sum(int(one.load_kw) for one in group))
            for group in groups
        ]
        standings: dict[Consumer, Standing] = {}
        for number, (group, factor) in enumerate(zip(groups, factors, strict=True), 1):
            standings.update(dict.fromkeys(group, Standing(number, factors[0] - factor)))
        return standings

    def _grouped(self) -> list[list[Consumer]]:
        """Consumers by falling demand factor, with the distinct factors dealt evenly to groups."""
        loaded = [one for one in self.consumers if one.load_kw]
        # Two different factors are at least 1/load² apart, so these integers order them exactly.
        scale = max((int(one.load_kw) for one in loaded), default=0) ** 2
        levels: dict[int, list[Consumer]] = {}
        for one in loaded:
            levels.setdefault(int(one.ens_kw) * scale // int(one.load_kw), []).append(one)
        count = min(self.groups or len(levels), len(levels))
        groups: list[list[Consumer]] = [[] for _ in range(count)]
        for rank, level in enumerate(sorted(levels, reverse=True)):
            groups[rank * count // len(levels)] += levels[level]
        return groups
