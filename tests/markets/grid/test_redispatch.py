import random

import pytest
from grid_cases import PJM, PJM_BOOK, PJM_FLOWS_KW, after_the_pool, injections_of

from lonja.markets.grid import GridError, Move, Network, Unit, dispatch, redispatch
from lonja.ontology import Step
from lonja.ontology.grid import Bus, Grid, Line

LINK = Network(Grid((Line("ab", "a", "b", 0.1, 6000),)))


def test_pjm_five_bus():
    result = redispatch(Network(PJM), after_the_pool(PJM_BOOK))
    assert [(flow.line, round(flow.flow_kw / 1000, 2)) for flow in result.overloads] == [
        ("4-5", -282.84)
    ]
    assert [move[1:3] for move in result.moves] == [("u002", 133_495), ("u004", -133_495)]
    assert sum(move.cost_cents for move in result.moves) == 266_990
    assert [flow.flow_kw for flow in result.flows] == pytest.approx(PJM_FLOWS_KW, abs=1)
    assert not any(flow.overloaded for flow in result.flows)


def test_no_overload_calls_no_solver(monkeypatch):
    monkeypatch.setattr(dispatch, "Programme", None)
    cheap = Unit("cheap", "b", {}, up=[Step(1, 1, 6000)])
    dear = Unit("dear", "a", {1: 6000}, down=[Step(1, 9000, 6000)])
    result = redispatch(LINK, [cheap, dear, Unit("town", "b", {1: -6000})])
    assert (result.moves, result.flows[0].flow_kw) == ((), 6000)


def test_load_is_shed_only_when_offers_run_out_however_cheap_it_is():
    units = [
        Unit("gas", "b", {}, up=[Step(1, 900_000, 3000)]),
        Unit("town", "b", {1: -10_000}, lost_load_cents=100),
        Unit("wind", "a", {1: 10_000}, down=[Step(1, 1000, 2500)]),
    ]
    assert redispatch(LINK, units, period_minutes=30).moves == (
        Move(1, "gas", 3000, 1_350_000),
        Move(1, "town", 1000, 50, shed_kw=1000),
        Move(1, "wind", -4000, -1250, curtailed_kw=1500),
    )


def test_equal_offers_at_a_bus_share_and_nothing_moves_needlessly():
    units = [
        Unit("x", "a", {1: 3000}, [Step(1, 50, 500)], [Step(1, 50, 3000)]),
        Unit("y", "a", {1: 6000}, [Step(1, 50, 500)], [Step(1, 50, 6000)]),
        Unit("z", "b", {1: -9000}, [Step(1, 50, 9000)], [Step(1, 50, 9000)]),
    ]
    assert [move.change_kw for move in redispatch(LINK, units).moves] == [-1000, -2000, 3000]


def test_sales_that_nobody_bought_do_not_flow():
    result = redispatch(LINK, [Unit("wind", "a", {1: 9000}), Unit("town", "b", {1: -5000})])
    assert (result.moves, result.imbalances, result.flows[0].flow_kw) == ((), (), 5000)


def test_islands_are_balanced_and_reported():
    network = Network(Grid(LINK.lines, (Bus("isle"),)))
    units = [
        Unit("diesel", "isle", {}, up=[Step(1, 20_000, 600)]),
        Unit("hotel", "isle", {1: -1000}),
        Unit("wind", "a", {1: 1000}, down=[Step(1, 0, 1000)]),
    ]
    result = redispatch(network, units)
    assert result.imbalances == ((1, ("a", "b"), 1000), (1, ("isle",), -1000))
    assert [(m.change_kw, m.shed_kw) for m in result.moves] == [(600, 0), (400, 400), (-1000, 0)]


def test_a_loop_flow_that_nothing_can_remove_stays_overloaded():
    lines = (Line("p", "a", "b", 0.1, 10, shift_degrees=5), Line("q", "a", "b", 0.1, 10))
    result = redispatch(Network(Grid(lines)), [Unit("g", "a", {1: 50}), Unit("l", "b", {1: -50})])
    assert [flow.overloaded for flow in result.flows] == [True, True]


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ([Line("x", "a", "b", 0.0)], "other than zero"),
        ([Line("x", "a", "a", 0.1)], "to itself"),
        ([Line("x", "a", "b", 0.1), Line("x", "b", "c", 0.1)], "several lines"),
        ([Line("x", "a", "b", 0.1), Line("y", "a", "b", -0.1)], "cancel out"),
        ([Line("x", "b", "c", 0.1)], "wind is at bus 'a', which is not in the grid"),
    ],
)
def test_faults_are_named(lines, words):
    with pytest.raises(GridError, match=words):
        redispatch(Network(Grid(tuple(lines))), [Unit("wind", "a", {1: 1})])


def random_system(draw):
    buses = [str(n) for n in range(draw.randint(2, 9))]
    lines = [
        Line(f"l{n}", *draw.sample(buses, 2), draw.uniform(0.01, 1), draw.randint(100, 40_000))
        for n in range(draw.randint(0, 14))
    ]

    def steps():
        return [
            Step(1, draw.randint(-2, 6) * 1000, draw.randint(0, 30_000))
            for _ in range(draw.randint(0, 2))
        ]

    units = [
        Unit(f"u{n}", draw.choice(buses), {1: draw.randint(-60_000, 60_000)}, steps(), steps())
        for n in range(draw.randint(1, 10))
    ]
    return Grid(tuple(lines), tuple(map(Bus, buses))), units


@pytest.mark.parametrize("seed", range(150))
def test_any_system_is_relieved_and_order_does_not_matter(seed):
    grid, units = random_system(random.Random(seed))
    if seed % 2:
        units.append(Unit("rest", "0", {1: -sum(injections_of(units).values())}))
    network = Network(grid)
    result = redispatch(network, units)
    assert sum(move.change_kw for move in result.moves) == 0
    assert not any(flow.overloaded for flow in result.flows)
    by_name = {unit.name: unit for unit in units}
    final = injections_of(units)
    for move in result.moves:
        unit = by_name[move.unit]
        offered = sum(step.power_kw for step in (unit.up if move.change_kw > 0 else unit.down))
        assert max(abs(move.change_kw) - offered, 0) == move.shed_kw + move.curtailed_kw
        final[unit.bus, 1] += move.change_kw
    if seed % 2:
        assert not any(sum(final[bus, 1] for bus in island) for island in network.islands)
        assert network.flows(final) == result.flows
    backwards = [unit._replace(up=unit.up[::-1], down=unit.down[::-1]) for unit in units[::-1]]
    assert redispatch(Network(Grid(grid.lines[::-1], grid.buses[::-1])), backwards) == result
