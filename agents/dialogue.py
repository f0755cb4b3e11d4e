"""Questions and answers that survive lost and repeated messages.

A role writes its side of a protocol as a script: a generator that yields an `Ask` and is given the
answers. Unanswered questions are sent again until their deadline. A question that comes twice gets
the same answer twice, and is acted on once.
"""

from collections.abc import Callable, Container, Generator, Iterable, Mapping
from dataclasses import dataclass, field
from types import GeneratorType
from typing import Any, NamedTuple, TypeVar

from ..ontology.acl import REQUEST, Done, Envelope, Performative, Reason
from ..ontology.concept import Concept
from .role import Role

T = TypeVar("T")

REFUSALS = ("refuse", "failure", "not-understood")
_ANSWERS = ("accept-proposal", "inform", "propose", "reject-proposal")
_FIRST_PAUSE_S, _LONGEST_PAUSE_S = 2.0, 15.0
_PAUSE_AN_AGENT_S = 0.03
_ANSWERS_KEPT = 4


class Question(NamedTuple):
    receiver: str
    performative: Performative
    content: Concept
    in_reply_to: str = ""


class Ask(NamedTuple):
    """Questions put at once, at most one to each receiver.

    An answer is a refusal, or has content of the `expected` class. With no `seconds`, the wait has
    no deadline. `pause` fixes the time between resends. Otherwise that time grows, and starts
    longer the more agents are asked, or the larger the `crowd` that the answer depends on.
    """

    questions: Iterable[Question]
    expected: type[Concept] | tuple[type[Concept], ...]
    conversation: str
    seconds: float | None = None
    protocol: str = REQUEST
    pause: float | None = None
    crowd: int = 0


# A script yields this after long work, such as a clearing, so that its next deadline is counted
# from the present and not from when the work began.
TAKE_THE_TIME = Ask((), Done, "", seconds=0)

Answers = dict[str, Envelope]
Script = Generator[Ask, Answers, T]
Reply = tuple[Performative, Concept]


class Duty(NamedTuple):
    """Who may send a kind of question (anyone, if None), and what answers it."""

    senders: Container[str] | None
    answer: Callable[[Envelope, Any], Reply | Script[Reply]]


@dataclass
class _Wait:
    script: Script[Any]
    asker: Envelope | None
    ask: Ask
    open: dict[str, Envelope]
    closes: float
    pause: float
    resend_at: float
    answers: Answers = field(default_factory=dict)


class Speaker(Role):
    """A role that runs scripts, and answers questions by its `duties`."""

    def __init__(self, address: str) -> None:
        super().__init__(address)
        self.duties: Mapping[type[Concept], Duty] = {}
        self._waits: dict[str, _Wait] = {}
        self._answered: dict[str, dict[str, Envelope | None]] = {}
        self._asked = 0

    @property
    def deadline(self) -> float | None:
        return min(
            (min(wait.closes, wait.resend_at) for wait in self._waits.values()), default=None
        )

    def begin(self, script: Script[Any], now: float) -> list[Envelope]:
        """Run a script until its first wait."""
        return self._advance(script, None, None, now)

    def abandon(self) -> None:
        """Drop every script that is waiting."""
        self._waits.clear()

    def receive(self, message: Envelope, now: float) -> list[Envelope]:
        wait = self._waits.get(message.in_reply_to)
        if wait and message.sender in wait.open:
            return self._take_answer(wait, message, now)
        if needs_no_answer(message):
            return []
        duty = self.duties.get(type(message.content))
        if duty and (duty.senders is None or message.sender in duty.senders):
            return self._answer(duty, message, now)
        return [message.reply("refuse", Reason(self._why_not(message, wait, duty)))]

    def wake(self, now: float) -> list[Envelope]:
        sent = []
        for key, wait in list(self._waits.items()):
            if key not in self._waits:
                continue
            if now >= wait.closes:
                sent += self._close(key, now)
            elif now >= wait.resend_at:
                longer = max(wait.pause, min(2 * wait.pause, _LONGEST_PAUSE_S))
                wait.pause = wait.ask.pause or longer
                wait.resend_at = now + wait.pause
                sent += wait.open.values()
        return sent

    def _why_not(self, message: Envelope, wait: _Wait | None, duty: Duty | None) -> str:
        kind = type(message.content).__name__
        if wait and message.sender in wait.answers:
            return "this question has your answer already, and the first answer stands"
        if wait or duty:
            return f"{self.address} does not take {kind} from {message.sender}"
        if message.in_reply_to:
            return f"too late: {message.in_reply_to[:200]!r} is closed, or was never asked"
        return f"{self.address} takes {kind} only, if at all, as an answer with in-reply-to"

    def _take_answer(self, wait: _Wait, message: Envelope, now: float) -> list[Envelope]:
        if message.performative == "agree":
            return []
        act, kind = message.performative, type(message.content).__name__
        fits = act in _ANSWERS and isinstance(message.content, wait.ask.expected)
        if not fits and act not in REFUSALS:
            reason = Reason(f"{act} with {kind} does not answer this question")
            return [message.reply("not-understood", reason)]
        del wait.open[message.sender]
        wait.answers[message.sender] = message
        # While answers are still coming in, the others are only slow.
        wait.resend_at = now + wait.pause
        return [] if wait.open else self._close(message.in_reply_to, now)

    def _answer(self, duty: Duty, message: Envelope, now: float) -> list[Envelope]:
        earlier = self._answered.setdefault(message.sender, {})
        if message.reply_with in earlier:
            again = earlier[message.reply_with]
            return [again] if again else []
        if message.reply_with:
            earlier[message.reply_with] = None
            if len(earlier) > _ANSWERS_KEPT:
                del earlier[next(iter(earlier))]
        reply = duty.answer(message, message.content)
        if isinstance(reply, GeneratorType):
            return self._advance(reply, message, None, now)
        return self._reply(message, reply)

    def _reply(self, question: Envelope, reply: Any) -> list[Envelope]:
        answer, earlier = question.reply(*reply), self._answered[question.sender]
        if question.reply_with in earlier:
            earlier[question.reply_with] = answer
        return [answer]

    def _close(self, key: str, now: float) -> list[Envelope]:
        wait = self._waits.pop(key)
        return self._advance(wait.script, wait.asker, wait.answers, now)

    def _advance(
        self, script: Script[Any], asker: Envelope | None, answers: Answers | None, now: float
    ) -> list[Envelope]:
        while True:
            try:
                ask = next(script) if answers is None else script.send(answers)
            except StopIteration as end:
                return self._reply(asker, end.value) if asker else []
            self._asked += 1
            key = f"{ask.conversation}#{self._asked}"
            due = None if ask.seconds is None else now + ask.seconds
            questions = {
                to: Envelope(
                    act, self.address, to, content, ask.protocol, ask.conversation, key, cause, due
                )
                for to, act, content, cause in ask.questions
            }
            if questions or ask is TAKE_THE_TIME:
                crowd = max(len(questions), ask.crowd)
                pause = ask.pause or max(_FIRST_PAUSE_S, _PAUSE_AN_AGENT_S * crowd)
                closes = float("inf") if due is None else due
                self._waits[key] = _Wait(script, asker, ask, questions, closes, pause, now + pause)
                return list(questions.values())
            answers = {}


def needs_no_answer(message: Envelope) -> bool:
    """Whether this is a refusal or a receipt. Agents that answered those would never stop."""
    return message.performative in REFUSALS or isinstance(message.content, Done)


def reason_in(answer: Envelope) -> str:
    """Why a peer refused, failed or did not understand, as one printable line fit for a table."""
    given = answer.content.text[:500] if isinstance(answer.content, Reason) else ""
    printable = "".join(each if each.isprintable() else " " for each in given).strip()
    return printable or f"it answered {answer.performative} and gave no reason"
