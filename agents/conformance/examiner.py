"""Puts one question at a time, and checks what every answer has in common."""

import asyncio
import time
from collections.abc import Callable

from msgspec.structs import replace

from ...ontology.acl import Envelope
from ..addresses import DIRECTORY
from ..dialogue import REFUSALS, reason_in
from ..directory import Directory
from ..role import RunFailed
from ..xmpp.wire import complaint, write_letter
from .line import Heard, Line
from .verdicts import Scorecard

Judge = Callable[[Envelope], str | None]
"""Gives what is wrong with an answer, if anything."""

_POLL_S = 0.1
_KNOCK_S = 1.0


class Gone(RunFailed):
    """The candidate never came or has ended, so there is no use in asking more."""


class Examiner:
    """`ended` says why the candidate's process is no more, if that is so."""

    def __init__(
        self, line: Line, runner: asyncio.Runner, seconds: float, ended: Callable[[], str | None]
    ) -> None:
        self.line, self.seconds, self.card = line, seconds, Scorecard()
        self.heard: list[Heard] = []
        self._runner, self._ended = runner, ended
        self._directory = Directory()
        self._asked: set[str] = set()

    def greet(
        self, check: str, question: Envelope, judge: Judge, seconds: float
    ) -> Envelope | None:
        """Ask again and again, as Main does, until the candidate has logged in and answered."""
        question = replace(question, reply_by=time.time() + seconds)
        heard, give_up = None, time.monotonic() + seconds
        while heard is None and time.monotonic() < give_up:
            self.tell(question)
            heard = self.listen(check, question, _KNOCK_S)
        if heard is None:
            advice = "check that the agent logs in, sends its presence and answers Main"
            self.card.enter(check, f"no answer in {seconds:g} s; {advice}", self._shown(question))
            raise Gone
        return self.mark(check, question, heard, judge)

    def ask(
        self,
        check: str,
        question: Envelope,
        judge: Judge,
        edit: Callable[[bytes], bytes] | None = None,
    ) -> Envelope | None:
        """The answer, if it can be read. It is waited for twice as long as it may take."""
        question = replace(question, reply_by=time.time() + self.seconds)
        self.tell(question, edit)
        heard = self.listen(check, question, 2 * self.seconds)
        if heard is None:
            self.card.enter(check, f"no answer in {2 * self.seconds:g} s", self._shown(question))
            return None
        late = heard.time - (question.reply_by or 0)
        fault = f"its answer in {check} came {late:.1f} s late" if late > 0 else None
        self.card.enter("deadlines", fault, self.line.shown(heard.letter))
        return self.mark(check, question, heard, judge)

    def tell(self, message: Envelope, edit: Callable[[bytes], bytes] | None = None) -> None:
        """Send a message, and wait for nothing."""
        if message.reply_with:
            self._asked.add(message.reply_with)
        stanzas = self.line.stanzas(message)
        self.line.write(message.sender, [*map(edit, stanzas)] if edit else stanzas)

    def listen(self, check: str, question: Envelope, seconds: float) -> Heard | None:
        """The next letter to the question's sender that does not answer an earlier question."""
        give_up = time.monotonic() + seconds
        while time.monotonic() < give_up:
            ending = self._ended()
            heard = self._runner.run(self.line.next(_KNOCK_S if ending else _POLL_S))
            if heard is None:
                if ending:
                    self.card.enter(check, ending, self._shown(question))
                    raise Gone
                continue
            self.heard.append(heard)
            answered = _in_reply_to(heard)
            if heard.letter.receiver == DIRECTORY:
                self._serve_directory(heard)
            elif answered != question.reply_with and answered in self._asked:
                continue
            elif heard.letter.receiver == question.sender:
                return heard
            else:
                fault = f"it wrote to {heard.letter.receiver} when {question.sender} was asking"
                self.card.enter("envelopes", fault, self.line.shown(heard.letter))
        return None

    def mark(self, check: str, question: Envelope, heard: Heard, judge: Judge) -> Envelope | None:
        """Judge an answer and its envelope."""
        answer, shown = heard.message, self.line.shown(heard.letter)
        if answer is None:
            self.card.enter(check, f"the answer cannot be read: {heard.fault}", shown)
            return None
        self.card.enter("envelopes", _envelope_fault(question, answer), shown)
        self.card.enter(check, judge(answer), shown)
        return answer

    def _serve_directory(self, heard: Heard) -> None:
        if heard.message:
            answers = self._directory.receive(heard.message, heard.time)
        else:
            answers = filter(None, [complaint(heard.letter, "not-understood", heard.fault)])
        for answer in answers:
            fault = reason_in(answer) if answer.performative in REFUSALS else None
            self.card.enter("directory", fault, self.line.shown(heard.letter))
            self.tell(answer)

    def _shown(self, question: Envelope) -> str:
        return self.line.shown(write_letter(question, ""))


def _in_reply_to(heard: Heard) -> str:
    if heard.message:
        return heard.message.in_reply_to
    return heard.letter.metadata.get("in-reply-to", "")


def _envelope_fault(question: Envelope, answer: Envelope) -> str | None:
    for name, given, due in (
        ("in-reply-to", answer.in_reply_to, question.reply_with),
        ("conversation-id", answer.conversation_id, question.conversation_id),
        ("protocol", answer.protocol, question.protocol),
    ):
        if given != due:
            return f"{name} is {given!r}, and should be {due!r}"
    return None
