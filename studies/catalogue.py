"""The studies by name. A study's options are its keyword arguments.

The first line of each docstring is shown in lists. Each function imports its own study, so that
listing them loads no heavy library.
"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from ..markets.registry import Registry
from ..scenarios.faults import Fault, InputError

if TYPE_CHECKING:
    from .study import Study

STUDIES: Registry[Callable[..., "Study"]] = Registry("study")


@STUDIES.register("sequential-bidding")
def sequential_bidding() -> "Study":
    """Expected-profit bids in simultaneous and sequential spot and reserve auctions."""
    from .sequential_bidding.experiment import run

    return run()


@STUDIES.register("market-sequence")
def market_sequence(
    *, draws: int = 10, seed: int = 0, jobs: int = 1, agents: bool = True
) -> "Study":
    """Adaptive generators, with the reserve market before, with or after the day-ahead market."""
    from .market_sequence.experiment import run

    return run(draws, seed, jobs, agents=agents)


@STUDIES.register("reserve-competition")
def reserve_competition(
    *,
    fleet: Path | str | None = None,
    demand: Path | str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    draws: int = 20,
    seed: int = 0,
) -> "Study":
    """Cournot and pay-as-bid competition for reserve, and what it does to the spot price."""
    from ..scenarios.tables import Spelling
    from .reserve_competition.experiment import run

    if decimal not in (None, "point", "comma"):
        raise InputError(Fault(f"write point or comma, not {decimal!r}", field="decimal"))
    fleet_file, demand_file = (None if path is None else Path(path) for path in (fleet, demand))
    return run(fleet_file, demand_file, Spelling(decimal, encoding=encoding), draws, seed)


@STUDIES.register("balancing-design")
def balancing_design(*, draws: int = 500, seed: int = 0) -> "Study":
    """Optimal capacity, energy and voluntary bids under three balancing market designs."""
    from .balancing_design.experiment import run

    return run(draws, seed)


@STUDIES.register("reserve-allocation")
def reserve_allocation() -> "Study":
    """The cost of reserve shared among consumers by demand factor, and by other rules."""
    from .reserve_allocation.experiment import run

    return run()
