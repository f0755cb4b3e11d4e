"""How players act after the day-ahead market. No file tells, so it is assumed by technology."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ..day import FRANCE
from ..scenario_folder import Row, Sheet
from .grouping import Group
from .register import OTHER, Register
from .standings import Standings


class Habits(NamedTuple):
    """Parameters of the modelled bids, each a share of the unit's forecast."""

    forecast_error: float
    flexibility: float
    reserve_share: float


_DISPATCHABLE, _STEADY = Habits(0, 0.1, 0.15), Habits(0.01, 0, 0)
_SELLERS = {
    **dict.fromkeys(("hydro", "storage", "gas", "coal", "thermal"), _DISPATCHABLE),
    **dict.fromkeys(("biomass", "cogeneration", "small hydro"), _STEADY),
    "nuclear": Habits(0, 0, 0),
    "wind": Habits(0.1, 0.1, 0),
    "solar": Habits(0.05, 0.1, 0),
    "solar thermal": Habits(0.03, 0, 0),
    "renewables": Habits(0.05, 0.1, 0),
    OTHER: Habits(0.04, 0.1, 0.05),
}
_BUYERS_ERROR = {"retail": 0.03, "industry": 0.015, "pumping": 0, OTHER: 0.03}
# A player is given the technology that has this much of its energy.
_MAIN_SHARE = 2 / 3


def players_sheet(groups: Sequence[Group], register: Register, standings: Standings) -> Sheet:
    """players.csv. Capacities are left out, so that each unit has what it offered in the period."""
    header = ("player", "unit", "kind", "zone", "technology", *Habits._fields)
    return Sheet(header, [_row(group, register, standings) for group in groups])


def _row(group: Group, register: Register, standings: Standings) -> Row:
    energy: dict[str, float] = defaultdict(float)
    for member in group.members:
        energy[register[member].technology] += standings[member].offered_mwh
    shares = {technology: mwh / sum(energy.values()) for technology, mwh in energy.items()}
    main = next((name for name, share in shares.items() if share >= _MAIN_SHARE), "mixed")
    first, sides = group.members[0], {member.side for member in group.members}
    if first.code == FRANCE or len(sides) > 1:
        kind, habits = "trader", [None] * 3
    elif first.side == "buy":
        error = sum(_BUYERS_ERROR[name] * share for name, share in shares.items())
        kind, habits = "consumer", [round(error, 3), None, None]
    else:
        weighted = ([each * share for each in _SELLERS[name]] for name, share in shares.items())
        kind, habits = "generator", [round(sum(one), 3) for one in zip(*weighted, strict=True)]
    unit = None if group.unit == group.player else group.unit
    return group.player, unit, kind, first.zone, main, *habits
