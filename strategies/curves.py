"""A unit's own curve: what each further kilowatt costs it, or is worth to it."""

from ..ontology.bids import Step
from ..ontology.concept import MAX_POWER_KW, cents
from .call import Call

# What a consumer that names no price pays at most: the long-standing European price cap.
_DEFAULT_VALUE_CENTS = 300_000


class OwnCurve:
    """One price for all of a unit's power if it has one, else its listed day-ahead bids."""

    def __init__(self, call: Call, euros: float | None) -> None:
        self._falls = call.unit.kind == "consumer"
        self._levels: dict[int, list[tuple[int, int]]] = {}
        self._flat = _DEFAULT_VALUE_CENTS if self._falls else call.market.cap_cents
        if euros is not None:
            self._flat = cents(euros)
            return
        for bid in call.outlook.day_ahead_bids(call.day):
            if bid.side == ("buy" if self._falls else "sell"):
                for step in bid.steps:
                    if step.power_kw:
                        level = (step.price_cents, step.power_kw)
                        self._levels.setdefault(step.period, []).append(level)
        for levels in self._levels.values():
            levels.sort(reverse=self._falls)
        # In a period that its bids leave out, a unit goes by its highest price of the day.
        prices = (price for levels in self._levels.values() for price, _ in levels)
        self._flat = max(prices, default=self._flat)

    @property
    def periods(self) -> list[int]:
        """The periods in which the curve comes from listed bids."""
        return list(self._levels)

    def between(self, period: int, from_kw: int, to_kw: int) -> list[Step]:
        """The steps of the curve between two outputs, or loads. Its last price goes on for ever."""
        levels = self._levels.get(period)
        if not levels:
            return [Step(period, self._flat, to_kw - from_kw)] if to_kw > from_kw else []
        steps, start = [], 0
        for price, power in [*levels[:-1], (levels[-1][0], MAX_POWER_KW)]:
            overlap = min(to_kw, start + power) - max(from_kw, start)
            if overlap > 0:
                steps.append(Step(period, price, overlap))
            start += power
        return steps

    def first_cents(self, period: int) -> int:
        """The price of the unit's first kilowatt."""
        return self.between(period, 0, 1)[0].price_cents


def merged(steps: list[Step]) -> list[Step]:
    """Simple steps with those of one period and price joined."""
    power: dict[tuple[int, int, int | None], int] = {}
    for step in steps:
        key = (step.period, step.price_cents, step.energy_price_cents)
        power[key] = power.get(key, 0) + step.power_kw
    return [
        Step(period, price, kw, energy_price_cents=energy)
        for (period, price, energy), kw in power.items()
    ]
