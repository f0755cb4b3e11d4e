import pytest

from lonja.agents.dialogue import TAKE_THE_TIME, Ask, Duty, Question, Speaker, reason_in
from lonja.ontology import Done, Envelope, Proposal, Reason
from lonja.ontology.players import Ready, SavedState, SaveState


class Asker(Speaker):
    """Asks ana and bea at time 0, and gives them 10 s."""

    def __init__(self):
        super().__init__("main")
        self.answers = None
        self.to_ana, self.to_bea = self.begin(self.script(), 0)

    def script(self):
        questions = [Question(to, "cfp", SaveState()) for to in ("ana", "bea")]
        self.answers = yield Ask(questions, Proposal, "talk", 10)


class Counter(Speaker):
    def __init__(self):
        super().__init__("ana")
        self.count = 0
        self.duties = {SaveState: Duty(["main"], self.answer)}

    def answer(self, *_):
        self.count += 1
        return "inform", SavedState(str(self.count))


def query(key, sender="main"):
    return Envelope("query-ref", sender, "ana", SaveState(), reply_with=key)


def bid(question):
    return question.reply("propose", Proposal())


def test_the_wait_ends_with_the_last_answer():
    asker = Asker()
    assert asker.receive(bid(asker.to_ana), 1) == []
    assert asker.answers is None
    asker.receive(asker.to_bea.reply("refuse", Reason()), 1)
    assert {to: each.performative for to, each in asker.answers.items()} == {
        "ana": "propose",
        "bea": "refuse",
    }
    assert asker.deadline is None


def test_only_the_silent_are_asked_again_until_the_deadline():
    asker, resends = Asker(), []
    asker.receive(bid(asker.to_ana), 0)
    while (now := asker.deadline) is not None:
        resends += [(now, each) for each in asker.wake(now)]
    assert resends == [(2, asker.to_bea), (6, asker.to_bea)]
    assert list(asker.answers) == ["ana"]
    (late,) = asker.receive(bid(asker.to_bea), 11)
    assert (late.performative, "too late" in late.content.text) == ("refuse", True)


def test_agree_and_the_wrong_class_leave_the_question_open():
    asker = Asker()
    assert asker.receive(asker.to_ana.reply("agree", Done()), 0) == []
    (complaint,) = asker.receive(asker.to_ana.reply("propose", Ready()), 0)
    assert complaint.performative == "not-understood"
    assert asker.wake(2) == [asker.to_ana, asker.to_bea]


@pytest.mark.parametrize("performative", ["cancel", "cfp", "query-ref", "request"])
def test_what_asks_or_cancels_is_no_answer(performative):
    asker = Asker()
    (complaint,) = asker.receive(asker.to_ana.reply(performative, Proposal()), 0)
    assert complaint.performative == "not-understood"
    assert asker.wake(2) == [asker.to_ana, asker.to_bea]


def test_the_first_answer_stands_and_nobody_answers_for_another():
    asker = Asker()
    asker.receive(first := bid(asker.to_ana), 0)
    (second,) = asker.receive(bid(asker.to_ana), 0)
    forged = Envelope("propose", "eve", "main", Proposal(), in_reply_to=first.in_reply_to)
    (third,) = asker.receive(forged, 0)
    asker.wake(10)
    assert "first answer stands" in second.content.text
    assert "from eve" in third.content.text
    assert list(asker.answers) == ["ana"]
    assert asker.answers["ana"] is first


def test_a_repeated_question_is_acted_on_once():
    counter = Counter()
    said = [counter.receive(query(key), 0)[0].content.text for key in "aaba"]
    assert said == ["1", "1", "2", "1"]


def test_a_duty_is_owed_only_to_its_senders():
    counter = Counter()
    (answer,) = counter.receive(query("a", "eve"), 0)
    assert (answer.performative, counter.count) == ("refuse", 0)
    assert Asker().receive(answer, 0) == []


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (Reason("año\x00\x1b\nend"), "año   end"),
        (Reason("x" * 501), "x" * 500),
        (Reason("\n"), "it answered failure and gave no reason"),
        (Done(), "it answered failure and gave no reason"),
    ],
)
def test_a_reason_is_one_short_printable_line(content, reason):
    assert reason_in(Envelope("failure", "eve", "main", content)) == reason


def test_a_deadline_after_long_work_is_counted_from_the_present():
    def script():
        yield TAKE_THE_TIME
        yield Ask([Question("ana", "inform", Done())], Done, "talk", seconds=10)

    speaker = Speaker("main")
    assert (speaker.begin(script(), now=0), speaker.deadline) == ([], 0)
    assert [message.reply_by for message in speaker.wake(now=60)] == [70]


def test_a_large_round_is_given_longer_before_it_is_sent_again():
    def script():
        yield Ask((Question(str(n), "inform", Done()) for n in range(1000)), Done, "talk")

    speaker = Speaker("main")
    speaker.begin(script(), now=0)
    assert speaker.deadline == 30
