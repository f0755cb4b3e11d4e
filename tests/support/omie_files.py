"""Writers of small made-up files in OMIE's and ENTSO-E's layouts. Prices are €/MWh, power MW."""

import struct
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

NEW_LAYOUT = date(2025, 3, 19)
MADRID = ZoneInfo("Europe/Madrid")


class Step(NamedTuple):
    period: int
    price: float
    quantity: float
    block: int = 0
    group: int = 0
    minimum: float = 0
    ratio: float = 0
    scheduled_stop: bool = False
    indivisible: bool = False


@dataclass
class Bid:
    unit: str
    side: str
    steps: list[Step]
    zone: str = "ES"
    fixed_term: float = 0
    variable_term: float = 0
    gradient_up: float = 0
    gradient_down: float = 0
    name: str = "CENTRAL DE AÑÓN"


def starts(day, minutes=60):
    """The instant, in UTC, at which each of the day's periods starts."""
    begin, end = (
        datetime.combine(day + timedelta(days=n), time(), MADRID).astimezone(UTC) for n in (0, 1)
    )
    step = timedelta(minutes=minutes)
    return [begin + n * step for n in range((end - begin) // step)]


def flat(periods, price, quantity, **more):
    """The same step in every period."""
    return [Step(period, price, quantity, **more) for period in range(1, periods + 1)]


def write_day(folder, day, minutes=60):
    """A whole small day with no exchange with France: CAB, DET, pdbf_tot and marginalpdbc.

    Spain exports 50 MW to Portugal, and the gas unit, partly accepted, sets 60 €/MWh in both.
    """
    periods = len(starts(day, minutes))
    bids = [
        Bid("WIND1", "sell", flat(periods, -1.5, 200)),
        Bid("GAS1", "sell", flat(periods, 60, 300)),
        Bid("HYDRO1", "sell", flat(periods, 20, 50), zone="PT"),
        Bid("RETAIL1", "buy", flat(periods, 180, 300)),
        Bid("RETAIL2", "buy", flat(periods, 180, 100), zone="PT"),
    ]
    write_bids(folder, day, bids)
    write_totals(folder, day, [(300, 350)] * periods, [(100, 50)] * periods)
    write_prices(folder, day, [60] * periods)
    return Path(folder)


def write_bids(folder, day, bids, version=1, first_number=9_000_001):
    """CAB and DET, in the layout of that day."""
    cab, det = [], []
    new = day >= NEW_LAYOUT
    for number, bid in enumerate(bids, first_number):
        key = f"{number:10}{0:5}" if new else f"{number:7}{0:3}"
        cab.append(key + _header(day, bid, new))
        counts = {}
        for step in bid.steps:
            counts[step.period] = counts.get(step.period, 0) + 1
            det.append(key + _step(day, step, counts[step.period], new))
    return tuple(
        _write(folder, f"{kind}_{day:%Y%m%d}.{version}", lines)
        for kind, lines in (("CAB", cab), ("DET", det))
    )


def _header(day, bid, new):
    start = f"{bid.unit:7}{bid.name:30}{'V' if bid.side == 'sell' else 'C'}"
    zone = {"ES": 1, "PT": 2, "MA": 5}[bid.zone]
    end = f"{zone:2}{day - timedelta(days=1):%Y%m%d}113000"
    maximum = max(step.quantity for step in bid.steps)
    if new:
        return f"{start}O{bid.fixed_term:17.3f}{maximum:7.1f}{end}"
    return (
        f"{start}NO{0:17.3f}{0:17.3f}{bid.gradient_up:7.1f}{bid.gradient_down:7.1f}"
        f"{bid.fixed_term:17.3f}{_price(day, bid.variable_term):17.3f}{maximum:7.1f}"
        f"{0:7.1f}{0:7.1f}{end}"
    )


def _step(day, step, number, new):
    offer = f"{_price(day, step.price):17.3f}{step.quantity:7.1f}"
    if new:
        place = f"{step.period:3}{step.block:2}{number:2}{step.group:2}"
        return f"{place}{offer}{step.minimum:7.1f}{step.ratio:5.3f}"
    flags = "".join("N" if flag else "S" for flag in (step.indivisible, step.scheduled_stop))
    return f"{step.period:2}{number:2}{0:17.3f}{offer}{flags}"


def write_prices(folder, day, spain, portugal=None, version=1, auction=0, first_period=1, eve=()):
    """marginalpdbc, or marginalpibc for an `auction`. `eve` has the evening before's prices."""
    kind = "marginalpibc" if auction else "marginalpdbc"
    rows = [(day - timedelta(days=1), n, p, p) for n, p in enumerate(eve, 25 - len(eve))]
    pairs = zip(portugal or spain, spain, strict=True)
    rows += [(day, n, pt, es) for n, (pt, es) in enumerate(pairs, first_period)]
    lines = [f"{d:%Y;%m;%d};{n};{_price(day, pt):g};{_price(day, es):g};" for d, n, pt, es in rows]
    name = f"{kind}_{day:%Y%m%d}{f'{auction:02}' if auction else ''}.{version}"
    return _write(folder, name, [f"{kind.upper()};", *lines, "*"])


def write_programme(folder, day, rows):
    """pdbf, from rows of (period, unit, quantity, bid number, or None for a contract)."""
    lines = [
        f"{day:%Y;%m;%d};{period};{unit};{quantity:g};" + (f";1;{bid};" if bid else "77;4;-1;")
        for period, unit, quantity, bid in rows
    ]
    return _write(folder, f"pdbf_{day:%Y%m%d}.1", ["PDBF;", *lines, "*"])


def write_capacities(folder, day, portugal, france):
    """capacidad_inter_pbc, from each period's (import capacity, export capacity, net export)."""
    rows = []
    for border, periods in ((2, portugal), (3, france)):
        for period, (imports, exports, flow) in enumerate(periods, 1):
            figures = [-imports, min(flow, 0), -imports - flow, exports, max(flow, 0)]
            figures.append(exports - flow)
            rows.append([period, f"{day:%d/%m/%Y}", border, *map(_spanish, figures)])
    headings = ["Periodo", "Fecha", "Frontera"] + [
        f"{figure} {direction}"
        for direction in ("importación", "exportación")
        for figure in ("Capacidad", "Ocupación", "Capacidad libre de")
    ]
    title = "Capacidad y ocupación de impor/expor casación (MWh B.C.)"
    return _titled(folder, f"capacidad_inter_pbc_{day:%Y%m%d}.1", day, title, headings, rows)


def write_totals(folder, day, spain, portugal):
    """pdbf_tot, from each period's (purchases, sales)."""
    both = [(a + c, b + d) for (a, b), (c, d) in zip(spain, portugal, strict=True)]
    labels = _labels(100) if len(spain) > 25 else [f"H{n:02}" for n in range(1, 26)]
    blank = [""] * (len(labels) - len(spain))
    rows = []
    for zone, periods in (("ES", spain), ("PT", portugal), ("MI", both)):
        rows.append(["Demanda no servida sobre marginal", zone, *[""] * len(labels)])
        for side, total in enumerate(("Total Compras", "Total Ventas")):
            rows.append([total, zone, *(_spanish(pair[side]) for pair in periods), *blank])
        rows.append(["Total Contratos Bilaterales", zone, *["0,0"] * len(spain), *blank])
    title, headings = "Potencias PDBF (Información Total)", ["Total", "Pais", *labels]
    return _titled(folder, f"pdbf_tot_{day:%Y%m%d}.1", day, title, headings, rows)


def write_report(folder, day, spain, portugal, volume, auction=0, eve=()):
    """A price report; for an `auction`, with three columns for the evening before."""
    unit = "EUR/MWh" if _price(day, 1) == 1 else "Cent/kWh"
    labels = ([22, 23, 24] if auction else []) + _labels(len(spain))
    blank = [""] * (len(labels) - len(spain) - len(eve))
    rows = [
        [f"Precio marginal en el sistema {system} ({unit})", *blank]
        + [_spanish(_price(day, price), 3).rjust(9) for price in (*eve, *prices)]
        for system, prices in (("español", spain), ("portugués", portugal))
    ]
    volumes = [_spanish(volume)] * (len(labels) - len(blank))
    rows.append(["Energía total del mercado Ibérico (MWh)", *blank, *volumes])
    market = f"intradiario ({unit}) - Sesión - Nº {auction}" if auction else f"diario ({unit})"
    prefix = f"INT_PIB_EV_H_1_{auction}" if auction else "INT_PBC_EV_H_1"
    name = f"{prefix}_{day:%d_%m_%Y}_{day:%d_%m_%Y}.TXT"
    return _titled(folder, name, day, f"Precio del mercado {market}", ["", *labels], rows)


def write_curves(folder, day, steps, kind="curva_pbc", minutes=60):
    """A curve file, from (period, zone, unit, side, quantity, price, matched) for each step.

    `kind` is curva_pbc, curva_pbc_uof, curva_pibc, or TXT for the file of one period.
    """
    new = day >= NEW_LAYOUT
    labels = _labels(25 if minutes == 60 else 100)
    rows = [
        [labels[period - 1], f"{day:%d/%m/%Y}", zone, unit, "V" if side == "sell" else "C"]
        + [_spanish(quantity), _spanish(_price(day, price), 3), "C" if matched else "O"]
        + ["S"] * new
        for period, zone, unit, side, quantity, price, matched in steps
    ]
    headings = ["Periodo" if new else "Hora", "Fecha", "Pais", "Unidad", "Tipo Oferta"]
    headings += [f"{'Potencia' if new else 'Energía'} Compra/Venta", "Precio Compra/Venta"]
    headings += ["Ofertada (O)/Casada (C)"] + ["Tipología de Oferta"] * new
    name, title = f"{kind}_{day:%Y%m%d}.1", "Mercado diario"
    if kind == "curva_pibc":
        name, title = f"{kind}_{day:%Y%m%d}02.1", "Mercado intradiario - Sesión 2"
    if kind == "TXT":
        name = f"INT_CURVA_ACUM_UO_MIB_1_{steps[0][0]}_{day:%d_%m_%Y}_{day:%d_%m_%Y}.TXT"
        title += f" - Hora {steps[0][0]}"
    return _titled(folder, name, day, title, headings, rows)


def write_entsoe(folder, prices_by_day, zone="FR", clock="CET/CEST", name="GUI_ENERGY_PRICES.csv"):
    """ENTSO-E's export, from each day's hourly or quarter-hour prices."""
    rows = [[f"MTU ({clock})", "Area", "Sequence", "Day-ahead Price (EUR/MWh)"]]
    rows[0] += [f"Intraday Period ({clock})", "Intraday Price (EUR/MWh)"]
    for day, prices in prices_by_day.items():
        minutes = 15 if len(prices) > 25 else 60
        for start, price in zip(starts(day, minutes), prices, strict=True):
            ends = (start, start + timedelta(minutes=minutes))
            ends = (end.astimezone(UTC if clock == "UTC" else MADRID) for end in ends)
            unit = " - ".join(f"{end:%d/%m/%Y %H:%M:%S}" for end in ends)
            rows.append([unit, f"BZN|{zone}", "Without Sequence", f"{price:.2f}", "", ""])
    return _write(folder, name, [",".join(f'"{cell}"' for cell in row) for row in rows])


def write_units(folder, units, with_status=False):
    """The unit list, from (code, owner, percentage, zone, technology), as a BIFF2 worksheet."""
    zones = {"ES": "ZONA ESPAÑOLA", "PT": "ZONA PORTUGUESA", "MA": "FRONTERA MARRUECOS"}
    headings = ["CODIGO", "DESCRIPCIÓN", "AGENTE PROPIETARIO", "PORCENTAJE \nPROPIEDAD"]
    headings += ["TIPO UNIDAD", *["ESTADO"] * with_status, "ZONA/FRONTERA", "TECNOLOGÍA"]
    rows = [["OMIE - Mercado de electricidad"], ["LISTADO DE UNIDADES"], [], headings]
    for code, owner, share, zone, technology in units:
        status = ["ALTA"] * with_status
        rows.append([code, code, owner, share, "GENERACION", *status, zones[zone], technology])
    records = [(0x09, struct.pack("<HH", 2, 0x10)), (0x42, struct.pack("<H", 1252))]
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            place = struct.pack("<HH3x", row, column)
            if isinstance(cell, str):
                records.append((0x04, place + bytes([len(cell)]) + cell.encode("latin-1")))
            else:
                records.append((0x03, place + struct.pack("<d", cell)))
    records.append((0x0A, b""))
    path = Path(folder, "LISTA_UNIDADES.XLS")
    path.write_bytes(b"".join(struct.pack("<HH", code, len(body)) + body for code, body in records))
    return path


def _labels(periods):
    if periods <= 25:
        return list(range(1, periods + 1))
    return [f"H{n // 4 + 1}Q{n % 4 + 1}" for n in range(periods)]


def _price(day, euros):
    return euros / 10 if day < date(2010, 6, 1) else euros


def _spanish(number, decimals=1):
    return f"{number:,.{decimals}f}".translate(str.maketrans(",.", ".,"))


def _titled(folder, name, day, title, headings, rows):
    issued = f"Fecha Emisión :{day - timedelta(days=1):%d/%m/%Y} - 13:40"
    first = f"OMIE - Mercado de electricidad;{issued};;{day:%d/%m/%Y};{title};;;;"
    body = ["".join(f"{cell};" for cell in row) for row in [headings, *rows]]
    return _write(folder, name, [first, "", *body, ";" * len(headings)])


def _write(folder, name, lines):
    path = Path(folder, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes("".join(f"{line}\r\n" for line in lines).encode("latin-1"))
    return path
