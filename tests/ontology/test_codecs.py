import json
import random
import socket
import subprocess
import sys
from xml.etree import ElementTree
from xml.sax.saxutils import escape

import pytest
import rdflib
from concept_examples import instances, unordered
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib.compare import isomorphic

from lonja.ontology import Bid, Block, Conditions, NotUnderstood, Reason, Step
from lonja.ontology.codecs import (
    JSON_LD,
    LANGUAGES,
    RDF_XML,
    TURTLE,
    canonical_language,
    read_content,
    write_content,
)
from lonja.ontology.concept import concepts
from lonja.ontology.jsonld import CONTEXT, read_compact

NS = "urn:lonja:market#"
PREFIXES = f"@prefix : <{NS}> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . "
STEPS = (Step(1, -5, 300), Step(2, 5503, 10**10), Step(2, 5503, 10**10), Step(10, 0, 1, 1, True))
BID = Bid("Almaraz ñ", "sell", STEPS, "b1", Conditions(block=Block(500)))
ONE_STEP = Bid("u", "buy", (Step(1, 5, 7),))
STEP = {"@type": "Step", "period": 1, "priceCents": 5, "powerKw": 7}
BODY = {"@type": "Bid", "unit": "u", "side": "buy", "steps": [STEP]}

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")


@pytest.mark.parametrize("concept", concepts())
@settings(max_examples=6)
@given(data=st.data())
def test_every_concept_survives_every_language(concept, data):
    content = data.draw(instances(concept))
    assert read_content(write_content(content, JSON_LD), JSON_LD) == content
    through_rdf = {read_content(write_content(content, name), name) for name in (TURTLE, RDF_XML)}
    through_rdf.add(read_content(f"[{write_content(content, JSON_LD)}]", JSON_LD))
    assert [unordered(read) for read in through_rdf] == [unordered(content)]


@settings(max_examples=40)
@given(st.sampled_from(concepts()).flatmap(instances))
def test_rdflib_reads_every_concept_without_a_network(content):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(socket, "socket", None)
        patch.setattr(socket, "getaddrinfo", None)
        for language in LANGUAGES:
            graph = rdflib.Graph().parse(data=write_content(content, language), format=language)
            read = read_content(graph.serialize(format="nt"), TURTLE)
            assert unordered(read) == unordered(content)


def test_the_languages_write_one_graph():
    graphs = [rdflib.Graph().parse(data=write_content(BID, n), format=n) for n in LANGUAGES]
    assert len(graphs[0]) == 31
    assert isomorphic(graphs[0], graphs[1])
    assert isomorphic(graphs[0], graphs[2])


@pytest.mark.parametrize("form", ["json-ld", "turtle", "xml", "pretty-xml"])
def test_what_rdflib_writes_is_read(form):
    text = rdflib.Graph().parse(data=write_content(BID), format=JSON_LD).serialize(format=form)
    assert read_content(text, form.removeprefix("pretty-")) == BID


def test_order_of_triples_and_labels_of_nodes_change_nothing():
    generator = random.Random(1)
    for _ in range(10):
        graph = rdflib.Graph().parse(data=write_content(BID, TURTLE), format=TURTLE)
        lines = graph.serialize(format="nt").splitlines() * 2
        generator.shuffle(lines)
        assert read_content("\n".join(lines), TURTLE) == BID


@pytest.mark.parametrize(
    "document",
    [
        {"@context": CONTEXT, **BODY, "@id": "my-bid"},
        {"@context": CONTEXT, **BODY, "steps": STEP},
        {"@context": CONTEXT, **BODY, "steps": [{**STEP, "priceCents": 5.0}]},
        {"@context": CONTEXT, **BODY, "steps": {"@set": [STEP]}, "name": None},
        {"@context": CONTEXT, "@graph": [BODY]},
        {"@context": CONTEXT, "@id": "urn:graph", "@graph": [BODY]},
        {"@context": CONTEXT, "@graph": [{**STEP, "@id": "s"}, {**BODY, "steps": {"@id": "s"}}]},
        {"@context": [{"@vocab": NS}, {"lado": "side"}], **BODY, "side": None, "lado": "buy"},
        {"@context": {"@vocab": NS, "steps": {"@context": {"period": NS + "period"}}}, **BODY},
        {**BODY, "@context": CONTEXT, "steps": [{"period": 1, "priceCents": 5, "powerKw": 7}]},
    ],
)
def test_other_forms_of_json_ld_are_read(document):
    assert read_content(json.dumps(document), JSON_LD) == ONE_STEP


def test_numbers_are_read_by_value_and_the_range_gives_a_missing_class():
    step = '[ :period "1"^^xsd:int ; :priceCents 5.0 ; :powerKw 0.7e1 ]'
    text = f'\ufeff{PREFIXES} <#b> a :Bid ; :unit "u" ; :side "buy" ; :steps {step} .'
    assert read_content(text, TURTLE) == ONE_STEP


def test_a_declared_encoding_does_not_apply_to_decoded_text():
    text = '<?xml version="1.0" encoding="ISO-8859-1"?>\n' + write_content(BID, RDF_XML)
    assert read_content(text, RDF_XML) == BID


def test_compact_json_ld_keeps_its_order_and_needs_no_rdf_parser():
    backwards = Bid("u", "buy", STEPS[::-1])
    assert read_compact(json.dumps(json.loads(write_content(backwards)), indent=1)) == backwards
    script = (
        "import sys; from lonja.ontology import Done; from lonja.ontology.codecs import *;"
        "assert read_content(write_content(Done())) == Done();"
        "assert 'pyoxigraph' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("text", [" ", "\n", " a\r\n", "]]>", "<<" * 99, "base#" * 99, "<!DOCTYPE"])
def test_text_stays_text(text, language):
    assert read_content(write_content(Reason(text), language), language) == Reason(text)


@pytest.mark.parametrize("language", LANGUAGES)
def test_written_content_crosses_xml_unchanged(language):
    text = write_content(Reason("\x00\x1b\ufffe\uffff\ud800\r\x7f\x85"), language)
    assert ElementTree.fromstring(f"<body>{escape(text)}</body>").text == text
    kept = "\ufffd" * 4 if language == RDF_XML else "\x00\x1b\ufffe\uffff"
    assert read_content(text, language) == Reason(kept + "\ufffd\r\x7f\x85")


def test_languages_have_aliases():
    names = ["JSON-LD", "application/LD+json", "", "Turtle", "ttl", "RDF/XML", "rdf-xml"]
    expected = [JSON_LD] * 3 + [TURTLE] * 2 + [RDF_XML] * 2
    assert [canonical_language(name) for name in names] == expected
    with pytest.raises(NotUnderstood, match="'fipa-sl' is none of application/ld"):
        read_content("(done)", "fipa-sl")
