"""The concepts as OWL classes and properties, in RDF/XML."""

from collections import defaultdict
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from msgspec import inspect

from ..acl import ONTOLOGY
from ..concept import Concept, concepts
from ..properties import NAMESPACE, RDF, XSD, Property, properties
from .annotations import NOTICE, datatypes, label, unit
from .mascem import ALIGNMENT, CLOSE, RELATED

_PREFIXES = {
    "rdf": RDF,
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "schema": "https://schema.org/",
}
_ANNOTATIONS = (CLOSE, RELATED, "schema:unitText")
_ABOUT = (
    "The content of messages between Lonja's agents. Cardinalities and bounds are in shapes.ttl. "
    "The mappings to MASCEM rest on its class names alone: its definitions were not available."
)


def owl_document() -> str:
    """The text of lonja.owl."""
    root = Element("rdf:RDF", {f"xmlns:{name}": iri for name, iri in _PREFIXES.items()})
    _describe(root, "owl:Ontology", ONTOLOGY, "Lonja's electricity market ontology", _ABOUT)
    for prefix, name in (annotation.split(":") for annotation in _ANNOTATIONS):
        SubElement(root, "owl:AnnotationProperty", {"rdf:about": _PREFIXES[prefix] + name})
    uses: dict[str, dict[str, Property]] = defaultdict(dict)
    for concept in concepts():
        _add_class(root, concept)
        for name, described in properties(concept).items():
            uses[name][NAMESPACE + concept.__name__] = described
    for name in sorted(uses):
        _add_property(root, name, uses[name])
    indent(root)
    body = tostring(root, encoding="unicode").replace(" xmlns:", "\n    xmlns:", len(_PREFIXES))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<!-- {NOTICE} -->\n{body}\n'


def _add_class(root: Element, concept: type[Concept]) -> None:
    name = concept.__name__
    comment = " ".join((concept.__doc__ or "").partition(">>>")[0].split())
    element = _describe(root, "owl:Class", NAMESPACE + name, label(name), comment)
    for iri, relation in ALIGNMENT.get(name, {}).items():
        SubElement(element, relation, {"rdf:resource": iri})


def _add_property(root: Element, name: str, uses: dict[str, Property]) -> None:
    """One property for all the classes that use the name: its domain is their union."""
    classes = {NAMESPACE + kind.__name__ for use in uses.values() for kind in use.classes}
    literals = {
        XSD + datatype
        for use in uses.values()
        for kind in use.kinds
        if not isinstance(kind, inspect.StructType)
        for datatype in datatypes(kind)
    }
    if classes and literals:
        # OWL has no property that takes both. The shapes give its range in each class.
        element = _describe(root, "rdf:Property", NAMESPACE + name, label(name))
    else:
        tag = "owl:ObjectProperty" if classes else "owl:DatatypeProperty"
        element = _describe(root, tag, NAMESPACE + name, label(name))
    _add_union(element, "rdfs:domain", "owl:Class", set(uses))
    if not (classes and literals):
        kind = "owl:Class" if classes else "rdfs:Datatype"
        _add_union(element, "rdfs:range", kind, classes | literals)
    for text in sorted({unit(use) for use in uses.values()} - {""}):
        SubElement(element, "schema:unitText").text = text


def _describe(root: Element, tag: str, iri: str, words: str, comment: str = "") -> Element:
    element = SubElement(root, tag, {"rdf:about": iri})
    SubElement(element, "rdfs:label", {"xml:lang": "en"}).text = words
    if comment:
        SubElement(element, "rdfs:comment", {"xml:lang": "en"}).text = comment
    return element


def _add_union(element: Element, relation: str, kind: str, iris: set[str]) -> None:
    if len(iris) == 1:
        SubElement(element, relation, {"rdf:resource": min(iris)})
        return
    union = SubElement(SubElement(element, relation), kind)
    members = SubElement(union, "owl:unionOf", {"rdf:parseType": "Collection"})
    for iri in sorted(iris):
        SubElement(members, "rdf:Description", {"rdf:about": iri})
