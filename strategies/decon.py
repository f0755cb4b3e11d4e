"""Decision support for bilateral contracts. Our design, after the descriptions of DECON."""

from collections.abc import Sequence
from math import fsum, log, sqrt

from ..ontology.contracts import Listing
from .call import Call, Result
from .concession import TACTICS
from .parameters import Positive, Share
from .strategy import STRATEGIES, Strategy

# For each option tried: how often, and what it gained in all. Both fade with each later trial.
Record = dict[str, list[float]]


@STRATEGIES.register("decon")
class Decon(Strategy):
    """Learns whom to negotiate with, and which concession tactic pays against each of them."""

    curiosity: Positive = 0.3
    forgetting: Share = 0.02

    def choose(self, call: Call, sellers: Sequence[Listing]) -> Listing | None:
        names = [seller.unit for seller in sellers]
        return sellers[names.index(self._most_promising(call, self._counterparties, names))]

    def offer(self, call: Call, counterparty: str, limit_cents: int, round_: int) -> int:
        talks = self.state.setdefault("talks", {})
        if counterparty not in talks:
            tactic = self._most_promising(call, self._tactics(counterparty), list(TACTICS))
            talks[counterparty] = [tactic, limit_cents]
        self.tactic = talks[counterparty][0]
        return super().offer(call, counterparty, limit_cents, round_)

    def observe(self, result: Result) -> None:
        """A deal gains its distance from the unit's limit. Talks that fail gain nothing."""
        sells = self.unit.kind == "generator"
        deals = {each.buyer if sells else each.seller: each for each in result.contracts}
        for counterparty, (tactic, limit_cents) in sorted(self.state.pop("talks", {}).items()):
            gain_cents, power_kw = 0, 0
            if deal := deals.get(counterparty):
                gain_cents = (deal.price_cents - limit_cents) * (1 if sells else -1)
                power_kw = deal.power_kw
            # The tactic bears on the price alone; the counterparty, on the power too.
            self._credit(self._tactics(counterparty), tactic, gain_cents)
            self._credit(self._counterparties, counterparty, gain_cents * power_kw)

    @property
    def _counterparties(self) -> Record:
        return self.state.setdefault("counterparties", {})

    def _tactics(self, counterparty: str) -> Record:
        return self.state.setdefault("tactics", {}).setdefault(counterparty, {})

    def _credit(self, record: Record, option: str, gain: float) -> None:
        for name, figures in record.items():
            # A long-neglected option keeps its mean, and is as doubtful as it can be.
            if figures[0] > 1e-6:
                record[name] = [figure * (1 - self.forgetting) for figure in figures]
        trials, total = record.get(option, (0, 0))
        record[option] = [trials + 1, total + gain]

    def _most_promising(self, call: Call, record: Record, options: Sequence[str]) -> str:
        """An untried option, or else the one with the highest upper confidence bound."""
        if untried := [option for option in options if not record.get(option, (0,))[0]]:
            return untried[int(call.rng.integers(len(untried)))]
        trials = {option: record[option][0] for option in options}
        means = {option: record[option][1] / trials[option] for option in options}
        spread = max(means.values()) - min(means.values())
        doubt = self.curiosity * spread * sqrt(log(1 + fsum(trials.values())))
        return max(options, key=lambda at: (means[at] + doubt / sqrt(trials[at]), -trials[at]))
