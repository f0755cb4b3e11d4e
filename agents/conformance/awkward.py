"""The awkward conversations, each on a day-ahead call of its own."""

import time
from datetime import timedelta
from itertools import count

from msgspec.structs import replace

from ...ontology.acl import REQUEST, Envelope
from ...ontology.players import SaveState
from ...ontology.sessions import CallForProposal, MarketPrice, PlayerResult, Proposal
from ..operators import MarketOperator
from ..xmpp.limits import STANZA_BYTES
from . import judges
from .examiner import Examiner
from .line import STRANGER

_SILENCE_S = 1.0
_ZONE_CHARACTERS = 180


class Awkward:
    """Each call is for a later day, so that an agent which bids once a session is not at fault."""

    def __init__(self, examiner: Examiner, model: Envelope) -> None:
        assert isinstance(model.content, CallForProposal)
        self._examiner, self._model, self._session = examiner, model, model.content.session
        self._silence_s = min(_SILENCE_S, examiner.seconds)
        self._days = count(1)

    def hold_all(self) -> None:
        """Hold every conversation, and enter its verdict."""
        self._refused_bid()
        self._late_bid()
        self._unknown_message()
        self._resend()
        self._stranger()
        self._split_content()

    def _refused_bid(self) -> None:
        call, content = self._call()
        answer = self._examiner.ask("refused-bid", call, _anything)
        reason = "plant: it offers to sell 101 MW in period 1, and has room for 100 MW"
        verdict = replace(
            call,
            performative="reject-proposal",
            content=PlayerResult(content.session, reasons=(reason,)),
            reply_with=f"{call.conversation_id}#2",
            in_reply_to=answer.reply_with if answer else "",
        )
        self._examiner.ask("refused-bid", verdict, judges.receipt)
        self._examiner.ask("refused-bid", self._call()[0], _anything)

    def _late_bid(self) -> None:
        """The gate has closed when the call arrives. The agent need not bid."""
        examiner, call = self._examiner, replace(self._call()[0], reply_by=time.time() - 1)
        examiner.tell(call)
        heard = examiner.listen("late-bid", call, examiner.seconds)
        if heard and heard.message:
            bid = replace(heard.message, in_reply_to=call.reply_with)
            for refusal in MarketOperator().receive(bid, heard.time):
                examiner.tell(refusal)
                if echo := examiner.listen("late-bid", call, self._silence_s):
                    fault = "it answered a refusal; only a message with reply-with is a question"
                    examiner.card.enter("late-bid", fault, examiner.line.shown(echo.letter))
        examiner.ask("late-bid", self._call()[0], _anything)

    def _unknown_message(self) -> None:
        call = self._call()[0]
        question = replace(call, performative="request", content=SaveState(), protocol=REQUEST)

        def rename(stanza: bytes) -> bytes:
            # The names are equally long, because an ACL string may state its content's length.
            return stanza.replace(b"SaveState", b"Horoscope")

        self._examiner.ask("unknown-message", question, judges.bewilderment, rename)

    def _resend(self) -> None:
        call = self._call()[0]
        first = self._examiner.ask("resend", call, _anything)

        def the_same(again: Envelope) -> str | None:
            if first and (first.performative, first.content) != (again.performative, again.content):
                return "the second answer differs from the first; keep answers by reply-with"
            return None

        self._examiner.ask("resend", call, the_same)

    def _stranger(self) -> None:
        """Silence is as good as a refusal."""
        examiner = self._examiner
        call = replace(self._call()[0], sender=STRANGER, reply_by=time.time() + examiner.seconds)

        def sealed(answer: Envelope) -> str | None:
            if isinstance(answer.content, Proposal):
                return "it sent its bids to an agent that is not an operator"
            return None

        examiner.tell(call)
        if heard := examiner.listen("stranger", call, examiner.seconds):
            examiner.mark("stranger", call, heard, sealed)
        else:
            examiner.card.enter("stranger")

    def _split_content(self) -> None:
        call, content = self._call()
        zones = (f"zone-{n:0{_ZONE_CHARACTERS}}" for n in range(STANZA_BYTES // _ZONE_CHARACTERS))
        prices = tuple(MarketPrice(1, zone, 5000) for zone in zones)
        large = replace(call, content=replace(content, prices=prices))
        self._examiner.ask("split-content", large, judges.bid_or_refusal)

    def _call(self) -> tuple[Envelope, CallForProposal]:
        day = self._session.day + timedelta(days=next(self._days))
        content = CallForProposal(replace(self._session, day=day))
        run = self._model.conversation_id.partition("/")[0]
        conversation = f"{run}/{day}/{self._session.market.name}"
        references = {"conversation_id": conversation, "reply_with": f"{conversation}#1"}
        return replace(self._model, content=content, **references), content


def _anything(_: Envelope) -> None:
    """Any answer that can be read shows that the agent is still there."""
