"""The paper's figures 2 to 8, drawn for the fitted fleet."""

from collections.abc import Mapping

import pandas as pd
from plotly.graph_objects import Figure

from ..charts import lines
from .columns import (
    BID_DA,
    BID_RC,
    DA_PRICE,
    RC_PRICE,
    SC_PRICE,
    TC_PRICE,
    WATCHED_DA,
    WATCHED_RC,
)
from .designs import DAY_AHEAD, HIGHER_COST, PLAIN, RESERVE, SECONDARY, SPLIT, TERTIARY, Design
from .fleets import WATCHED


def figures_of(rounds: Mapping[Design, pd.DataFrame], sweep: pd.DataFrame) -> dict[str, Figure]:
    """The figures by file name, from each design's rounds and the sweep of critical costs."""

    def by_round(table: pd.DataFrame, title: str, y: str) -> Figure:
        return lines(table, f"{title} (fitted fleet)", "Round", y)

    figures = {
        "price_by_critical_cost": lines(
            sweep.set_index("critical_cost").loc[:, [DA_PRICE]],
            "Fig. 2: final day-ahead price in case A (fitted fleet)",
            "Critical cost (€/MWh)",
            "Price (€/MWh)",
        )
    }
    for suffix, title, designs in (
        ("", "Fig. 3: {} price", PLAIN),
        ("_higher_critical_cost", "Fig. 6: {} price at the higher critical cost", HIGHER_COST),
        ("_split", "Fig. 7: {} price with reserve split", SPLIT),
    ):
        for market, column, unit in ((DAY_AHEAD, DA_PRICE, "MWh"), (RESERVE, RC_PRICE, "MW/h")):
            cases = pd.DataFrame({f"Case {at.case}": rounds[at][column] for at in designs})
            name = f"{market.replace('-', '_')}_prices{suffix}"
            figures[name] = by_round(cases, title.format(market), f"Price (€/{unit})")
    for name, number, columns, y in (
        ("bids", 4, [BID_DA, BID_RC], "Bid (€/MWh, €/MW/h)"),
        ("volumes", 5, [WATCHED_DA, WATCHED_RC], "Offer (MW)"),
    ):
        table = rounds[Design("A")].loc[:, columns].set_axis([DAY_AHEAD, RESERVE], axis=1)
        title = f"Fig. {number}: unit {WATCHED}'s {name} in case A"
        figures[f"unit_{name}"] = by_round(table, title, y)
    for case in "AB":
        table = rounds[Design(case, split=True)].loc[:, [SC_PRICE, TC_PRICE]]
        figures[f"control_prices_{case.lower()}"] = by_round(
            table.set_axis([SECONDARY, TERTIARY], axis=1),
            f"Fig. 8: secondary and tertiary prices in case {case}",
            "Price (€/MW/h)",
        )
    return figures
