"""What the albids selector earns beside each of its advisers, alone in the same seat.

Usage: selector.py [FIRST_SEED [SCENARIOS]]. Seeds below 3000 were used to design the selector.
"""

import sys
from datetime import date, timedelta
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import numpy as np
from peers import verdict

from lonja.agents import run
from lonja.strategies.advice.selector import ADVISERS

HELD_OUT, SCENARIOS, DAYS, PERIODS = 3000, 12, 120, 6
START = date(2025, 1, 6)
TARGET = 0.95
# How often a rival bids by each of these strategies.
HABITS = {"marginal-cost": 0.6, "mark-up": 0.2, "risk-prone": 0.1, "roth-erev": 0.1}


def write_market(folder: Path, seed: int, days: int, strategy: str) -> float:
    """Draw a market in which our unit has some power over the price, and give that unit's cost."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(8, 17))
    sizes = rng.lognormal(sigma=0.4, size=count)
    sizes *= 1000 / sizes.sum()
    costs = 10 + rng.uniform(70, 130) * rng.random(count) ** rng.uniform(1, 2)
    size, cost, wind = rng.uniform(200, 600), round(rng.uniform(25, 55), 2), rng.uniform(0, 200)
    habits = rng.choice(list(HABITS), count, p=list(HABITS.values()))
    rivals = zip(sizes, costs, habits, strict=True)
    players = [
        "player,kind,capacity,cost,value,strategy",
        f"us,generator,{size:.1f},{cost},,{strategy}",
        *(f"rival-{n},generator,{s:.1f},{c:.2f},,{h}" for n, (s, c, h) in enumerate(rivals)),
        f"wind,generator,{wind + 1:.1f},0,,",
        f"imports,generator,2000,{rng.uniform(150, 200):.2f},,",
        f"smelter,consumer,{rng.uniform(10, 120):.1f},,{rng.uniform(40, 100):.2f},",
        "town,consumer,,,,",
    ]
    shape = rng.permutation(np.linspace(600, 1000 + size * rng.uniform(0.2, 0.8), PERIODS))
    weekend, noise, growth = rng.uniform(0.7, 0.9), rng.uniform(0.01, 0.05), rng.uniform(-0.1, 0.1)
    forecasts, weather = ["day,player,period,quantity"], 0.0
    for number in range(days):
        day, weather = START + timedelta(number), 0.7 * weather + noise * rng.standard_normal()
        level = (1 + weather + growth * number / days) * (weekend if day.weekday() > 4 else 1)
        breeze = wind * rng.beta(2, 3)
        for period, load in enumerate(level * shape * rng.normal(1, 0.01, PERIODS), 1):
            forecasts += [f"{day},town,{period},{load:.1f}", f"{day},wind,{period},{breeze:.1f}"]
    settings = f"start: {START}\ndays: {days}\nlast_period: {PERIODS}\nseed: {seed}"
    (folder / "scenario.yaml").write_text(f"format: 1\n{settings}\nmarkets: [day-ahead]\n")
    (folder / "players.csv").write_text("\n".join(players))
    (folder / "forecasts.csv").write_text("\n".join(forecasts))
    return cost


def profit(seed: int, days: int, strategy: str) -> float:
    """Our unit's profit over the whole run, the days of learning included."""
    with TemporaryDirectory() as folder:
        cost = write_market(Path(folder), seed, days, strategy)
        results = run(folder, transport="local")
    if len(results.events):
        raise RuntimeError(results.events.to_string())
    ours = results.awards.query("player == 'us'")
    return float(ours["amount"].sum() - cost * ours["accepted"].sum())


def contest(seed: int, days: int = DAYS) -> tuple[float, dict[str, float]]:
    """The selector's profit in one market, and each single strategy's."""
    return profit(seed, days, "albids"), {name: profit(seed, days, name) for name in ADVISERS}


def main(first_seed: int = HELD_OUT, scenarios: int = SCENARIOS) -> None:
    of_best, of_mean = [], []
    print("seed  best single strategy  selector/best  selector/mean  worst/best")
    for seed in range(first_seed, first_seed + scenarios):
        ours, singles = contest(seed)
        best = max(singles, key=singles.__getitem__)
        of_best.append(ours / singles[best])
        of_mean.append(ours / fmean(singles.values()))
        worst = min(singles.values()) / singles[best]
        print(f"{seed:4}  {best:20}  {of_best[-1]:13.3f}  {of_mean[-1]:13.3f}  {worst:10.3f}")
    print(f"mean{fmean(of_best):37.3f}  {fmean(of_mean):13.3f}")
    near, above = sum(ratio >= TARGET for ratio in of_best), sum(ratio > 1 for ratio in of_mean)
    verdict(f"at least {TARGET:.0%} of the best on average", fmean(of_best) >= TARGET)
    verdict(f"at least {TARGET:.0%} of the best in {near} of {scenarios}", near == scenarios)
    verdict(f"above the average strategy in {above} of {scenarios}", above == scenarios)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
