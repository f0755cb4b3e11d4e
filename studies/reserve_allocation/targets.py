"""Table I beside our figures, and the effects of its rule."""

from collections.abc import Iterator

import pandas as pd

from ..comparison import Comparison, agreement, finding, not_reproducible, within

RESERVE_PRICE = 71.23
_DAY_AHEAD_PRICE = 55.03
_PRINTED_COST = 5769.63
_PRINTED_GROUPS = 15


def compare(printed: pd.DataFrame, ours: pd.DataFrame, cost_cents: int) -> Iterator[Comparison]:
    """Every column of Table I, and the figures in the text around it."""
    yield within("reserve cost (€)", _PRINTED_COST, cost_cents / 100, 0.005)
    yield within("number of groups, M", _PRINTED_GROUPS, max(ours["group"]), 0)
    rows = f"largest error in {len(ours)} rows"
    for column, label in (("df", "DF"), ("delta_df", "ΔDF")):
        yield agreement(f"{label}: {rows}", ours[column] - printed[column], 5e-7)
    yield agreement(f"group: {rows}", ours["group"] - printed["group"], 0)
    # The paper does not round to cents, so our shares are compared before they are rounded.
    errors = ours["share"] * cost_cents / 100 - printed["rc_eur"]
    yield agreement(f"cost: {rows} (€)", errors, 1e-4)
    errors = ours["share"] * printed["rc_eur"].sum() - printed["rc_eur"]
    yield agreement(f"cost, sharing the printed column's own sum: {rows} (€)", errors, 1e-7)
    yield not_reproducible("day-ahead price (€/MWh), an input", _DAY_AHEAD_PRICE, None)
    yield not_reproducible("reserve price (€/MWh), an input", RESERVE_PRICE, None)


def perverse_effects(ours: pd.DataFrame, bills: pd.Series) -> Iterator[Comparison]:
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
