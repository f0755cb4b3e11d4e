"""What is checked, and how each check came out."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

from ...ontology.rdf import xml_safe

CHECKS = {
    "briefing": "answers its knowledge base with Ready",
    "directory": "sends the directory only requests that it can grant",
    "day-ahead": "bids validly in the day-ahead pool, or declines",
    "intraday": "bids within the room that its positions leave",
    "forecast": "gives sound forecasts of its own units, or declines",
    "reserve": "offers only reserve that it has",
    "balancing": "offers only balancing energy that it has",
    "result": "acknowledges each result",
    "statement": "acknowledges its statement",
    "refused-bid": "acknowledges a refused bid, and carries on",
    "late-bid": "does not answer the refusal of a late bid, and carries on",
    "unknown-message": "says that it does not understand an unknown class",
    "resend": "gives a repeated call the same answer",
    "stranger": "does not show its bids to a stranger",
    "split-content": "joins a call that comes in pieces",
    "end": "answers the end of the run",
    "envelopes": "repeats the conversation-id, protocol and reply-with of each question",
    "deadlines": "answers before each reply-by",
    "shapes": "writes content that fits the SHACL shapes",
}


class Verdict(NamedTuple):
    """One check. `message` is the stanza that broke it, or the one that went unanswered."""

    check: str
    outcome: Literal["pass", "fail", "skip"]
    reason: str = ""
    message: str = ""


class Scorecard:
    """A check may be made many times, and its first failure stands."""

    def __init__(self) -> None:
        self._verdicts: dict[str, Verdict] = {}

    def enter(self, check: str, fault: str | None = None, message: str = "") -> None:
        """Record one trial of a check, which passed unless there is a fault."""
        earlier = self._verdicts.get(check)
        if earlier is None or earlier.outcome != "fail":
            failed = Verdict(check, "fail", fault or "", message)
            self._verdicts[check] = failed if fault else Verdict(check, "pass")

    def skip(self, check: str, reason: str) -> None:
        """Say why a check was not made, unless it was."""
        self._verdicts.setdefault(check, Verdict(check, "skip", reason))

    def verdicts(self) -> list[Verdict]:
        """A verdict for every check."""
        return [self._verdicts.get(name, Verdict(name, "skip", "not reached")) for name in CHECKS]


def write_junit(verdicts: Sequence[Verdict], file: Path) -> None:
    """Write the verdicts as JUnit XML, one test case each."""
    outcomes = [verdict.outcome for verdict in verdicts]
    counts = {
        "tests": str(len(verdicts)),
        "failures": str(outcomes.count("fail")),
        "errors": "0",
        "skipped": str(outcomes.count("skip")),
    }
    root = Element("testsuites")
    suite = SubElement(root, "testsuite", counts, name="lonja conform")
    for check, outcome, reason, message in verdicts:
        case = SubElement(suite, "testcase", classname="lonja.conform", name=check)
        if outcome != "pass":
            tag = "failure" if outcome == "fail" else "skipped"
            SubElement(case, tag, message=xml_safe(reason)).text = xml_safe(message)
    indent(root)
    file.parent.mkdir(parents=True, exist_ok=True)
    ElementTree(root).write(file, encoding="utf-8", xml_declaration=True)
