"""Table I recomputed, the same bill under other rules, and the rule's perverse effects."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ...markets.allocation import Consumer, Usage, allocate
from ..charts import bars, lines
from ..study import Study
from .targets import RESERVE_PRICE, compare, perverse_effects

# The other rules need generators or values of lost load, which the paper does not give.
_RULES = ("demand-factor", "weighted-demand-factor", "load", "ens")
_TITLE = "Allocation of reserve costs by demand factor (MASCEM)"
_NOTES = (
    "The equations are inferred from Table I and the prose around it.",
    "The bids are unpublished, so the day-ahead and reserve prices are inputs.",
)


def run() -> Study:
    """Period 20 of the paper's day."""
    printed = pd.read_csv(Path(__file__).with_name("table1_consumers.csv"))
    consumers = [
        Consumer(str(row["buyer"]), round(1000 * row["load_mwh"]), round(1000 * row["ens_mwh"]))
        for row in printed.to_dict("records")
    ]
    cost_cents = round(sum(one.ens_kw for one in consumers) * RESERVE_PRICE / 10)
    charges = {rule: allocate(cost_cents, Usage(consumers), rule).charges for rule in _RULES}
    ours = pd.DataFrame(list(charges["demand-factor"]))
    usage = pd.DataFrame(
        {"consumer": ours["name"], "load": ours["load_kw"] / 1000, "ens": ours["ens_kw"] / 1000}
    )
    costs = pd.DataFrame({rule: [c.cost_cents / 100 for c in charges[rule]] for rule in _RULES})
    table1 = usage.join(ours[["df", "delta_df", "group", "share"]].round(8))
    regrouped = pd.DataFrame([_regrouping(cost_cents, consumers, rule) for rule in _RULES])
    tables = {
        "table1": table1.assign(cost=costs["demand-factor"]),
        "rules": usage.join(costs.add_prefix("cost_by_")),
        "regrouping": regrouped,
    }
    by_load = costs.set_axis(usage["load"]).sort_index(kind="stable")
    figures = {
        "costs_by_rule": bars(
            costs.set_axis(usage["consumer"]).rename(index="Buyer {}".format),
            "Table I's reserve cost under four rules",
            "Consumer",
            "Cost (€)",
        ),
        "share_of_cost_by_load": lines(
            (100 * by_load.cumsum() / by_load.sum()).set_axis(
                100 * by_load.index.to_series().cumsum() / usage["load"].sum()
            ),
            "Share of the cost paid by the smallest consumers",
            "Share of load, smallest consumers first (%)",
            "Share of cost (%)",
        ),
    }
    comparison = (*compare(printed, ours, cost_cents), *perverse_effects(ours, regrouped.iloc[0]))
    return Study(_TITLE, tables, figures, comparison, _NOTES)


def _regrouping(cost_cents: int, consumers: Sequence[Consumer], rule: str) -> dict[str, object]:
    """What buyers pay, in euros, if those without ENS merge or if the largest splits in two."""

    def bill(old: list[Consumer], new: list[Consumer]) -> float:
        others = [one for one in consumers if one not in old]
        charges = allocate(cost_cents, Usage(new + others), rule).charges
        return sum(charge.cost_cents for charge in charges[: len(new)]) / 100

    served = [one for one in consumers if not one.ens_kw]
    merged = Consumer("merged", sum(one.load_kw for one in served), 0)
    largest = max(consumers, key=lambda one: one.load_kw)
    halves = [Consumer(half, largest.load_kw // 2, largest.ens_kw // 2) for half in "ab"]
    return {
        "rule": rule,
        "fully_served_apart": bill(served, served),
        "fully_served_merged": bill(served, [merged]),
        "largest_whole": bill([largest], [largest]),
        "largest_halved": bill([largest], halves),
    }
