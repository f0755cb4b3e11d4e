"""DECON-like negotiation against the default: a seller at random, and linear concession."""

import pandas as pd
from small_markets import trade

DAYS = 40
SETTINGS = {"days": DAYS, "markets": ["bilateral"]}
SELLERS = {"cheap": 30, "fair": 42, "dear": 48, "hopeless": 70}


def purchases(folder, strategy, seed):
    players = [
        "player,kind,capacity,cost,contract_price,strategy,opening_margin",
        f"us,consumer,50,,50,{strategy},0.6",
        *(f"{name},generator,100,{cost},,," for name, cost in SELLERS.items()),
    ]
    return trade(folder, SETTINGS | {"seed": seed}, players="\n".join(players)).contracts


def test_a_buyer_learns_the_cheapest_seller_and_beats_the_random_choice(tmp_path):
    for seed in range(3):
        learnt, blind = (
            purchases(tmp_path / f"{name}{seed}", name, seed) for name in ("decon", "marginal-cost")
        )
        assert (50 - learnt["price"]).sum() > 1.5 * (50 - blind["price"]).sum()
        assert (learnt.tail(20)["seller"] == "cheap").sum() >= 18


def sales(folder, strategy, tactic=""):
    players = f"""
        player,kind,capacity,cost,contract_price,strategy,tactic,opening_margin
        us,generator,100,40,,{strategy},{tactic},0.5
        mill,consumer,50,,55,,conceder,
        town,consumer,50,,47,,linear,
    """
    return trade(folder, SETTINGS, players=players).contracts.groupby("buyer")["price"]


def test_a_seller_learns_the_tactic_that_pays_against_each_buyer(tmp_path):
    tactics = ("boulware", "linear", "conceder")
    fixed = pd.DataFrame({at: sales(tmp_path / at, "marginal-cost", at).mean() for at in tactics})
    learnt = sales(tmp_path / "decon", "decon")
    # The mean over the tactics is what a random choice among them would get.
    assert (learnt.mean() > fixed.mean(axis=1)).all()
    assert learnt.median().tolist() == fixed.max(axis=1).round(2).tolist()
