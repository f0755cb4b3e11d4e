import pandas as pd
import pytest

from lonja.results import clear_bids
from lonja.scenarios import InputError


def table(columns, *rows):
    return pd.DataFrame(rows, columns=columns.split())


def test_zones_and_links():
    bids = table(
        "player zone side period price quantity",
        ("a", "1", "buy", 1, 3000, 1000),
        ("b", "1", "sell", 1, 100, 1000),
        ("c", "2", "buy", 1, 3000, 200),
        ("d", "2", "sell", 1, 50, 1000),
    )
    results = clear_bids(bids, links=table("from to capacity", ("2", "1", 500)))
    assert results.prices[["zone", "price", "volume"]].to_numpy().tolist() == [
        ["1", 100, 500],
        ["2", 50, 700],
    ]
    assert results.awards.amount.sum() == -25_000
    assert results.flows.flow.tolist() == [500]


def test_conditions():
    rows = [("rest", "sell", at, price, 999) for at, price in ((1, 90), (2, 30), (3, 90))]
    rows += [
        (who, side, at, price, kw)
        for at in (1, 2, 3)
        for who, side, price, kw in (("town", "buy", 3000, 500), ("X", "sell", 50, 100))
    ]
    bids = table("player side period price quantity", *rows)
    for fixed, sold in ((7000, [100, 0, 100]), (8001, [0, 0, 0])):
        conditions = table("player type fixed_term", ("X", "scalable", fixed))
        assert (
            clear_bids(bids, conditions=conditions).awards.query("player == 'X'").accepted.tolist()
            == sold
        )


def test_each_day_clears_by_itself():
    rows = [
        (day, who, side, 1, price, 5)
        for day, price in (("2025-01-02", 9), ("2025-01-01", 7))
        for who, side in (("007", "sell"), ("NA", "buy"))
    ]
    results = clear_bids(table("day player side period price quantity", *rows))
    assert results.prices.price.tolist() == [7, 9]
    assert results.awards.player.tolist() == ["007", "NA"] * 2


def test_a_fault_in_a_dataframe_names_its_row():
    with pytest.raises(InputError, match=r"^bids, line 2, quantity"):
        clear_bids(table("player side period price quantity", ("A", "sell", 1, 5, -1)))
