"""Holding all that the candidate wrote against the ontology's SHACL shapes."""

import base64
from collections.abc import Iterable, Iterator
from contextlib import suppress

from ...ontology.acl import NotUnderstood
from ...ontology.codecs import canonical_language
from ...ontology.fipa_string import read_parameters
from ...ontology.schema import violations
from ..xmpp.letters import Letter
from ..xmpp.wire import is_acl_string
from .examiner import Examiner


def check_shapes(examiner: Examiner) -> None:
    """Validate each language's texts in one pass, or say that pyshacl is missing."""
    by_language: dict[str, dict[str, Letter]] = {}
    for language, text, letter in _contents(heard.letter for heard in examiner.heard):
        by_language.setdefault(language, {})[text] = letter
    for language, letters in by_language.items():
        try:
            faults = violations(list(letters), language)
        except ImportError as error:
            examiner.card.skip("shapes", str(error))
            return
        examiner.card.enter("shapes")
        for fault in faults:
            number, _, reason = fault.removeprefix("message ").partition(": ")
            letter = list(letters.values())[int(number) - 1]
            examiner.card.enter("shapes", reason, examiner.line.shown(letter))


def _contents(letters: Iterable[Letter]) -> Iterator[tuple[str, str, Letter]]:
    """Content as it was written. A letter whose envelope cannot be read has failed already."""
    for letter in letters:
        with suppress(NotUnderstood, ValueError):
            given, text = letter.metadata, letter.body
            if is_acl_string(letter):
                given = read_parameters(letter.body)
                text = given.get("content", "")
                if given.get("x-jade-encoding", "").lower() == "base64":
                    text = base64.b64decode(text).decode()
            if text:
                yield canonical_language(given.get("language", "")), text, letter
