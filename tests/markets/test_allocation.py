import csv
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lonja.markets.allocation import (
    ALLOCATIONS,
    CannotAllocate,
    Consumer,
    Producer,
    Usage,
    allocate,
)
from lonja.ontology import cents, kw

# Table I of "Reserve Costs Allocation Model for Energy and Reserve Market Simulation".
TABLE = list(csv.DictReader(Path(__file__).with_name("mascem_table1.csv").read_text().splitlines()))
BUYERS = [Consumer(row["consumer"], kw(row["load"]), kw(row["ens"])) for row in TABLE]
COST_CENTS = 576_963

THREE = [Consumer("A", 100, 50, 1000), Consumer("B", 200, 50, 3000), Consumer("C", 700, 0, 9000)]
PLANTS = [Producer("G", 750), Producer("H", 250)]
RULES = {
    "demand-factor": [0, 800, 1600],
    "weighted-demand-factor": [0, 300, 2100],
    "load": [240, 480, 1680],
    "ens": [1200, 1200, 0],
    "voll": [600, 1800, 0],
    "generators": [0, 0, 0, 1800, 600],
    "split": [120, 240, 840, 900, 300],
}


def costs(allocation):
    return [charge.cost_cents for charge in allocation.charges]


def test_the_published_table_comes_out_to_the_cent():
    allocation = allocate(COST_CENTS, Usage(BUYERS))
    assert costs(allocation) == [cents(row["cost"]) for row in TABLE]
    for charge, row in zip(allocation.charges, TABLE, strict=True):
        assert charge.group == int(row["group"])
        assert charge.df == pytest.approx(float(row["df"]), abs=5e-7)
        assert charge.delta_df == pytest.approx(float(row["delta_df"]), abs=5e-7)
        assert charge.share * COST_CENTS / 100 == pytest.approx(float(row["cost"]), abs=1e-4)


@pytest.mark.parametrize(
    ("method", "share"), [("demand-factor", 0.429), ("weighted-demand-factor", 0.005)]
)
def test_the_share_of_nine_small_buyers(method, share):
    small = [at for at in allocate(COST_CENTS, Usage(BUYERS), method).charges if not at.ens_kw]
    assert len(small) == 9
    assert round(sum(at.load_kw for at in small) / sum(at.load_kw for at in BUYERS), 4) == 0.0047
    assert round(sum(at.share for at in small), 3) == share


@pytest.mark.parametrize(("method", "expected"), RULES.items())
def test_each_rule(method, expected):
    allocation = allocate(2400, Usage(THREE, PLANTS), method)
    assert (costs(allocation), allocation.note) == (expected, "")


def test_a_payer_on_both_sides_gets_one_charge():
    usage = Usage(THREE, [Producer("A", 1)], consumer_share=0.1)
    assert costs(allocate(1000, usage, "split")) == [910, 20, 70]


def test_fewer_groups_pool_their_demand_factors():
    usage = Usage([*THREE, Consumer("D", 300, 30)], groups=2)
    charges = allocate(1000, usage).charges
    assert [(at.group, at.cost_cents) for at in charges] == [(1, 0), (1, 0), (2, 500), (2, 500)]
    assert charges[2].delta_df == pytest.approx(100 / 300 - 30 / 1000)


@pytest.mark.parametrize("groups", [15, 99])
def test_enough_groups_are_the_published_rule(groups):
    assert allocate(COST_CENTS, Usage(BUYERS, groups=groups)) == allocate(COST_CENTS, Usage(BUYERS))


@pytest.mark.parametrize(
    ("method", "ens", "reason"),
    [
        ("demand-factor", 1, "factors are equal"),
        ("weighted-demand-factor", 1, "factors are equal"),
        ("ens", 0, "any ENS"),
        ("voll", 0, "any value"),
    ],
)
def test_a_rule_that_weighs_nobody_falls_back_on_load(method, ens, reason):
    consumers = [Consumer("A", 3, ens, 5), Consumer("B", 9, 3 * ens, 5), Consumer("idle", 0, 0)]
    allocation = allocate(100, Usage(consumers), method)
    assert costs(allocation) == [25, 75, 0]
    assert reason in allocation.note
    assert allocation.charges[2].group is None


@pytest.mark.parametrize(
    ("consumers", "method", "message"),
    [
        ([], "demand-factor", "nobody"),
        ([Consumer("A", 0, 0)], "ens", "nobody"),
        ([Consumer("A", 2, 1)], "voll", "'A'"),
        (THREE, "generators", "no generator"),
        (THREE, "split", "no generator"),
    ],
)
def test_a_rule_that_cannot_apply_says_so_if_there_is_a_cost(consumers, method, message):
    with pytest.raises(CannotAllocate, match=message):
        allocate(1, Usage(consumers), method)
    assert costs(allocate(0, Usage(consumers), method)) == [0] * len(consumers)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"consumers": [Consumer("A", 1, 2)]}, "ENS"),
        ({"consumers": [Consumer("A", 1, -1)]}, "ENS"),
        ({"consumers": THREE * 2}, "2 times"),
        ({"consumers": THREE, "producers": [Producer("G", -1)]}, "negative"),
        ({"consumers": THREE, "groups": 0}, "group"),
        ({"consumers": THREE, "consumer_share": 50}, "share"),
    ],
)
def test_impossible_usage_is_refused(given, message):
    with pytest.raises(ValueError, match=message):
        Usage(**given)


@pytest.mark.parametrize("weight", [-1, float("nan"), float("inf")])
def test_a_users_rule_must_give_usable_weights(monkeypatch, weight):
    monkeypatch.setitem(ALLOCATIONS._entries, "own", lambda usage: {usage.consumers[0]: weight})
    with pytest.raises(CannotAllocate, match="zero or more"):
        allocate(1, Usage(THREE), "own")


@given(
    st.lists(st.tuples(st.integers(1, 6), st.integers(0, 3)), min_size=1, max_size=9),
    st.integers(-1000, 1000),
    st.sampled_from(list(RULES)),
    st.none() | st.integers(1, 4),
    st.randoms(use_true_random=False),
)
def test_charges_add_up_in_any_row_order_and_for_either_sign(rows, cost, method, groups, random):
    consumers = [Consumer(str(n), got + ens, ens, 7) for n, (got, ens) in enumerate(rows)]
    allocation = allocate(cost, Usage(consumers, PLANTS, groups), method)
    random.shuffle(consumers)
    again = allocate(-cost, Usage(consumers, PLANTS[::-1], groups), method)
    assert sum(costs(allocation)) == cost
    assert set(allocation.charges) == {
        at._replace(cost_cents=-at.cost_cents) for at in again.charges
    }
