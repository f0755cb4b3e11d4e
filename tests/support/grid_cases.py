"""Grids with known answers: PJM's five buses, and pandapower's cases made congested."""

import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from lonja.markets import Book, clear
from lonja.markets.grid import Network, Unit
from lonja.ontology import Bid, Step, cents, kw
from lonja.ontology.grid import Grid, Line
from lonja.scenarios.grids import read_case

PJM = Grid(
    (
        Line("1-2", "1", "2", 0.0281, kw(400)),
        Line("1-4", "1", "4", 0.0304),
        Line("1-5", "1", "5", 0.0064),
        Line("2-3", "2", "3", 0.0108),
        Line("3-4", "3", "4", 0.0297),
        Line("4-5", "4", "5", 0.0297, kw(240)),
    )
)
PJM_FLOWS_KW = [249_717, 186_788, -226_505, -50_283, -26_788, -240_000]


def book_of(*steps):
    """A book from rows of bus, side, MW, euros and, if not 1, period. Units are u000 and on."""
    bids = [
        Bid(f"u{n:03}", side, (Step(*period or [1], cents(euros), kw(megawatts)),))
        for n, (_, side, megawatts, euros, *period) in enumerate(steps)
    ]
    return Book.of(bids, {bid.unit: step[0] for bid, step in zip(bids, steps, strict=True)})


PJM_BOOK = book_of(
    *[("1", "sell", 40, 14), ("1", "sell", 170, 15), ("3", "sell", 520, 30)],
    *[("4", "sell", 200, 40), ("5", "sell", 600, 10)],
    *[("2", "buy", 300, 3000), ("3", "buy", 300, 3000), ("4", "buy", 400, 3000)],
)


def after_the_pool(book):
    """The units of one-step bids, where a pool leaves them. Sellers move at their own price."""
    units = []
    for row, sold in enumerate(clear(book, pool="asymmetric").accepted_kw.tolist()):
        unit, side, bus, *_ = book.headings[row]
        period, price = int(book.period[row]), int(book.price_cents[row])
        if side == "buy":
            units.append(Unit(unit, bus, {period: -sold}))
        else:
            up, down = (
                Step(period, price, int(book.power_kw[row]) - sold),
                Step(period, price, sold),
            )
            units.append(Unit(unit, bus, {period: sold}, [up], [down]))
    return units


def injections_of(units):
    injections = Counter()
    for unit in units:
        for period, power_kw in unit.position_kw.items():
            injections[unit.bus, period] += power_kw
    return injections


def case_of(net):
    """A pandapower network, by way of its JSON file."""
    import pandapower

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "net.json"
        pandapower.to_json(net, str(path))
        return read_case(path)


def steps_of(case, period=1):
    plants = [(p.bus, "sell", p.capacity_kw / 1000, p.cost_cents / 100) for p in case.plants]
    loads = [(load.bus, "buy", load.power_kw / 1000, 3000) for load in case.loads]
    return [(*step, period) for step in plants + loads]


def congested(name, spare_mw):
    """A pandapower case with distinct linear costs, and limits that its merit order breaks.

    The limits leave room for every plant to run at the same share, so a dispatch exists.
    """
    import pandapower.networks

    net = getattr(pandapower.networks, name)()
    net.sgen, net.shunt = net.sgen.iloc[:0], net.shunt.iloc[:0]
    net.load["p_mw"] = net.load.p_mw.abs().round(3)
    costs = np.random.default_rng(1).choice(np.arange(1000, 9000), len(net.poly_cost), False)
    net.poly_cost[["cp0_eur", "cp2_eur_per_mw2"]] = 0.0
    net.poly_cost["cp1_eur_per_mw"] = costs / 100
    case = case_of(net)
    network, units = Network(case.grid), after_the_pool(book_of(*steps_of(case)))
    share = sum(load.power_kw for load in case.loads) / sum(p.capacity_kw for p in case.plants)
    even = [Unit("", p.bus, {1: round(p.capacity_kw * share)}) for p in case.plants]
    merit, spread = (
        pd.Series({flow.line: abs(flow.flow_kw) / 1000 for flow in network.flows(injections_of(u))})
        for u in (units, even + units[len(even) :])
    )
    limits = np.ceil(np.maximum(0.8 * merit, 1.2 * spread) + spare_mw)
    limits = limits[[line.name for line in case.grid.lines]].to_numpy()
    line_kv = net.bus.vn_kv[net.line.from_bus].to_numpy()
    net.line["max_i_ka"] = limits[: len(net.line)] / line_kv / np.sqrt(3)
    net.trafo["max_loading_percent"] = 100 * limits[len(net.line) :] / net.trafo.sn_mva
    return net


def dc_flows_mw(net):
    """pandapower's flows, in the order in which its lines and transformers are read."""
    return [*net.res_line.p_from_mw, *net.res_trafo.p_hv_mw]


def in_file_order(grid, flows):
    megawatts = {flow.line: flow.flow_kw / 1000 for flow in flows}
    return [megawatts[line.name] for line in grid.lines]
