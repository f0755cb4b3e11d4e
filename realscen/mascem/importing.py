"""MASCEM's input as an ordinary scenario."""

from collections.abc import Iterator
from math import ceil, floor
from pathlib import Path

from ...scenarios.faults import warn
from ..scenario_folder import Row, Sheet, write_scenario
from .schema import Session, read_session

_BIDS = ("player", "side", "period", "price", "quantity", "indivisible")
_FLOOR_EUROS, _CAP_EUROS = -500, 4000
_REMARKS = ("As in MASCEM, steps tied at the margin are served in the order of their players.",)


def import_mascem(path: Path | str, folder: Path | str, *, force: bool = False) -> Path:
    """Write to `folder` the scenario of a MASCEM input file, and return the folder."""
    path, folder = Path(path), Path(folder)
    session = read_session(path)
    bids = (bid for player in session.players_bids for bid in player.bids)
    prices = [offer.price for bid in bids for offer in bid.offers]
    market = {
        "type": "day-ahead",
        "ties": "first-come",
        "price_floor": min(_FLOOR_EUROS, floor(min(prices))),
        "price_cap": max(_CAP_EUROS, ceil(max(prices))),
    }
    settings = {
        "name": path.stem,
        "description": f"MASCEM's day-ahead session {session.name}, from {path.name}.",
        "last_period": session.number_of_periods,
        "markets": [market],
    }
    write_scenario(folder, _REMARKS, settings, {"bids": Sheet(_BIDS, [*_steps(session)])}, force)
    for player in session.players_bids:
        if not any(bid.offers for bid in player.bids):
            notice = f"{path}: {player.name!r} offers nothing, and is left out"
            warn(notice)
    return folder


def _steps(session: Session) -> Iterator[Row]:
    for player in session.players_bids:
        whole = player.complex_conditions and player.complex_conditions.indivisibility
        for bid in player.bids:
            for number, offer in enumerate(bid.offers):
                # Under MIBEL's rules only a period's first step can be indivisible.
                flag = "yes" if whole and number == 0 else None
                side = bid.transaction_type.lower()
                yield player.name, side, bid.period, offer.price, offer.power, flag
