"""What every term of the vocabulary is made of: a frozen base class and the exact quantities."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

MAX_PRICE_CENTS = 10**8
MAX_POWER_KW = 10**10
MAX_AMOUNT_CENTS = 10**18
MAX_PERIODS = 1500
MAX_NAME_LENGTH = 200
KW_MINUTES_IN_MWH = 60_000

Side = Literal["buy", "sell"]
Name = Annotated[str, Meta(max_length=MAX_NAME_LENGTH)]
Period = Annotated[int, Meta(ge=1, le=MAX_PERIODS)]
Price = Annotated[int, Meta(ge=-MAX_PRICE_CENTS, le=MAX_PRICE_CENTS)]
Power = Annotated[int, Meta(ge=0, le=MAX_POWER_KW)]
SignedPower = Annotated[int, Meta(ge=-MAX_POWER_KW, le=MAX_POWER_KW)]
Amount = Annotated[int, Meta(ge=-MAX_AMOUNT_CENTS, le=MAX_AMOUNT_CENTS)]


class Concept(
    Struct,
    frozen=True,
    gc=False,
    tag_field="@type",
    rename="camel",
    omit_defaults=True,
    forbid_unknown_fields=True,
):
    """A class of the ontology. Its name is the RDF class and its fields are RDF properties.

    A tuple stands for an RDF property with many values, so its order carries no meaning.
    """


def concepts() -> tuple[type[Concept], ...]:
    """Every class of the vocabulary, by name."""
    return tuple(sorted(Concept.__subclasses__(), key=lambda concept: concept.__name__))


def cents(euros: float) -> int:
    """Euros, or euros a MWh, as whole cents.

    >>> cents(55.03)
    5503
    """
    return round(float(euros) * 100)


def kw(megawatts: float) -> int:
    """Megawatts as whole kilowatts.

    >>> kw(0.3)
    300
    """
    return round(float(megawatts) * 1000)


def euros(price_cents: int | None) -> float | None:
    """Cents as euros. A missing price stays missing.

    >>> euros(5503), euros(None)
    (55.03, None)
    """
    return None if price_cents is None else price_cents / 100


def in_mw(power_kw: int) -> str:
    """Kilowatts as a message to a person gives them.

    >>> in_mw(282_840)
    '282.84 MW'
    """
    return f"{power_kw / 1000:.12g} MW"
