"""What an AC power flow, run by pandapower, finds wrong with a dispatch."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import numpy as np

from ...ontology.grid import BASE_KW, Bus, Grid
from ..book import Floats
from .network import GridError, Injections, Network

_BASE_MVA = BASE_KW / 1000
_NOMINAL_KV = 100.0  # The grid is per unit, so any voltage will do.
_NOISE_PU = 1e-6


class AcFinding(NamedTuple):
    """A line's apparent power in kVA, or a bus's voltage per unit, and the limit that it breaks."""

    period: int
    kind: Literal["overload", "low-voltage", "high-voltage", "no-convergence"]
    place: str = ""
    value: float = 0.0
    limit: float = 0.0

    def __str__(self) -> str:
        if self.kind == "no-convergence":
            return "the AC power flow does not converge"
        if self.kind == "overload":
            carried, limit = self.value / 1000, self.limit / 1000
            return f"line {self.place} carries {carried:.3f} MVA, above its limit of {limit:.3f}"
        side = "below" if self.kind == "low-voltage" else "above"
        return f"bus {self.place} is at {self.value:.4f} pu, {side} its limit of {self.limit:g}"


def ac_check(grid: Grid, injections: Injections) -> tuple[AcFinding, ...]:
    """Overloads, voltages out of band and periods that do not converge. Empty if all is well."""
    try:
        import pandapower
        from pandapower.auxiliary import LoadflowNotConverged
    except ImportError:
        raise GridError("the AC check needs pandapower: pip install 'lonja[ac]'") from None
    network = Network(grid)
    listed = {bus.name: bus for bus in grid.buses}
    buses = [listed.get(name, Bus(name)) for name in network.buses]
    net = _passive_net(pandapower, network, buses)
    findings: list[AcFinding] = []
    for period, by_bus in network.by_period(injections).items():
        power_kw = network.matched(by_bus)
        if not network.lines or not _place(pandapower, net, network, buses, power_kw):
            continue
        try:
            _solve(pandapower, net)
        except LoadflowNotConverged:
            findings.append(AcFinding(period, "no-convergence"))
        else:
            findings += _findings(period, net, network, buses)
    return tuple(findings)


def _solve(pandapower: Any, net: Any) -> None:
    pandapower.runpp(net, init="dc", max_iteration=30, tolerance_mva=1e-6, numba=False)


def _passive_net(pandapower: Any, network: Network, buses: list[Bus]) -> Any:
    """Every line as a transformer, the one element with a ratio and a shift, and its shunts."""
    net = pandapower.create_empty_network(sn_mva=_BASE_MVA)
    numbers = pandapower.create_buses(net, len(buses), _NOMINAL_KV)
    shunts = np.array([complex(bus.shunt_conductance, bus.shunt_susceptance) for bus in buses])
    lines = network.lines
    for line in lines:
        half = complex(line.conductance, line.charging) / 2
        shunts[network.number(line.source)] += half / line.ratio**2
        shunts[network.number(line.target)] += half
    pandapower.create_shunts(
        net, numbers, -np.imag(shunts) * _BASE_MVA, np.real(shunts) * _BASE_MVA
    )
    pandapower.create_loads(net, numbers, 0.0, [bus.reactive_load_kvar / 1000 for bus in buses])
    pandapower.create_transformers_from_parameters(
        net,
        [network.number(line.source) for line in lines],
        [network.number(line.target) for line in lines],
        sn_mva=_BASE_MVA,
        vn_hv_kv=[line.ratio * _NOMINAL_KV for line in lines],
        vn_lv_kv=_NOMINAL_KV,
        vkr_percent=[100 * line.resistance for line in lines],
        vk_percent=[
            100 * np.copysign(np.hypot(line.resistance, line.reactance), line.reactance)
            for line in lines
        ],
        pfe_kw=0.0,
        i0_percent=0.0,
        shift_degree=[line.shift_degrees for line in lines],
    )
    return net


def _place(pandapower: Any, net: Any, network: Network, buses: list[Bus], power_kw: Floats) -> bool:
    """Set the injections and the plants that hold voltages. False if every island is dead."""
    net.load["p_mw"] = -power_kw / 1000
    held: dict[int, float] = {}
    slacks = set()
    for island in network.islands:
        numbers = [network.number(name) for name in island]
        if not power_kw[numbers].any():
            continue
        plants = {n: voltage for n in numbers if (voltage := buses[n].held_voltage_pu)}
        plants = plants or {n: 1.0 for n in numbers if power_kw[n] > 0}
        slack = max(numbers, key=lambda n: (buses[n].slack, n in plants, power_kw[n]))
        held |= {slack: 1.0} | plants
        slacks.add(slack)
    net.gen = net.gen.iloc[:0]
    if held:
        is_slack = [number in slacks for number in held]
        pandapower.create_gens(net, list(held), 0.0, vm_pu=list(held.values()), slack=is_slack)
    return bool(held)


def _findings(period: int, net: Any, network: Network, buses: list[Bus]) -> Iterator[AcFinding]:
    voltages = net.res_bus.vm_pu.tolist()
    for line, flow in zip(network.lines, net.res_trafo.itertuples(), strict=True):
        half = complex(line.conductance, -line.charging) / 2 * _BASE_MVA
        source = complex(flow.p_hv_mw, flow.q_hv_mvar) + half * (flow.vm_hv_pu / line.ratio) ** 2
        target = complex(flow.p_lv_mw, flow.q_lv_mvar) + half * flow.vm_lv_pu**2
        apparent_kva = round(1000 * max(abs(source), abs(target)), 0)
        if line.limit_kw is not None and apparent_kva > line.limit_kw:
            yield AcFinding(period, "overload", line.name, apparent_kva, line.limit_kw)
    for bus, voltage in zip(buses, voltages, strict=True):
        if voltage < bus.min_voltage_pu - _NOISE_PU:
            yield AcFinding(period, "low-voltage", bus.name, round(voltage, 6), bus.min_voltage_pu)
        elif voltage > bus.max_voltage_pu + _NOISE_PU:
            yield AcFinding(period, "high-voltage", bus.name, round(voltage, 6), bus.max_voltage_pu)
