"""Time-dependent tactics for alternating offers: how fast a party moves towards its limit."""

TACTICS = {"boulware": 3.0, "linear": 1.0, "conceder": 1 / 3}


def concede(limit_cents: int, margin: float, progress: float, tactic: str, *, sells: bool) -> int:
    """The price to offer when `progress`, from 0 to 1, of the time to the deadline has gone.

    A party opens `margin` times its limit away from that limit, and reaches it at the deadline.
    A Boulware negotiator holds out until late, and a conceder gives way early:

    >>> [concede(4000, 0.25, 0.5, tactic, sells=True) for tactic in TACTICS]
    [4875, 4500, 4206]
    """
    gap = round(abs(limit_cents) * margin * (1 - progress ** TACTICS[tactic]))
    return limit_cents + gap if sells else limit_cents - gap
