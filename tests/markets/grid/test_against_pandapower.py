import sys

import numpy as np
import pandapower
import pandapower.networks
import pytest
from grid_cases import (
    PJM,
    PJM_BOOK,
    after_the_pool,
    book_of,
    case_of,
    congested,
    dc_flows_mw,
    in_file_order,
    injections_of,
    steps_of,
)

from lonja.markets import Rules
from lonja.markets.grid import GridError, Network, ac_check, nodal, redispatch
from lonja.ontology import kw
from lonja.ontology.grid import Bus, Grid, Line

CASES = ["case30", "case118", "case300"]
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


@pytest.mark.parametrize("name", CASES)
def test_flows(name):
    net = getattr(pandapower.networks, name)()
    grid = case_of(net).grid
    pandapower.rundcpp(net)
    injections = {(str(net.bus.name[n]), 1): -kw(p) for n, p in net.res_bus.p_mw.items()}
    flows = in_file_order(grid, Network(grid).flows(injections))
    assert flows == pytest.approx(dc_flows_mw(net), abs=0.002)


@pytest.mark.parametrize(("name", "spare_mw"), [("case30", 0.5), ("case118", 5), ("case300", 5)])
def test_least_cost_dispatch_and_prices(name, spare_mw):
    net = congested(name, spare_mw)
    case = case_of(net)
    pandapower.rundcopp(net, PDIPM_MAX_IT=1000)
    outputs_mw = [*net.res_ext_grid.p_mw, *net.res_gen.p_mw]
    network, book = Network(case.grid), book_of(*steps_of(case))
    units = after_the_pool(book)
    result = redispatch(network, units)
    changes = {move.unit: move.change_kw for move in result.moves}
    final = [(unit.position_kw[1] + changes.get(unit.name, 0)) / 1000 for unit in units]
    assert len(result.overloads) > 2
    assert not any(flow.overloaded for flow in result.flows)
    assert final[: len(outputs_mw)] == pytest.approx(outputs_mw, abs=0.01)
    assert in_file_order(case.grid, result.flows) == pytest.approx(dc_flows_mw(net), abs=0.01)
    clearing = nodal(book, Rules(), network, inelastic=True)
    assert clearing.accepted_kw[: len(outputs_mw)] / 1000 == pytest.approx(outputs_mw, abs=0.01)
    # An empty bus between two full lines, such as 63 of case118, has no one right price.
    used = sorted({*net.load.bus, *net.gen.bus})
    prices = [clearing.unrounded_cents[str(bus), 1] / 100 for bus in net.bus.name[used]]
    assert prices == pytest.approx(net.res_bus.lam_p[used].tolist(), abs=0.001)


@pytest.mark.parametrize("name", CASES)
def test_ac_voltages_and_loadings(name):
    net = getattr(pandapower.networks, name)()
    # With no band and next to no rating, every bus and line is a finding.
    net.bus["max_vm_pu"], net.line["max_i_ka"] = 0.1, 1e-4
    pandapower.rundcpp(net)
    shunts = net.res_shunt.p_mw.groupby(net.shunt.bus).sum()
    taken = net.res_bus.p_mw.sub(shunts, fill_value=0)
    taken[net.ext_grid.bus[0]] -= taken.sum()
    grid = case_of(net).grid
    findings = ac_check(grid, {(str(net.bus.name[n]), 1): -kw(p) for n, p in taken.items()})
    found = {finding.place: finding.value for finding in findings}
    pandapower.runpp(net, numba=False)
    voltages = [found[str(bus)] for bus in net.bus.name]
    assert voltages == pytest.approx(net.res_bus.vm_pu[net.bus.index].tolist(), abs=1e-5)
    ends = net.res_line
    apparent = np.maximum(
        np.hypot(ends.p_from_mw, ends.q_from_mvar), np.hypot(ends.p_to_mw, ends.q_to_mvar)
    )
    carried = [found.get(line.name, 0) / 1000 for line in grid.lines[: len(ends)]]
    assert carried == pytest.approx(apparent.tolist(), abs=0.02)


def test_ac_finds_the_pjm_overload():
    (finding,) = ac_check(PJM, injections_of(after_the_pool(PJM_BOOK)))
    assert str(finding).startswith("line 4-5 carries 28")


def test_ac_periods_stand_alone():
    grid = Grid((Line("ab", "a", "b", 0.5),), (Bus("dead"),))
    loads = {1: 900_000, 2: 90_000, 3: 1000, 4: 0}
    injections = {(b, p): s * load for p, load in loads.items() for b, s in (("a", 1), ("b", -1))}
    assert [finding[:3] for finding in ac_check(grid, injections)] == [
        (1, "no-convergence", ""),
        (2, "low-voltage", "b"),
    ]


def test_ac_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandapower", None)
    with pytest.raises(GridError, match=r"lonja\[ac\]"):
        ac_check(PJM, {})


def test_a_large_grid_gets_prices_that_content_every_step():
    case = case_of(pandapower.networks.case2869pegase())
    costs = np.random.default_rng(0)
    plants = [
        plant._replace(cost_cents=int(costs.integers(1000, 9000)))
        for plant in case.plants
        if plant.capacity_kw > 0
    ]
    loads = [load for load in case.loads if load.power_kw > 0]
    book = book_of(*steps_of(case._replace(plants=plants, loads=loads)))
    result = nodal(book, Rules(), Network(case.grid))
    prices = np.array([result.unrounded_cents[heading.zone, 1] for heading in book.headings])
    gains = (prices - book.price_cents) * np.where(book.sells, 1, -1)
    assert not result.accepted_kw[gains < -0.01].any()
    assert (result.accepted_kw == book.power_kw)[gains > 0.01].all()
    assert not any(flow.overloaded for flow in result.line_flows)
