"""Replaying one day, from its files to its results."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from ...markets.awards import awards_of, link_flow, prices_of, steps_of
from ...markets.clearing import Clearing
from ...markets.settlement import settle
from ...ontology.operations import BidResult, Event, Flow
from ...ontology.sessions import Award, MarketPrice
from ...scenarios.faults import Fault, InputError
from ..day import RealDay, Source, load_day
from ..france import clear_day, french_steps
from ..omie.files import Kind
from ..omie.finder import Catalogue
from .comparison import Pair, compare
from .curves import CURVE_KINDS, by_country, load_curves

MARKET = "day-ahead"

_LIMITS = {
    Source.CURVES: (
        "curve files omit the bids' conditions, so their offered steps cross below the real price, "
        "often by tens of euros; add the day's CAB and DET files to get the real prices"
    ),
    Source.NONE: (
        "it has neither capacidad_inter_pbc nor pdbf_tot, so Iberia was cleared as one zone with "
        "no exchange with France; add either file to get the real prices"
    ),
}


@dataclass(frozen=True)
class ReplayedDay:
    """A day's results. One that could not be cleared has only `faults`, and no source.

    `notes` say what limits the results. `hashes` has the SHA-256 of each input file.
    """

    day: date
    source: Source | None = None
    french_prices: bool = False
    period_minutes: int | None = None
    prices: tuple[MarketPrice, ...] = ()
    awards: tuple[Award, ...] = ()
    steps: tuple[BidResult, ...] = ()
    flows: tuple[Flow, ...] = ()
    events: tuple[Event, ...] = ()
    pairs: tuple[Pair, ...] = ()
    notes: tuple[str, ...] = ()
    faults: tuple[Fault, ...] = ()
    hashes: Mapping[str, str] = field(default_factory=dict)


def replay_day(catalogue: Catalogue, day: date, *, steps: bool = False) -> ReplayedDay:
    """Clear a day and compare it. Bad files are reported in the result, not raised.

    With `steps`, the result has every bid step and what was accepted of it.
    """
    has_curves = day in catalogue.days(*CURVE_KINDS)
    has_bids = catalogue.best(Kind.CAB, day) and catalogue.best(Kind.DET, day)
    try:
        load = load_curves if has_curves and not has_bids else load_day
        real = load(catalogue, day)
        replayed = _cleared(real, steps)
    except InputError as error:
        return ReplayedDay(day, faults=tuple(error.faults))
    except Exception as error:  # Whatever stops one day must not lose the others.
        fault = Fault(f"{day} could not be cleared: {type(error).__name__}: {error}")
        return ReplayedDay(day, faults=(fault,))
    try:
        pairs = compare(catalogue, day, real.rules.period_minutes, replayed.prices)
        return replace(replayed, pairs=pairs)
    except InputError as error:
        return replace(replayed, faults=tuple(error.faults))


def _cleared(real: RealDay, steps: bool) -> ReplayedDay:
    book, minutes = real.book, real.rules.period_minutes
    _, clearing = clear_day(real)
    removals = [(book.headings[bid], reason) for bid, reason in clearing.removals]
    return ReplayedDay(
        real.day,
        real.source,
        french_prices=bool(real.rules.references),
        period_minutes=minutes,
        prices=prices_of(replace(clearing, prices=by_country(clearing.prices))),
        awards=awards_of(book, settle(book, clearing, minutes)),
        steps=steps_of(book, clearing.accepted_kw) if steps else (),
        flows=tuple(sorted(_flows(real, clearing), key=lambda flow: (flow.period, flow.line))),
        events=tuple(
            Event("removed-bid", f"bid {heading.name}: {reason}", MARKET, heading.unit)
            for heading, reason in removals
        ),
        notes=tuple(_notes(real, clearing)),
        hashes={file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in real.files},
    )


def _flows(real: RealDay, clearing: Clearing) -> Iterator[Flow]:
    """The flows out of Spain. A real flow that stands in for a capacity is its own limit."""
    if real.source in (Source.NONE, Source.CURVES):
        return
    yield from (link_flow(*flow) for flow in clearing.flows)
    book, french = real.book, french_steps(real)
    for period in range(1, real.periods + 1):
        rows = french[book.period[french] == period]
        sells, accepted = book.sells[rows], clearing.accepted_kw[rows]
        export_kw = int(accepted[~sells].sum() - accepted[sells].sum())
        limit_kw = int(book.power_kw[rows][sells == (export_kw < 0)].sum())
        yield Flow("ES-FR", period, export_kw, limit_kw)


def _notes(real: RealDay, clearing: Clearing) -> Iterator[str]:
    if real.source in _LIMITS:
        yield _LIMITS[real.source]
    if not clearing.optimal:
        yield "the solver stopped early, so the result is valid but may not be the best"
    french = french_steps(real)
    cut = french[clearing.accepted_kw[french] < real.book.power_kw[french]]
    if len(cut) and real.source != Source.CAPACITIES:
        yield (
            f"the bids cannot carry the real exchange with France in period "
            f"{real.book.period[cut].min()}; check that the files are of the same day"
        )
