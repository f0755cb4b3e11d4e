"""MASCEM's input file. A key that is not known here is a fault, since it might change a price."""

import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic.alias_generators import to_camel
from pydantic_core import ErrorDetails

from ...ontology.concept import MAX_NAME_LENGTH, MAX_POWER_KW, MAX_PRICE_CENTS
from ...scenarios.faults import Fault, InputError
from ...scenarios.tables.decoding import decode
from ...scenarios.tables.files import read_bytes
from ..omie.eras import MOST_HOURS

_MOST_BYTES = 200_000_000
_MARKET = "input.electricityMarket"

_AnyCase = BeforeValidator(lambda word: word.upper() if isinstance(word, str) else word)
_Label = BeforeValidator(lambda name: str(name) if type(name) is int else name)


class _Object(BaseModel):
    model_config = ConfigDict(
        alias_generator=to_camel,
        extra="forbid",
        strict=True,
        allow_inf_nan=False,
        str_strip_whitespace=True,
    )


class Offer(_Object):
    """A step, in €/MWh and MW."""

    price: float = Field(ge=-MAX_PRICE_CENTS // 100, le=MAX_PRICE_CENTS // 100)
    power: float = Field(ge=0, le=MAX_POWER_KW // 1000)


class PeriodBid(_Object):
    """A player's steps on one side, in one period."""

    period: int = Field(ge=1)
    transaction_type: Annotated[Literal["BUY", "SELL"], _AnyCase]
    offers: list[Offer]


class ComplexConditions(_Object):
    """The one condition whose key is known."""

    indivisibility: bool = False


class PlayerBids(_Object):
    """All that one player bids."""

    name: Annotated[str, _Label] = Field(alias="playerID", min_length=1, max_length=MAX_NAME_LENGTH)
    bids: list[PeriodBid]
    complex_conditions: ComplexConditions | None = None


class Session(_Object):
    """One day-ahead auction."""

    market_type: Annotated[Literal["DAY_AHEAD"], _AnyCase]
    name: Annotated[str, _Label] = Field("1", alias="sessionID")
    number_of_periods: int = Field(ge=1, le=MOST_HOURS)
    number_of_offers_per_bid: int | None = Field(None, ge=1)
    players_bids: list[PlayerBids]


class _Input(_Object):
    electricity_market: Session


class _File(_Object):
    run: Annotated[Literal["MIBEL"], _AnyCase]
    input: _Input


def read_session(path: Path) -> Session:
    """The file's auction, or an InputError with all its faults."""
    faults: list[Fault] = []

    def unrepeated(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        repeated = (key for key, count in Counter(key for key, _ in pairs).items() if count > 1)
        faults.extend(Fault("an object has this key twice", path, field=key) for key in repeated)
        return dict(pairs)

    text = decode(read_bytes(path, _MOST_BYTES), path, None)
    try:
        document = json.loads(text, object_pairs_hook=unrepeated)
    except (ValueError, RecursionError) as error:
        line, reason = getattr(error, "lineno", None), getattr(error, "msg", error)
        raise InputError(Fault(f"this is not valid JSON: {reason}", path, line)) from None
    if not isinstance(document, dict) or "input" not in document:
        raise InputError(Fault("this is not MASCEM's input, which has `run` and `input`", path))
    try:
        session = _File.model_validate(document).input.electricity_market
    except ValidationError as error:
        raise InputError([*faults, *(_fault(each, path) for each in error.errors())]) from None
    faults += (Fault(reason, path, field=f"{_MARKET}.{key}") for key, reason in _clashes(session))
    if faults:
        raise InputError(faults)
    return session


def _fault(error: ErrorDetails, path: Path) -> Fault:
    keys = error["loc"]
    place = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in keys)
    if error["type"] == "extra_forbidden" and "complexConditions" in keys[:-1]:
        message = (
            "only indivisibility is read; take this out, import the file, "
            "and put the condition in the scenario's conditions.csv"
        )
    elif error["type"] == "extra_forbidden":
        message = "this key is not known; correct it or take it out"
    elif error["type"] == "missing":
        message = "this key is missing"
    elif error["type"] == "model_type":
        message = "this should be an object"
    else:
        message = error["msg"].replace("Input", "this", 1)
    return Fault(message, path, field=place.removeprefix("."))


def _clashes(session: Session) -> Iterator[tuple[str, str]]:
    names, most = set(), session.number_of_offers_per_bid
    if not any(bid.offers for player in session.players_bids for bid in player.bids):
        yield "playersBids", "nobody offers anything"
    for number, player in enumerate(session.players_bids):
        place, name = f"playersBids[{number}]", " ".join(player.name.split())
        if name in names:
            yield f"{place}.playerID", f"an earlier player is also called {name!r}"
        names.add(name)
        for index, bid in enumerate(player.bids):
            if bid.period > session.number_of_periods:
                reason = f"numberOfPeriods is {session.number_of_periods}, and this is {bid.period}"
                yield f"{place}.bids[{index}].period", reason
            if most and len(bid.offers) > most:
                reason = f"numberOfOffersPerBid is {most}, and this has {len(bid.offers)}"
                yield f"{place}.bids[{index}].offers", reason
