"""Fleet and demand tables, the user's or the bundled ones."""

from pathlib import Path

import pandas as pd

from ...scenarios.tables import Column, Spelling, Table, read_table
from ...strategies.balancing_bids.beliefs import Uniform
from ..bundled import tables_beside
from .cournot import Demand
from .markets import Markets

BUNDLED_FLEET = Path(__file__).with_name("fitted_fleet.csv")
BUNDLED_DEMAND = Path(__file__).with_name("demand.csv")

_ROLES: dict[str, str] = dict.fromkeys(("strategic", "major", "strategic_fringe"), "strategic")
_ROLES |= dict.fromkeys(("price-taker", "fringe"), "price-taker")
_FLEET = (
    Column("firm", aliases=("owner", "company", "player")),
    Column("role", "keyword", required=False, default="strategic", choices=_ROLES),
    Column("capacity_mw", "number", aliases=("capacity",), minimum=0, maximum=1e6),
    Column("spot_cost_eur_mwh", "number", aliases=("spot_cost", "cost"), minimum=-1e5, maximum=1e5),
    Column(
        "reserve_cost_eur_mw",
        "number",
        required=False,
        aliases=("reserve_cost",),
        minimum=0,
        maximum=1e5,
    ),
    Column("reserve_capable", "flag", required=False),
    Column("plant", required=False, aliases=("unit", "name")),
    Column("technology", required=False, aliases=("tech",)),
)
_POSITIVE = ("spot_ref_mw", "spot_ref_price", "reserve_ref_mw", "reserve_ref_price")
_NEGATIVE = ("spot_elasticity", "reserve_elasticity")
_SETTINGS = (*_POSITIVE, *_NEGATIVE, "belief_p_min", "belief_p_max", "min_bid_mw")
_DEMAND = (Column("name", "keyword", choices=_SETTINGS), Column("value", "number"))

bundled = tables_beside(__file__)


def read_fleet(path: Path, spelling: Spelling) -> pd.DataFrame:
    """A row for each plant. Unless the table says otherwise, a reserve cost makes it capable."""
    table = read_table(path, _FLEET, spelling)
    roles: dict[str, str] = {}
    for line, firm, role, _, _, reserve_cost, capable, *_ in table.rows():
        if roles.setdefault(firm, role) != role:
            table.fault(line, "role", f"{firm!r} is {roles[firm]} above; give a firm one role")
        if capable and reserve_cost is None:
            table.fault(line, "reserve_cost_eur_mw", "give the cost of a plant that holds reserve")
    if not table.faults and not any(table["capacity_mw"]):
        table.fault(None, "", "the fleet has no capacity; add a row for each plant")
    table.check()
    reserve = zip(table["reserve_cost_eur_mw"], table["reserve_capable"], strict=True)
    return pd.DataFrame(table.columns).assign(
        strategic=[role == "strategic" for role in table["role"]],
        reserve_cost_eur_mw=[cost or 0.0 for cost in table["reserve_cost_eur_mw"]],
        reserve_capable=[cost is not None if flag is None else flag for cost, flag in reserve],
    )


def read_markets(path: Path, spelling: Spelling) -> Markets:
    """The demands through their reference points, and the rules of the pay-as-bid auction."""
    given = _settings(read_table(path, _DEMAND, spelling))
    spot = Demand.through(given["spot_ref_mw"], given["spot_ref_price"], given["spot_elasticity"])
    reserve = Demand.through(
        given["reserve_ref_mw"], given["reserve_ref_price"], given["reserve_elasticity"]
    )
    belief = Uniform(given["belief_p_min"], given["belief_p_max"])
    return Markets(spot, reserve, given["reserve_ref_mw"], belief, given["min_bid_mw"])


def _settings(table: Table) -> dict[str, float]:
    all_rows_read = not table.faults
    given: dict[str, float] = {}
    for line, name, value in table.rows():
        if name in given:
            table.fault(line, "name", f"{name} is given twice; keep one")
        elif name in _POSITIVE and value <= 0:
            table.fault(line, "value", f"{name} must be above 0")
        elif name in _NEGATIVE and value >= 0:
            table.fault(line, "value", f"{name} must be below 0, as demand falls when prices rise")
        elif name == "min_bid_mw" and value < 0:
            table.fault(line, "value", f"{name} must be 0 or more")
        given[name] = value
    if all_rows_read and (missing := [name for name in _SETTINGS if name not in given]):
        table.fault(None, "name", f"add a row for {', '.join(missing)}")
    if given.get("belief_p_min", float("-inf")) >= given.get("belief_p_max", float("inf")):
        table.fault(None, "value", "belief_p_min must be below belief_p_max")
    table.check()
    return given
