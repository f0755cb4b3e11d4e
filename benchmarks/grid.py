"""Checking and redispatching a congested day on the 118-bus grid, against pandapower's DC OPF."""

import sys

import numpy as np
import pandapower
from peers import ROOT, best_seconds, verdict

from lonja.markets.grid import Network, redispatch

sys.path.append(str(ROOT / "tests" / "support"))
from grid_cases import after_the_pool, book_of, case_of, congested, steps_of

PERIODS = 24
TARGET = 5


def main() -> None:
    # With tighter limits, pandapower's solver fails to converge in some periods.
    net = congested("case118", spare_mw=30)
    case = case_of(net)
    shape = 0.85 - 0.15 * np.cos(np.linspace(0, 2 * np.pi, PERIODS, endpoint=False))
    loads_mw = np.outer(shape, net.load.p_mw).round(3)
    steps = []
    for period, row in enumerate(loads_mw, 1):
        pairs = zip(case.loads, row, strict=True)
        loads = [load._replace(power_kw=round(mw * 1000)) for load, mw in pairs]
        steps += steps_of(case._replace(loads=loads), period)
    units = whole_day(after_the_pool(book_of(*steps)), len(steps) // PERIODS)
    their_costs = []

    def theirs() -> None:
        their_costs.clear()
        for row in loads_mw:
            net.load["p_mw"] = row
            pandapower.rundcopp(net)
            their_costs.append(net.res_cost)

    ours_seconds = best_seconds(lambda: redispatch(Network(case.grid), units))
    their_seconds = best_seconds(theirs, repeats=3)
    result = redispatch(Network(case.grid), units)
    pool = sum(step.price_cents * step.power_kw for unit in units for step in unit.down) / 1e5
    ours = pool + sum(move.cost_cents for move in result.moves) / 100
    congested_periods = len({flow.period for flow in result.overloads})
    ratio = their_seconds / ours_seconds
    print(f"{len(result.overloads)} overloads in {congested_periods} of {PERIODS} periods")
    print(f"lonja       {ours_seconds:7.3f} s  cost {ours:,.2f} €")
    print(f"pandapower  {their_seconds:7.3f} s  cost {sum(their_costs):,.2f} €")
    verdict("the same cost, to one part in a million", abs(ours / sum(their_costs) - 1) < 1e-6)
    verdict("no overload is left", not any(flow.overloaded for flow in result.flows))
    verdict(f"{ratio:.1f} times as fast as pandapower (target {TARGET})", ratio >= TARGET)


def whole_day(units: list, count: int) -> list:
    """Join each plant's or load's periods, which lie `count` apart, into one unit."""
    return [
        units[n]._replace(
            position_kw={p: kw for unit in units[n::count] for p, kw in unit.position_kw.items()},
            up=[step for unit in units[n::count] for step in unit.up],
            down=[step for unit in units[n::count] for step in unit.down],
        )
        for n in range(count)
    ]


if __name__ == "__main__":
    main()
