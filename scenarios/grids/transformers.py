"""pandapower's transformers as per-unit lines, by the models in its documentation."""

import cmath
import math
from collections.abc import Mapping
from typing import Any

from ...ontology.grid import BASE_KW, Line
from .case import limit_kw

Element = Mapping[str, Any]
"""A row of one of pandapower's tables, without its empty cells."""

BASE_MVA = BASE_KW / 1000
WINDINGS = ("hv", "mv", "lv")


def rating_kw(element: Element, rated_mva: float) -> int | None:
    """The rating after derating, parallel circuits and the loading allowed. Zero means no limit."""
    allowed = element.get("max_loading_percent", 100) / 100
    rating = rated_mva * element.get("df", 1) * element.get("parallel", 1) * allowed
    return limit_kw(rating) if rating else None


def two_winding(trafo: Element, ends: tuple[str, str], buses_kv: tuple[float, float]) -> Line:
    """The pi equivalent of the transformer's T model, at its tap position."""
    high, low = _tap(trafo, "hv"), _tap(trafo, "lv")
    high_pu = trafo["vn_hv_kv"] * abs(high) / buses_kv[0]
    low_pu = trafo["vn_lv_kv"] * abs(low) / buses_kv[1]
    rated_mva = trafo["sn_mva"]
    to_our_base = BASE_MVA / rated_mva * low_pu**2 / trafo.get("parallel", 1)
    series = _impedance(trafo["vk_percent"], trafo["vkr_percent"]) / 100 * to_our_base
    iron, no_load = trafo.get("pfe_kw", 0) / 1000 / rated_mva, trafo.get("i0_percent", 0) / 100
    shunt = complex(iron, -math.sqrt(max(no_load**2 - iron**2, 0))) / to_our_base
    t_to_pi = 1 + series * shunt / 4
    series, shunt = series * t_to_pi, shunt / t_to_pi
    return Line(
        "",
        *ends,
        series.imag,
        rating_kw(trafo, rated_mva),
        ratio=high_pu / low_pu,
        shift_degrees=trafo.get("shift_degree", 0) + math.degrees(cmath.phase(high / low)),
        resistance=series.real,
        charging=shunt.imag,
        conductance=shunt.real,
    )


def star_legs(trafo: Element) -> dict[str, Element]:
    """A three-winding transformer as three two-winding ones that meet at a star point."""
    rated = [trafo[f"sn_{winding}_mva"] for winding in WINDINGS]
    # Each short-circuit voltage is measured to the next winding, on the smaller one's rating.
    pairs = [
        _impedance(trafo[f"vk_{winding}_percent"], trafo[f"vkr_{winding}_percent"])
        / min(rated[n], rated[(n + 1) % 3])
        for n, winding in enumerate(WINDINGS)
    ]
    legs: dict[str, Element] = {}
    for n, winding in enumerate(WINDINGS):
        leg = (sum(pairs) / 2 - pairs[(n + 1) % 3]) * rated[n]
        has_losses = winding == trafo.get("loss_side", "hv")
        legs[winding] = {
            **trafo,
            "sn_mva": rated[n],
            "vn_lv_kv": trafo[f"vn_{winding}_kv"],
            "vk_percent": math.copysign(abs(leg), leg.imag),
            "vkr_percent": leg.real,
            "pfe_kw": trafo.get("pfe_kw", 0) * has_losses,
            "i0_percent": trafo.get("i0_percent", 0) * has_losses,
            "shift_degree": trafo.get(f"shift_{winding}_degree", 0),
            "tap_side": ("lv" if n else "hv") if trafo.get("tap_side") == winding else None,
        }
    return legs


def _impedance(magnitude: float, resistance: float) -> complex:
    if abs(resistance) > abs(magnitude):
        raise ValueError("vkr_percent cannot exceed vk_percent")
    return complex(resistance, math.copysign(math.sqrt(magnitude**2 - resistance**2), magnitude))


def _tap(trafo: Element, side: str) -> complex:
    """The factor by which the tap changers on one side turn and stretch its voltage."""
    factor = 1 + 0j
    for tap in ("tap", "tap2"):
        neutral = trafo.get(f"{tap}_neutral")
        if trafo.get(f"{tap}_side") != side or neutral is None:
            continue
        steps = trafo.get(f"{tap}_pos", neutral) - neutral
        stretch = steps * trafo.get(f"{tap}_step_percent", 0) / 100
        angle = math.radians(trafo.get(f"{tap}_step_degree", 0))
        # Before version 3 a flag told the two kinds of changer apart.
        older_kind = {True: "Ideal", False: "Ratio"}.get(trafo.get(f"{tap}_phase_shifter", ""))
        kind = trafo.get(f"{tap}_changer_type", older_kind)
        if kind == "Ideal":
            factor *= cmath.rect(1, steps * angle if angle else 2 * math.asin(stretch / 2))
        elif kind in ("Ratio", "Symmetrical"):
            factor *= 1 + cmath.rect(stretch, angle)
    return factor
