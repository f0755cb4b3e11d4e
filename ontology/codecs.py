"""A message's content in each of its languages: JSON-LD, Turtle and RDF/XML."""

import re

from .acl import JSON_LD, NotUnderstood
from .concept import Concept
from .graph import Node, parse_tree
from .guards import checked_jsonld, checked_turtle, checked_xml
from .jsonld import read_compact, write_jsonld
from .rdf import write_rdfxml, write_turtle
from .rdf_reading import concept_of

TURTLE = "text/turtle"
RDF_XML = "application/rdf+xml"
LANGUAGES = (JSON_LD, TURTLE, RDF_XML)

_WRITERS = {JSON_LD: write_jsonld, TURTLE: write_turtle, RDF_XML: write_rdfxml}
_GUARDS = {JSON_LD: checked_jsonld, TURTLE: checked_turtle, RDF_XML: checked_xml}
_ALIASES = {
    **dict.fromkeys(("", "applicationldjson", "applicationjson", "jsonld", "json"), JSON_LD),
    **dict.fromkeys(("textturtle", "applicationxturtle", "turtle", "ttl"), TURTLE),
    **dict.fromkeys(("applicationrdfxml", "rdfxml", "rdfxmlabbrev", "rdf", "xml"), RDF_XML),
}


def canonical_language(name: str) -> str:
    """The media type of a language, in any of its usual spellings. No name means JSON-LD.

    >>> canonical_language("RDF/XML"), canonical_language("text/turtle; charset=utf-8")
    ('application/rdf+xml', 'text/turtle')
    """
    if name in _WRITERS:
        return name
    language = _ALIASES.get(re.sub(r"[\s/+_-]", "", name.partition(";")[0].lower()))
    if language is None:
        raise NotUnderstood(f"the language {name[:60]!r} is none of {', '.join(LANGUAGES)}")
    return language


def write_content(content: Concept, language: str = JSON_LD) -> str:
    """The content as text that an XML 1.0 stanza can carry."""
    return _WRITERS[canonical_language(language)](content)


def read_content(text: str, language: str = JSON_LD) -> Concept:
    """The concept in a peer's text. Raises NotUnderstood and nothing else, and fetches nothing.

    >>> read_content('[] a <urn:lonja:market#Reason> ; <urn:lonja:market#text> "late" .', "ttl")
    Reason(text='late')
    """
    if canonical_language(language) == JSON_LD and (content := read_compact(text)) is not None:
        return content
    return concept_of(read_tree(text, language))


def read_tree(text: str, language: str) -> Node:
    """The RDF in a peer's text, past the guards but not yet held against the ontology."""
    language = canonical_language(language)
    try:
        return parse_tree(_GUARDS[language](text.removeprefix("\ufeff")), language)
    except UnicodeError:
        raise NotUnderstood("the content is not valid Unicode") from None
