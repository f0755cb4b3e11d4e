"""An adaptive bidder's prices and volumes for one period, and the rules that move them each day.

Prices are real numbers of cents: a step that has been halved often is far below one cent.
"""

from typing import Literal

from msgspec import Struct

Timing = Literal["together", "reserve first", "energy first", "no reserve"]


class Quote(Struct):
    """The price that a unit has in mind for one market, and how that market went for it."""

    cents: float
    step_cents: float
    was_rejected: bool = False
    last_price_cents: float | None = None
    # Today's figures, over all the auctions of this market.
    held: bool = False
    price_cents: float | None = None
    sold_kw: int = 0
    worth: float = 0.0

    def record(self, price_cents: float | None, accepted_kw: int) -> None:
        """Take note of one auction's result."""
        self.held = True
        if price_cents is not None:
            if self.price_cents is None or price_cents > self.price_cents:
                self.price_cents = price_cents
            self.sold_kw += accepted_kw
            self.worth += price_cents * accepted_kw

    def profit_cents(self, cost_cents: float) -> float:
        """Today's profit for each MW sold. A rejection or a loss counts as none."""
        return max(0.0, self.worth / self.sold_kw - cost_cents) if self.sold_kw else 0.0

    def keep_below(self, cap_cents: int) -> None:
        """A price beyond the cap would take days to come back within it."""
        self.cents = min(self.cents, cap_cents)

    def move(self, floor_cents: float, *, pushes: bool) -> None:
        """Close the day. Partial acceptance counts as selection, and an empty bid as rejection."""
        if not self.held:
            return
        if not self.sold_kw:
            self.cents -= self.step_cents
        elif pushes:
            self.cents += self.step_cents
            if self.was_rejected:
                self.step_cents /= 2
        self.cents = max(self.cents, floor_cents)
        self.was_rejected, self.last_price_cents = not self.sold_kw, self.price_cents
        self.held, self.price_cents, self.sold_kw, self.worth = False, None, 0, 0.0


class Stance(Struct):
    """A unit's quotes in both markets, and the share of its power that it plans as reserve.

    The market that closes first is bid at no less than the other one last paid. That opportunity
    cost raises the bid that is sent, and not the price that the unit has in mind.
    """

    cost_cents: float
    energy: Quote
    reserve: Quote
    reserve_share: float

    def energy_cents(self, timing: Timing) -> float:
        """The price to ask for energy."""
        forgone = self.reserve.last_price_cents if timing == "energy first" else None
        return max(self.energy.cents, self.cost_cents + (forgone or 0))

    def reserve_cents(self, timing: Timing) -> float:
        """The price to ask for reserve."""
        last = self.energy.last_price_cents
        if timing != "reserve first" or last is None:
            return self.reserve.cents
        return max(self.reserve.cents, last - self.cost_cents)

    def energy_kw(self, timing: Timing, available_kw: int, room_kw: int, held_kw: int) -> int:
        """All that is unsold, less the planned reserve if that has yet to be sold."""
        if timing in ("reserve first", "no reserve"):
            return room_kw
        return max(0, room_kw - self._unplaced_kw(available_kw, held_kw))

    def reserve_kw(self, timing: Timing, available_kw: int, room_kw: int, held_kw: int) -> int:
        """The planned reserve or, once energy has been traded, all that is unsold."""
        if timing == "energy first":
            return room_kw
        return min(room_kw, self._unplaced_kw(available_kw, held_kw))

    def adapt(self, volume_step: float, *, pushes: bool) -> None:
        """Close the day: move volume towards the better market, and step both prices."""
        energy, reserve = self.energy.profit_cents(self.cost_cents), self.reserve.profit_cents(0)
        if energy or reserve:
            shift = volume_step * (reserve - energy) / max(energy, reserve)
            self.reserve_share = min(max(self.reserve_share + shift, 0.0), 1.0)
        self.energy.move(self.cost_cents, pushes=pushes)
        self.reserve.move(0.0, pushes=pushes)

    def _unplaced_kw(self, available_kw: int, held_kw: int) -> int:
        return max(0, round(self.reserve_share * available_kw) - held_kw)
