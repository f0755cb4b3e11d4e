"""pandapower's JSON, read as plain data: its own loader imports whatever a file names."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...ontology.concept import cents, kw
from ...ontology.grid import Bus, Line
from ..faults import Fault, InputError, warn
from .case import Case, Load, Plant, Row, assemble
from .transformers import BASE_MVA, Element, rating_kw, star_legs, two_winding

_COUPLER_REACTANCE = 1e-8
_LEFT_OUT = ("dcline", "line_dc", "vsc", "svc", "ssc", "ward", "xward", "motor", "storage")
_LEFT_OUT += ("asymmetric_load", "asymmetric_sgen")
_UNREADABLE = (KeyError, TypeError, ValueError, AttributeError, ArithmeticError)


def read_pandapower(path: Path, text: str) -> Case:
    """The case in the text that `pandapower.to_json` writes."""
    try:
        net = _Net(json.loads(text))
        rows, faults = _rows(path, net)
        buses, plants, loads = net.buses(), tuple(net.plants()), tuple(net.loads())
        left_out = [table for table in _LEFT_OUT if net.table(table)]
    except json.JSONDecodeError as error:
        raise InputError(Fault(f"this is not JSON: {error.msg}", path, error.lineno)) from None
    except _UNREADABLE as error:
        message = f"this is not a network as pandapower.to_json writes it ({_why(error)})"
        raise InputError(Fault(message, path)) from None
    if left_out:
        message = f"{path}: these elements are left out: {', '.join(left_out)}"
        warn(message)
    return Case(assemble(path, rows, buses, faults), plants, loads)


def _rows(path: Path, net: "_Net") -> tuple[list[Row], list[Fault]]:
    rows, faults = [], []
    for table, convert in (
        ("line", net.line),
        ("trafo", net.trafo),
        ("trafo3w", net.trafo3w),
        ("impedance", net.impedance),
        ("switch", net.coupler),
        ("tcsc", None),
    ):
        for index, element in net.table(table).items():
            place = f"{table} {index}"
            try:
                if convert is None or element.get("tap_dependency_table"):
                    raise ValueError("a varying impedance is not supported; give fixed values")
                rows += [Row(line, element=place) for line in convert(index, element)]
            except _UNREADABLE as error:
                faults.append(Fault(_why(error), path, field=place))
    return rows, faults


def _why(error: Exception) -> str:
    return f"{error} is missing" if isinstance(error, KeyError) else str(error)


class _Net:
    """A network's elements in service. Buses go by name if all have their own, else by index."""

    def __init__(self, document: dict[str, Any]) -> None:
        net = document.get("_object", document)
        self._net = json.loads(net) if isinstance(net, str) else net
        self._all_buses = buses = self._frame(self._net["bus"])
        names = {index: str(bus.get("name", "")).strip() for index, bus in buses.items()}
        by_name = len(set(names.values()) - {""}) == len(names)
        self._names = {n: names[n] if by_name else str(n) for n in self.table("bus")}
        self._open = {
            (switch["et"], switch["element"], switch["bus"])
            for switch in self.table("switch").values()
            if not switch["closed"]
        }

    def table(self, name: str) -> dict[int, Element]:
        rows = self._frame(self._net[name]) if name in self._net else {}
        return {index: row for index, row in rows.items() if row.get("in_service", True)}

    @staticmethod
    def _frame(stored: dict[str, Any]) -> dict[int, Element]:
        frame = json.loads(stored["_object"])
        return {
            index: {k: v for k, v in zip(frame["columns"], row, strict=True) if v is not None}
            for index, row in sorted(zip(frame["index"], frame["data"], strict=True))
        }

    def _kv(self, bus: int) -> float:
        return self._all_buses[bus]["vn_kv"]

    def _joins(self, kind: str, index: int, *buses: int) -> bool:
        """Whether the buses are in service, with no open switch between them and the element."""
        for bus in buses:
            if bus not in self._all_buses:
                raise ValueError(f"bus {bus} is not in the bus table")
        return all(bus in self._names and (kind, index, bus) not in self._open for bus in buses)

    def _on_buses(self, table: str) -> Iterator[tuple[int, Element]]:
        return ((n, row) for n, row in self.table(table).items() if row["bus"] in self._names)

    def line(self, index: int, line: Element) -> Iterator[Line]:
        source, target = line["from_bus"], line["to_bus"]
        if self._joins("l", index, source, target):
            base_ohm, circuits = self._kv(source) ** 2 / BASE_MVA, line.get("parallel", 1)
            series = line["length_km"] / circuits / base_ohm
            shunt = line["length_km"] * circuits * base_ohm
            yield Line(
                "",
                self._names[source],
                self._names[target],
                line["x_ohm_per_km"] * series,
                rating_kw(line, line.get("max_i_ka", 0) * self._kv(source) * math.sqrt(3)),
                resistance=line["r_ohm_per_km"] * series,
                charging=math.tau * self._net.get("f_hz", 50) * line["c_nf_per_km"] / 1e9 * shunt,
                conductance=line.get("g_us_per_km", 0) / 1e6 * shunt,
            )

    def trafo(self, index: int, trafo: Element) -> Iterator[Line]:
        high, low = trafo["hv_bus"], trafo["lv_bus"]
        if self._joins("t", index, high, low):
            ends = self._names[high], self._names[low]
            yield two_winding(trafo, ends, (self._kv(high), self._kv(low)))

    def trafo3w(self, index: int, trafo: Element) -> Iterator[Line]:
        if trafo.get("tap_at_star_point") and trafo.get("tap_pos") != trafo.get("tap_neutral"):
            raise ValueError("a tap at the star point is not supported; move it to the terminal")
        star, star_kv = f"star{index}", self._kv(trafo["hv_bus"])
        for winding, leg in star_legs(trafo).items():
            bus = trafo[f"{winding}_bus"]
            if not self._joins("t3", index, bus):
                continue
            if winding == "hv":
                yield two_winding(leg, (self._names[bus], star), (star_kv, star_kv))
            else:
                yield two_winding(leg, (star, self._names[bus]), (star_kv, self._kv(bus)))

    def impedance(self, index: int, element: Element) -> Iterator[Line]:
        source, target = element["from_bus"], element["to_bus"]
        if self._joins("", index, source, target):
            to_our_base = BASE_MVA / element["sn_mva"]
            yield Line(
                "",
                self._names[source],
                self._names[target],
                element["xft_pu"] * to_our_base,
                resistance=element["rft_pu"] * to_our_base,
                charging=(element.get("bf_pu", 0) + element.get("bt_pu", 0)) / to_our_base,
                conductance=(element.get("gf_pu", 0) + element.get("gt_pu", 0)) / to_our_base,
            )

    def coupler(self, index: int, switch: Element) -> Iterator[Line]:
        """A closed switch between buses, whose resistance is twice its reactance in pandapower."""
        source, target = switch["bus"], switch["element"]
        if switch["et"] == "b" and switch["closed"] and self._joins("", index, source, target):
            reactance = switch.get("z_ohm", 0) * BASE_MVA / self._kv(source) ** 2 / math.sqrt(5)
            ends = self._names[source], self._names[target]
            yield Line("", *ends, reactance or _COUPLER_REACTANCE, resistance=2 * reactance)

    def buses(self) -> list[Bus]:
        holders = [row for table in ("gen", "ext_grid") for _, row in self._on_buses(table)]
        held = {row["bus"]: row["vm_pu"] for row in holders}
        slacks = {row["bus"] for row in holders if row.get("slack", "p_mw" not in row)}
        reactive_mvar, shunts = defaultdict(float), defaultdict(complex)
        for table, sign in (("load", 1), ("sgen", -1)):
            for _, row in self._on_buses(table):
                reactive_mvar[row["bus"]] += sign * row.get("q_mvar", 0) * row.get("scaling", 1)
        for _, row in self._on_buses("shunt"):
            bus_kv = self._kv(row["bus"])
            scale = row.get("step", 1) * (bus_kv / row.get("vn_kv", bus_kv)) ** 2 / BASE_MVA
            shunts[row["bus"]] += complex(row["p_mw"], -row["q_mvar"]) * scale
        return [
            Bus(
                name,
                slack=n in slacks,
                held_voltage_pu=held.get(n),
                min_voltage_pu=self._all_buses[n].get("min_vm_pu", 0.9),
                max_voltage_pu=self._all_buses[n].get("max_vm_pu", 1.1),
                reactive_load_kvar=reactive_mvar[n] * 1000,
                shunt_conductance=shunts[n].real,
                shunt_susceptance=shunts[n].imag,
            )
            for n, name in self._names.items()
        ]

    def plants(self) -> Iterator[Plant]:
        costs = {
            (cost["et"], cost["element"]): cents(cost["cp1_eur_per_mw"])
            for cost in self.table("poly_cost").values()
        }
        for table in ("ext_grid", "gen", "sgen"):
            for index, row in self._on_buses(table):
                capacity_mw = row.get("max_p_mw", row.get("p_mw", 0) * row.get("scaling", 1))
                yield Plant(self._names[row["bus"]], kw(capacity_mw), costs.get((table, index)))

    def loads(self) -> Iterator[Load]:
        for _, row in self._on_buses("load"):
            yield Load(self._names[row["bus"]], kw(row["p_mw"] * row.get("scaling", 1)))
