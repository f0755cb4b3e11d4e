"""The clearing mechanisms that a scenario can name."""

from collections.abc import Callable

from .book import Book
from .clearing import Clearing, Rules
from .pool import cross
from .registry import Registry

Mechanism = Callable[[Book, Rules], Clearing]
MECHANISMS: Registry[Mechanism] = Registry("mechanism")


def clear(book: Book, rules: Rules | None = None, pool: str = "symmetric") -> Clearing:
    """Clear a book with the mechanism named `pool`.

    The buyer wants more than the seller has, so its unserved purchase sets the price:

    >>> from lonja.ontology import Bid, Step, cents, kw
    >>> sale = Bid("A", "sell", (Step(1, cents(20), kw(100)),))
    >>> purchase = Bid("B", "buy", (Step(1, cents(50), kw(150)),))
    >>> result = clear(Book.of([sale, purchase]))
    >>> result.accepted_kw.tolist(), result.prices[0].price_cents
    ([100000, 100000], 5000)
    """
    return MECHANISMS[pool](book, rules or Rules())


@MECHANISMS.register("symmetric")
def symmetric(book: Book, rules: Rules) -> Clearing:
    """Buyers and sellers both bid prices, and the pool maximises welfare, then volume."""
    return _pool(book, rules, inelastic=False)


@MECHANISMS.register("asymmetric")
def asymmetric(book: Book, rules: Rules) -> Clearing:
    """Buyers state only a quantity, and the last accepted sale sets the price."""
    return _pool(book, rules, inelastic=True)


def _pool(book: Book, rules: Rules, *, inelastic: bool) -> Clearing:
    if book.is_simple and not rules.links:
        return cross(book, rules, inelastic=inelastic)
    from .complex.auction import clear_complex

    return clear_complex(book, rules, inelastic=inelastic)
