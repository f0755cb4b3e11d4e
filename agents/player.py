"""A player: a buyer, a seller or an aggregator, which bids as its units' strategies say."""

import traceback
from collections.abc import Callable
from pathlib import Path
from types import GeneratorType
from typing import Any

from ..ontology.acl import Done, Envelope, Reason
from ..ontology.contracts import Agreement, Negotiate, Offer
from ..ontology.players import (
    EndOfRun,
    ForecastQuery,
    Forecasts,
    KnowledgeBase,
    Ready,
    SaveState,
    Statement,
)
from ..ontology.sessions import CallForProposal, PlayerResult, Proposal
from ..strategies.portfolio import Portfolio
from .addresses import MAIN, OPERATORS, SYSTEM_OPERATOR
from .dialogue import Duty, Reply, Script, Speaker
from .negotiation import Negotiator

Answer = Reply | Script[Reply]
Handler = Callable[[Envelope, Any], Answer]


class PlayerAgent(Speaker):
    """Knows nothing until Main briefs it. A strategy's error is reported, and is not fatal."""

    _portfolio: Portfolio

    def __init__(self, address: str) -> None:
        super().__init__(address)
        self._run: str | None = None
        self._negotiator = Negotiator({}, {}, Proposal())
        handlers: list[tuple[type, tuple[str, ...] | None, Handler]] = [
            (KnowledgeBase, (MAIN,), self._learn),
            (SaveState, (MAIN,), lambda *_: ("inform", self._portfolio.save())),
            (Statement, (MAIN,), lambda *_: ("inform", Done())),
            (EndOfRun, (MAIN,), lambda *_: ("inform", Done())),
            (CallForProposal, OPERATORS, self._bid),
            (PlayerResult, OPERATORS, self._observe),
            (ForecastQuery, OPERATORS, self._forecast),
            (Negotiate, (SYSTEM_OPERATOR,), lambda *given: self._negotiator.take_turn(*given)),
            (Agreement, (SYSTEM_OPERATOR,), lambda *given: self._negotiator.confirm(*given)),
            (Offer, None, lambda *given: self._negotiator.answer(*given)),
        ]
        self.duties = {kind: Duty(senders, self._guarded(act)) for kind, senders, act in handlers}

    def _guarded(self, handler: Handler) -> Handler:
        def answer(message: Envelope, content: Any) -> Answer:
            # A call from before a fault must not touch the state that was restored after it.
            run = message.conversation_id.partition("/")[0]
            if run != self._run and not isinstance(content, KnowledgeBase):
                reason = Reason("this conversation is not of the run that the player is in")
                return "failure", reason
            try:
                reply = handler(message, content)
            except Exception as error:
                return _failure(error)
            return _guarded_script(reply) if isinstance(reply, GeneratorType) else reply

        return answer

    def _learn(self, message: Envelope, knowledge: KnowledgeBase) -> Reply:
        self.abandon()
        self._portfolio = Portfolio(knowledge)
        self._run = message.conversation_id
        return "inform", Ready(self._portfolio.learns)

    def _bid(self, _: Envelope, cfp: CallForProposal) -> Reply:
        calls = self._portfolio.calls(cfp)
        proposal = self._portfolio.proposal(calls)
        if cfp.session.market.kind == "bilateral":
            self._negotiator = Negotiator(self._portfolio.strategies, calls, proposal)
        return ("propose", proposal) if proposal.bids else ("refuse", Reason("nothing to bid"))

    def _observe(self, _: Envelope, result: PlayerResult) -> Reply:
        self._negotiator = Negotiator({}, {}, Proposal())
        self._portfolio.observe(result)
        return "inform", Done()

    def _forecast(self, _: Envelope, query: ForecastQuery) -> Reply:
        return "inform", Forecasts(self._portfolio.forecasts(query))


def _guarded_script(script: Script[Reply]) -> Script[Reply]:
    try:
        return (yield from script)
    except Exception as error:
        return _failure(error)


def _failure(error: Exception) -> Reply:
    """The error and where it arose: in the user's own file, if the strategy is theirs."""
    frames = traceback.extract_tb(error.__traceback__)
    home = Path(__file__).parents[1]
    ours = (str(home / "agents"), str(home / "strategies"), str(home / "markets"))
    theirs = [
        f for f in frames if not f.filename.startswith(ours) and "site-packages" not in f.filename
    ]
    frame = (theirs or frames)[-1]
    place = f"{Path(frame.filename).name}, line {frame.lineno}"
    return "failure", Reason(f"{type(error).__name__}: {error} ({place})")
