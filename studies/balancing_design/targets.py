"""The model's properties, each checked by a route that does not use the bidding formulas.

The paper prints no numbers, so the expected ones are those of a constructed example.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...strategies.balancing_bids.beliefs import Uniform
from ...strategies.balancing_bids.designs import Beliefs, Design, Provider, best_bids
from ..comparison import Comparison, agreement, not_reproducible, within

_FIGURES = {
    "capacity_cost": "capacity cost (€/MW)",
    "capacity_bid": "capacity bid (€/MW)",
    "energy_bid": "energy bid (€/MWh)",
    "voluntary_bid": "voluntary bid (€/MWh)",
    "profit": "expected profit (€)",
}
_WORKED = {
    Design.JOINT: (100, 118, 80, None, 336.2),
    Design.SPLIT_BEFORE: (100, 159.667, 80, 90, 914.672),
    Design.SPLIT_AFTER: (60, 139.667, 80, 90, 1015.339),
}


def compare(provider: Provider, beliefs: Beliefs, cases: int, seed: int) -> Iterator[Comparison]:
    """The constructed example, the paper's propositions, and random cases by brute force."""
    for design, worked in _WORKED.items():
        bids = best_bids(provider, beliefs, design)
        for (figure, label), expected in zip(_FIGURES.items(), worked, strict=True):
            if expected is not None:
                name = f"constructed example, {design}: {label}"
                yield within(name, expected, getattr(bids, figure), 0.001)
    yield from _propositions(provider, beliefs)
    generator = np.random.default_rng(seed)
    gaps = [_gap(*_random_case(generator)) for _ in range(cases)]
    yield agreement(f"profit less that of brute force, {cases} random cases (€)", gaps, 1e-5)
    yield not_reproducible(
        "market-wide prices and efficiency (no equilibrium is modelled)", "discussed in words", None
    )


def _propositions(provider: Provider, beliefs: Beliefs) -> Iterator[Comparison]:
    joint = best_bids(provider, beliefs, Design.JOINT)
    bare = best_bids(provider, replace(beliefs, voluntary=None), Design.SPLIT_BEFORE)
    changes = [
        getattr(bare, name) - getattr(joint, name) for name in ("capacity_bid", "energy_bid")
    ]
    yield agreement("change in bids from splitting without voluntary bids", changes, 1e-9)
    split = best_bids(provider, beliefs, Design.SPLIT_BEFORE)
    yield within(
        "voluntary bids raise the capacity bid by half their worth (€/MW)",
        split.voluntary_only_profit / provider.mw / 2,
        split.capacity_bid - bare.capacity_bid,
        1e-9,
    )
    alike = best_bids(provider, replace(beliefs, voluntary=beliefs.energy), Design.SPLIT_BEFORE)
    name = "with one calling probability, the {}"
    voluntary = np.nan if alike.voluntary_bid is None else alike.voluntary_bid
    yield within(name.format("voluntary bid is the energy bid"), alike.energy_bid, voluntary, 1e-9)
    alone = beliefs.capacity.best_bid(alike.capacity_cost)
    yield within(name.format("capacity bid ignores energy"), alone, alike.capacity_bid, 1e-9)


def _random_case(generator: np.random.Generator) -> tuple[Provider, list[Uniform], Design]:
    mw, hours = generator.uniform(1, (20, 8))
    cost, day_ahead, intraday, *premiums = generator.uniform(0, (120, 120, 120, 10, 10))
    upward = bool(generator.integers(2))
    provider = Provider(mw, hours, cost, day_ahead, intraday, premiums[0], premiums[1], upward)
    spans = generator.uniform((-50, 10), (100, 250), size=(3, 2))
    design = list(Design)[generator.integers(len(Design))]
    return provider, [Uniform(low, low + width) for low, width in spans], design


def _gap(provider: Provider, beliefs: list[Uniform], design: Design) -> float:
    """Search a shrinking grid of all three bids for the peak of the paper's profit function."""
    cost, calling = provider.capacity_cost(design), provider.calling_cost
    bottom, top = np.array([(belief.low, belief.high) for belief in beliefs]).T
    low, high, best = bottom, top, np.nan
    for _ in range(14):
        grid = np.linspace(low, high, 17)
        chance = (top - grid) / (top - bottom)
        capacity, energy, voluntary = np.ix_(*grid.T)
        awarded, called, volunteered = np.ix_(*chance.T)
        winning = capacity - cost + provider.hours * (energy - calling) * called
        losing = provider.hours * (voluntary - calling) * volunteered * (design != Design.JOINT)
        profit = provider.mw * (awarded * winning + (1 - awarded) * losing)
        best = profit.max()
        # Where an award is certain or impossible, one energy bid has no effect: keep its best.
        at = [np.argmax(profit.max(axis=(1, 2))), np.argmax(winning[0]), np.argmax(losing)]
        centre, reach = grid[at, range(3)], (high - low) / 8
        low, high = np.maximum(centre - reach, bottom), np.minimum(centre + reach, top)
    return best_bids(provider, Beliefs(*beliefs), design).profit - best
