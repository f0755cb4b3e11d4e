"""MATPOWER case files, read as text and never run."""

import math
import re
from pathlib import Path

from ...ontology.concept import cents, kw
from ...ontology.grid import BASE_KW, Bus, Line
from ..faults import Fault, InputError, warn
from .case import Case, Load, Plant, Row, assemble, limit_kw

Matrix = list[tuple[int, list[float]]]
"""Rows of numbers, each with its line in the file."""

_WIDTHS = {"baseMVA": 1, "bus": 13, "branch": 11, "gen": 9, "gencost": 4}
_COMMENT = re.compile(r"^[ \t]*%\{[ \t]*$.*?^[ \t]*%\}[ \t]*$|[%#][^\n]*", re.MULTILINE | re.DOTALL)
_ASSIGNMENT = re.compile(
    rf"(?:^|;)[ \t]*(?:\w+\.)?(?P<name>{'|'.join(_WIDTHS)})[ \t]*(?P<part>\([^=\n]*\))?[ \t]*=\s*"
    r"(?:\[(?P<matrix>[^\]]*)\](?=[ \t]*(?:;|$))|(?P<other>[^;\n]*))",
    re.MULTILINE,
)
_ROW = re.compile(r"(?:\.\.\.[^\n]*\n|[^;\n])+")
_RESAVE = "Lonja runs no code, so write the case as plain numbers with MATPOWER's savecase"
_GENERATOR_BUS, _SLACK_BUS, _ISOLATED_BUS = 2, 3, 4
_PIECEWISE = 1
# Columns by MATPOWER's own names, counted from 0.
_BUS_I, _BUS_TYPE, _PD, _VMAX, _VMIN = 0, 1, 2, 11, 12
_GEN_BUS, _VG, _GEN_STATUS, _PMAX = 0, 5, 7, 8
_F_BUS, _T_BUS, _BR_STATUS = 0, 1, 10
_MODEL, _NCOST, _COST = 0, 3, 4


def read_matpower(path: Path, text: str) -> Case:
    """The case in a MATPOWER file's text. Buses are named by their numbers."""
    text = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    matrices = _matrices(path, text)
    if re.search(r"\.dcline\s*=\s*\[\s*\d", text):
        warn(f"{path}: DC lines are left out")
    base_line, (base_mva, *_) = matrices["baseMVA"][0]
    if base_mva <= 0:
        raise InputError(Fault("give a base above 0", path, base_line, "baseMVA"))
    live = {row[_BUS_I]: row for _, row in matrices["bus"] if row[_BUS_TYPE] != _ISOLATED_BUS}
    generators = [
        (place, row)
        for place, (_, row) in enumerate(matrices.get("gen", []))
        if row[_GEN_STATUS] > 0 and row[_GEN_BUS] in live
    ]
    voltages = {row[_GEN_BUS]: row[_VG] for _, row in generators}
    rows = [
        Row(_line(row, BASE_KW / 1000 / base_mva), number)
        for number, row in matrices["branch"]
        if row[_BR_STATUS] and row[_F_BUS] in live and row[_T_BUS] in live
    ]
    buses = [_bus(row, voltages.get(number)) for number, row in live.items()]
    costs = dict(enumerate(_linear_cents(row) for _, row in matrices.get("gencost", [])))
    grid = assemble(path, rows, buses, _bus_faults(path, matrices))
    plants = (
        Plant(_name(row[_GEN_BUS]), kw(row[_PMAX]), costs.get(place)) for place, row in generators
    )
    loads = (Load(_name(number), kw(row[_PD])) for number, row in live.items() if row[_PD])
    return Case(grid, tuple(plants), tuple(loads))


def _matrices(path: Path, text: str) -> dict[str, Matrix]:
    matrices: dict[str, Matrix] = {}
    faults = []
    for found in _ASSIGNMENT.finditer(text):
        name, group = found["name"], "other" if found["matrix"] is None else "matrix"
        number, position = text.count("\n", 0, found.start(group)) + 1, 0
        if found["part"] or (group == "other" and name != "baseMVA"):
            faults.append(Fault(f"this statement computes the data; {_RESAVE}", path, number, name))
            matrices.setdefault(name, [])
            continue
        matrices[name] = []
        for row in _ROW.finditer(found[group]):
            number += found[group].count("\n", position, row.start())
            position = row.start()
            try:
                if values := _numbers(row[0], _WIDTHS[name]):
                    matrices[name].append((number, values))
            except ValueError as error:
                faults.append(Fault(str(error), path, number, name))
    missing = [name for name in ("baseMVA", "bus") if not matrices.get(name) and not faults]
    if "branch" not in matrices:
        missing.append("branch")
    faults += [Fault(f"mpc.{name} is missing; give a MATPOWER case", path) for name in missing]
    if faults:
        raise InputError(faults)
    return matrices


def _numbers(row: str, width: int) -> list[float]:
    """A row's values. An infinite one, which means no limit, becomes merely very large."""
    values = []
    for word in re.sub(r"\.\.\.[^\n]*|,", " ", row).split():
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if math.isnan(value):
            raise ValueError(f"{word!r} is not a number; {_RESAVE}")
        values.append(max(-1e12, min(value, 1e12)))
    if 0 < len(values) < width:
        raise ValueError(f"the row has {len(values)} columns and needs at least {width}")
    return values


def _bus_faults(path: Path, matrices: dict[str, Matrix]) -> list[Fault]:
    known, faults = set(), []
    for number, row in matrices["bus"]:
        bus = row[_BUS_I]
        if bus in known:
            faults.append(Fault(f"bus {_name(bus)} is listed twice", path, number, "bus"))
        known.add(bus)
    return faults + [
        Fault(f"bus {_name(bus)} is not in mpc.bus; add it there", path, number, name)
        for name, columns in (("branch", 2), ("gen", 1))
        for number, row in matrices.get(name, [])
        for bus in row[:columns]
        if bus not in known
    ]


def _name(number: float) -> str:
    return f"{number:.15g}"


def _line(row: list[float], to_our_base: float) -> Line:
    """In MATPOWER a rating of 0 means no limit, and a ratio of 0 a plain line."""
    source, target, resistance, reactance, charging, rating, _, _, ratio, shift = row[:10]
    return Line(
        "",
        _name(source),
        _name(target),
        reactance * to_our_base,
        limit_kw(rating) if rating else None,
        ratio=ratio or 1.0,
        shift_degrees=shift,
        resistance=resistance * to_our_base,
        charging=charging / to_our_base,
    )


def _bus(row: list[float], plant_voltage_pu: float | None) -> Bus:
    number, kind, _, reactive_mvar, shunt_mw, shunt_mvar = row[:6]
    return Bus(
        _name(number),
        slack=kind == _SLACK_BUS,
        held_voltage_pu=plant_voltage_pu if kind in (_GENERATOR_BUS, _SLACK_BUS) else None,
        min_voltage_pu=row[_VMIN],
        max_voltage_pu=row[_VMAX],
        reactive_load_kvar=reactive_mvar * 1000,
        shunt_conductance=shunt_mw * 1000 / BASE_KW,
        shunt_susceptance=shunt_mvar * 1000 / BASE_KW,
    )


def _linear_cents(row: list[float]) -> int | None:
    """A polynomial's linear term, or a piecewise cost's slope from its first to its last point."""
    if row[_MODEL] != _PIECEWISE:
        terms = row[_COST:][: int(row[_NCOST])]
        return cents(terms[-2]) if len(terms) > 1 else 0
    points = row[_COST:][: 2 * int(row[_NCOST])]
    if len(points) < 4 or points[-2] == points[0]:
        return None
    return cents((points[-1] - points[1]) / (points[-2] - points[0]))
