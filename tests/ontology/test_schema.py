import json
import sys

import pyshacl
import pytest
import rdflib
from concept_examples import instances
from hypothesis import Phase, given, settings
from rdflib import OWL, RDF, RDFS, SKOS

from lonja.ontology import Bid, NotUnderstood, Step
from lonja.ontology.codecs import JSON_LD, LANGUAGES, TURTLE, read_content, write_content
from lonja.ontology.concept import concepts
from lonja.ontology.properties import NAMESPACE, properties
from lonja.ontology.schema import OWL_FILE, SHAPES_FILE, violations
from lonja.ontology.schema.files import generated_files
from lonja.ontology.schema.mascem import ALIGNMENT, MASCEM

LONJA = rdflib.Namespace(NAMESPACE)
WRONG_VALUES = [None, "?", "x" * 201, True, -1, 0.5, 10**19, [1, 2], {"@type": "Done"}]

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")


def examples_of(concept):
    drawn = []

    @settings(max_examples=3, phases=[Phase.generate])
    @given(instances(concept))
    def draw(content):
        drawn.append(content)

    draw()
    return drawn


@pytest.fixture(scope="module")
def examples():
    return {concept: examples_of(concept) for concept in concepts()}


def test_the_generated_files_are_current():
    stale = [
        path.name for path, text in generated_files().items() if path.read_text("utf-8") != text
    ]
    assert not stale, f"{stale} are stale: run `python -m lonja.ontology.schema` and commit them"


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_shapes_accept_every_concept(examples, language):
    texts = [write_content(one, language) for drawn in examples.values() for one in drawn]
    assert violations(texts, language) == []


def test_the_shapes_alone_judge_what_rdflib_reads(examples):
    graph = rdflib.Graph()
    for drawn in examples.values():
        graph.parse(data=write_content(drawn[-1]), format=JSON_LD)
    assert pyshacl.validate(graph, shacl_graph=str(SHAPES_FILE))[0]
    graph.parse(data=write_content(Step(0, 1, 1)), format=JSON_LD)
    assert not pyshacl.validate(graph, shacl_graph=str(SHAPES_FILE))[0]


def altered(contents):
    """JSON-LD with one property set to each wrong value and about each bound.

    Properties that are declared alike get the same shape, so one of each sort is enough.
    """
    sorts = {}
    for content in contents:
        document = json.loads(write_content(content))
        yield {**document, "colour": "red"}
        for name, described in properties(type(content)).items():
            if name in document:
                yield {key: value for key, value in document.items() if key != name}
            sort = repr(described.classes or described.kinds), described.many, described.required
            sorts.setdefault(sort, (document, name, described.kinds[0]))
    for document, name, kind in sorts.values():
        limits = [getattr(kind, bound, None) for bound in ("ge", "gt", "le", "lt")]
        edges = [limit + step for limit in limits if limit is not None for step in (-1, 0, 1)]
        for value in WRONG_VALUES + edges:
            yield {**document, name: value}


def understood(text):
    try:
        read_content(text)
    except NotUnderstood:
        return False
    return True


def test_models_and_shapes_agree_on_what_is_wrong(examples):
    texts = [json.dumps(one) for one in altered(drawn[0] for drawn in examples.values())]
    faulted = {int(line.split(":")[0].split()[1]) for line in violations(texts)}
    disputed = [text for n, text in enumerate(texts, 1) if understood(text) == (n in faulted)]
    assert disputed == []
    assert len(texts) / 2 < len(faulted) < len(texts)


def test_a_violation_says_where_and_what():
    document = json.loads(write_content(Bid("u", "lend", (Step(0, 5, 7),))))
    document["steps"][0]["priceCents"] = 55.03
    del document["unit"]
    assert violations(json.dumps({**document, "colour": "red"})) == [
        "$.colour: the class has no such property (sh:closed)",
        "$.side: 'lend' breaks sh:in buy sell",
        "$.steps.period: 0 breaks sh:minInclusive 1",
        "$.steps.priceCents: 55.03 breaks sh:datatype xsd:integer",
        "$.unit: breaks sh:minCount 1",
    ]


@pytest.mark.parametrize("node", ["a :Poem", ':text "no class"', "a :Done, :Reason"])
def test_a_root_needs_one_known_class(node):
    [fault] = violations(f"@prefix : <{NAMESPACE}> . [] {node} .", TURTLE)
    assert fault.startswith("$: needs one class of the ontology")


def test_without_pyshacl_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyshacl", None)
    with pytest.raises(ImportError, match=r"lonja\[conform\]"):
        violations("{}")


def test_the_owl_file_describes_every_term():
    owl = rdflib.Graph().parse(OWL_FILE)
    for concept in concepts():
        assert (LONJA[concept.__name__], RDF.type, OWL.Class) in owl
        assert owl.value(LONJA[concept.__name__], RDFS.comment)
        for name in properties(concept):
            domain = owl.value(LONJA[name], RDFS.domain)
            members = [domain, *owl.items(owl.value(domain, OWL.unionOf))]
            assert LONJA[concept.__name__] in members
    assert owl.value(LONJA.bids, RDFS.range) == LONJA.Bid
    assert owl.value(LONJA.priceCents, RDFS.range) == rdflib.XSD.integer
    unit = rdflib.URIRef("https://schema.org/unitText")
    units = [str(owl.value(LONJA[name], unit)) for name in ("priceCents", "fixedCents", "powerKw")]
    assert units == ["euro cent/MWh", "euro cent", "kW"]
    assert str(owl.value(LONJA.Bid, SKOS.closeMatch)) == MASCEM + "electricity-markets.owl#Bid"


def test_the_alignment_names_only_classes_that_exist():
    assert set(ALIGNMENT) <= {concept.__name__ for concept in concepts()}
