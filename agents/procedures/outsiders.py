"""Limits on outside players, whose messages may fit the ontology and still be made to do harm.

What Lonja's own players send comes from the scenario, which the user of the run controls.
"""

from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence

from msgspec.structs import replace

from ...markets.ledger import Ledger
from ...markets.validation import is_simple, refusal
from ...ontology.bids import Bid
from ...ontology.concept import in_mw
from ...ontology.players import Forecast, Unit
from ...ontology.sessions import Session
from ..office import Office

# A hundredth of the ontology's bound on power, so that a day's sums of trades stay within it.
DEFAULT_CAPACITY_KW = 10**8
MOST_COMPLEX_BIDS = 100
MOST_COMPLEX_STEPS = 100


def outside_units(office: Office) -> dict[str, dict[str, Unit]]:
    """Each outside player's units, by its address. All of them have a capacity."""
    return {
        each.address: {unit.name: _bounded(unit) for unit in each.player.units}
        for each in office.mandate.registrations
        if each.player.external
    }


def outside_refusal(
    bids: Sequence[Bid], units: Mapping[str, Unit], session: Session, ledger: Ledger
) -> str | None:
    """The reason to refuse an outside player's bids, if there is one."""
    return (
        _too_complex([bid for bid in bids if bid.unit in units and not is_simple(bid)])
        or refusal(bids, units, session, ledger)
        or _fault_in_text_or_energy(bids, session)
    )


def fault_in_forecasts(
    forecasts: Iterable[Forecast], units: Mapping[str, Unit], periods: Container[int]
) -> str | None:
    """The reason to set aside the forecasts of an outside player, if there is one."""
    seen = set()
    for at in forecasts:
        if at.unit not in units:
            return f"{at.unit!r} is not one of the player's units"
        if at.period not in periods:
            return f"{at.unit}: the day has no period {at.period}"
        if (at.unit, at.period) in seen:
            return f"{at.unit}: period {at.period} has two forecasts"
        capacity = units[at.unit].capacity_kw
        if capacity is not None and at.power_kw > capacity:
            return f"{at.unit}: {in_mw(at.power_kw)} in period {at.period} is above its capacity"
        seen.add((at.unit, at.period))
    return None


def _too_complex(bids: Sequence[Bid]) -> str | None:
    """Thousands of conditions would keep the operator busy far beyond the solver's time limit."""
    for unit, count in Counter(bid.unit for bid in bids).most_common(1):
        if count > MOST_COMPLEX_BIDS:
            return f"{unit}: {count} bids are complex, and the limit is {MOST_COMPLEX_BIDS}"
    steps = Counter((bid.unit, step.period) for bid in bids for step in bid.steps)
    for (unit, period), count in steps.most_common(1):
        if count > MOST_COMPLEX_STEPS:
            limit = f"and the limit is {MOST_COMPLEX_STEPS}"
            return f"{unit}: its complex bids have {count} steps in period {period}, {limit}"
    return None


def _fault_in_text_or_energy(bids: Sequence[Bid], session: Session) -> str | None:
    """A bid's name goes into the tables, and its energy price is paid if its reserve is called."""
    market = session.market
    for bid in bids:
        if not bid.name.isprintable():
            return f"{bid.unit}: the name of a bid has a character that cannot be printed"
        if not market.two_part:
            continue
        for step in bid.steps:
            if not market.floor_cents <= (step.energy_price_cents or 0) <= market.cap_cents:
                limits = f"{market.floor_cents / 100:.2f} to {market.cap_cents / 100:.2f}"
                return f"{bid.unit}: the energy price in period {step.period} is outside {limits}"
    return None


def _bounded(unit: Unit) -> Unit:
    return replace(unit, capacity_kw=DEFAULT_CAPACITY_KW) if unit.capacity_kw is None else unit
