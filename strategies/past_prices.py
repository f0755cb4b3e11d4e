"""The prices that a strategy has seen."""

from typing import Annotated, Any

from msgspec import Meta

Days = Annotated[int, Meta(ge=1, le=3660)]


class PastPrices:
    """The latest observations of each market and period, kept in a strategy's state."""

    def __init__(self, state: dict[str, Any], days: int) -> None:
        self._seen: dict[str, list[Any]] = state.setdefault("prices", {})
        self._days = days

    def add(self, market: str, period: int, observation: object) -> None:
        """Remember something that is fit for JSON, and forget the oldest if there are too many."""
        self._seen[f"{period} {market}"] = [*self.of(market, period), observation][-self._days :]

    def of(self, market: str, period: int) -> list[Any]:
        """What is remembered, oldest first."""
        return self._seen.get(f"{period} {market}", [])

    def if_enough(self, market: str, period: int, warm_up_days: int) -> list[Any]:
        """The same, but nothing until the warm-up is over or the memory is full."""
        seen = self.of(market, period)
        return seen if len(seen) >= min(warm_up_days, self._days) else []
