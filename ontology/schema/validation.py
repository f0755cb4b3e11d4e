"""Holds messages' content against shapes.ttl, with pyshacl."""

from collections.abc import Iterable
from typing import Any

from ..acl import JSON_LD, NotUnderstood
from ..codecs import read_tree
from ..concept import Concept, concepts
from ..graph import Node
from ..properties import NAMESPACE, properties
from .files import SHAPES_FILE


def violations(text: str | Iterable[str], language: str = JSON_LD) -> list[str]:
    """What is wrong with the content, a line for each fault. Valid content has none.

    Many texts are validated in one graph, which is faster, and each line then begins with the
    number of its message. As in `read_content`, the guards apply, a number counts by its value,
    and a nested node that states no class has the one in its property's range.
    """
    try:
        import pyshacl
    except ImportError as error:
        advice = "checking against the shapes needs pyshacl: pip install 'lonja[conform]'"
        raise ImportError(advice) from error
    from rdflib import SH, Graph

    messages = _Messages()
    for number, one in enumerate([text] if isinstance(text, str) else text, start=1):
        try:
            messages.add(read_tree(one, language), concepts(), (number, "$"))
        except NotUnderstood as error:
            messages.faults.append((number, str(error)))
    # The shapes are read anew each time, because pyshacl adds triples to them.
    shapes = Graph().parse(SHAPES_FILE, format="turtle")
    report: Any = pyshacl.validate(messages.graph, shacl_graph=shapes)[1]
    for result in report.objects(None, SH.result):
        number, path = messages.places[report.value(result, SH.focusNode)]
        name = report.value(result, SH.resultPath).removeprefix(NAMESPACE)
        messages.faults.append((number, f"{path}.{name}: {_explain(report, result, shapes)}"))
    if isinstance(text, str):
        return sorted(fault for _, fault in messages.faults)
    return [f"message {number}: {fault}" for number, fault in sorted(messages.faults)]


def _explain(report: Any, result: Any, shapes: Any) -> str:
    """The broken constraint as shapes.ttl spells it; pyshacl's own text varies between runs."""
    from rdflib import SH, Literal

    component = report.value(result, SH.sourceConstraintComponent).removeprefix(str(SH))
    name = component[0].lower() + component[1:].removesuffix("ConstraintComponent")
    if name == "closed":
        return "the class has no such property (sh:closed)"
    limit = shapes.value(report.value(result, SH.sourceShape), SH[name])
    value = report.value(result, SH.value)
    found = f"{value.toPython()!r:.60} " if isinstance(value, Literal) else ""
    if name == "or":
        return f"{found}is of none of the types allowed (sh:or)"
    limits = shapes.items(limit) if name == "in" else [limit]
    spelt = " ".join(
        str(one) if isinstance(one, Literal) else one.n3(shapes.namespace_manager) for one in limits
    )
    return f"{found}breaks sh:{name} {spelt}"


class _Messages:
    """One graph for many messages, which remembers the message and path of each node."""

    def __init__(self) -> None:
        from rdflib import Graph

        self.graph = Graph()
        self.places: dict[Any, tuple[int, str]] = {}
        self.faults: list[tuple[int, str]] = []
        self.vocabulary = {NAMESPACE + concept.__name__: concept for concept in concepts()}

    def add(self, node: Node, allowed: tuple[type[Concept], ...], place: tuple[int, str]) -> Any:
        from rdflib import RDF, BNode, Literal, URIRef

        number, path = place
        subject = BNode()
        self.places[subject] = place
        classes = node.classes
        if not classes and len(allowed) == 1:
            classes = [NAMESPACE + allowed[0].__name__]
        # No shape targets such a node, so SHACL alone would pass it.
        if len(classes) != 1 or classes[0] not in self.vocabulary:
            self.faults.append((number, f"{path}: needs one class of the ontology, has {classes}"))
            return subject
        self.graph.add((subject, RDF.type, URIRef(classes[0])))
        declared = properties(self.vocabulary[classes[0]])
        for iri, values in node.values.items():
            name = iri.removeprefix(NAMESPACE)
            ranges = declared[name].classes if name in declared else ()
            for value in values:
                if isinstance(value, Node):
                    target = self.add(value, ranges, (number, f"{path}.{name}"))
                else:
                    target = Literal(value)
                self.graph.add((subject, URIRef(iri), target))
        return subject
