"""A strategy whose every bid depends on all that it has seen, so a lost or doubled step shows."""

from zlib import crc32

from msgspec.structs import replace

from lonja.strategies import STRATEGIES, Strategy


@STRATEGIES.register("learner")
class Learner(Strategy):
    def bid(self, call):
        shift = self._note(call.market.name) % 200
        return [
            replace(
                bid,
                steps=tuple(
                    replace(step, price_cents=call.within_limits(step.price_cents + shift))
                    for step in bid.steps
                ),
            )
            for bid in super().bid(call)
        ]

    def observe(self, result):
        self._note(result.amount_cents)

    def _note(self, fact):
        self.state["digest"] = crc32(str(fact).encode(), self.state.get("digest", 0))
        return self.state["digest"]
