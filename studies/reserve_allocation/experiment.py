"""Table I recomputed, the same bill under other rules, and the rule's perverse effects."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from ...markets.allocation import Consumer, Usage, allocate
from ..charts import bars, lines
from ..comparison import Comparison, agreement, finding, not_reproducible, within
from ..study import Study

_DAY_AHEAD_PRICE, _RESERVE_PRICE, _PRINTED_COST, _PRINTED_GROUPS = 55.03, 71.23, 5769.63, 15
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
    cost_cents = round(sum(one.ens_kw for one in consumers) * _RESERVE_PRICE / 10)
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
    comparison = (*_compare(printed, ours, cost_cents), *_perverse(ours, regrouped.iloc[0]))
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


def _compare(printed: pd.DataFrame, ours: pd.DataFrame, cost_cents: int) -> Iterator[Comparison]:
    yield within("reserve cost (€)", _PRINTED_COST, cost_cents / 100, 0.005)
    yield within("number of groups, M", _PRINTED_GROUPS, max(ours["group"]), 0)
    rows = f"largest error in {len(ours)} rows"
    for column, label, tolerance in (("df", "DF", 5e-7), ("delta_df", "ΔDF", 5e-7)):
        yield agreement(f"{label}: {rows}", ours[column] - printed[column], tolerance)
    yield agreement(f"group: {rows}", ours["group"] - printed["group"], 0)
    # The paper does not round to cents, so our shares are compared before they are rounded.
    errors = ours["share"] * cost_cents / 100 - printed["rc_eur"]
    yield agreement(f"cost: {rows} (€)", errors, 1e-4)
    errors = ours["share"] * printed["rc_eur"].sum() - printed["rc_eur"]
    yield agreement(f"cost, sharing the printed column's own sum: {rows} (€)", errors, 1e-7)
    yield not_reproducible("day-ahead price (€/MWh), an input", _DAY_AHEAD_PRICE, None)
    yield not_reproducible("reserve price (€/MWh), an input", _RESERVE_PRICE, None)


def _perverse(ours: pd.DataFrame, bills: pd.Series) -> Iterator[Comparison]:
    """Effects that follow from the rule and that the paper does not mention."""
    smallest, *_, largest = ours.sort_values("load_kw", kind="stable")["cost_cents"] / 100
    _, apart, merged, whole, halved = bills.tolist()
    for claim, more, less in (
        ("the smallest buyer pays more than the largest", smallest, largest),
        ("buyers without ENS pay more apart than merged", apart, merged),
        ("the largest buyer pays more halved than whole", halved, whole),
    ):
        yield finding(
            f"{claim} (€)", "not discussed", f"{more:.2f} against {less:.2f}", more > less
        )
