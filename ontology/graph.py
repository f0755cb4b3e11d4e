"""An RDF document as a tree that hangs from its root."""

from dataclasses import dataclass, field
from typing import Any

from .acl import NotUnderstood
from .guards import MAX_IRI_LENGTH
from .literals import Scalar, scalar_of
from .properties import RDF

MAX_DEPTH = 16
MAX_SHARING = 10
_SMALL_TREE = 1000
_BASE = "lonja://content/"


@dataclass(slots=True)
class Node:
    """A resource: the IRIs of its classes, and its values by the IRI of their property."""

    classes: list[str] = field(default_factory=list)
    values: dict[str, list["Node | Scalar"]] = field(default_factory=dict)


def parse_tree(text: str, media_type: str) -> Node:
    """The tree under the one node that nothing points to. The text must have passed its guard."""
    subjects = _parse(text, media_type)
    targets = {target for statements in subjects.values() for _, target in statements}
    roots = [subject for subject in subjects if subject not in targets]
    if not subjects:
        raise NotUnderstood("the content has no triples; JSON-LD needs an inline @context")
    if len(roots) > 1:
        raise NotUnderstood(f"the content has {len(roots)} nodes that nothing points to, not one")
    unfolding = _Unfolding(subjects)
    tree = unfolding.node(roots[0], ()) if roots else Node()
    if not unfolding.reached.issuperset(subjects):
        raise NotUnderstood("the content has a cycle")
    return tree


def _parse(text: str, media_type: str) -> dict[Any, dict[tuple[str, Any], None]]:
    """Each subject's statements. A graph is a set, so a repeated triple counts once."""
    from pyoxigraph import NamedNode, RdfFormat, Triple, parse

    subjects: dict[Any, dict[tuple[str, Any], None]] = {}
    try:
        for quad in parse(text.encode(), RdfFormat.from_media_type(media_type), base_iri=_BASE):
            subject, predicate, target = quad.subject, quad.predicate, quad.object
            if type(target) is Triple:
                raise NotUnderstood("triple terms are not read")
            for term in subject, predicate, target:
                if type(term) is NamedNode and len(term.value) > MAX_IRI_LENGTH:
                    raise NotUnderstood(f"an IRI is longer than {MAX_IRI_LENGTH} characters")
            subjects.setdefault(subject, {})[predicate.value, target] = None
    except (SyntaxError, OSError, MemoryError) as error:
        raise NotUnderstood(f"the content cannot be read as {media_type}: {error}") from None
    return subjects


class _Unfolding:
    """Copies a node to each place that points to it, within a budget, as copies can multiply."""

    def __init__(self, subjects: dict[Any, dict[tuple[str, Any], None]]) -> None:
        from pyoxigraph import Literal, NamedNode

        self.literal_type, self.named_type = Literal, NamedNode
        self.subjects = subjects
        self.reached: set[Any] = set()
        self.budget = _SMALL_TREE + MAX_SHARING * sum(map(len, subjects.values()))

    def node(self, subject: Any, ancestors: tuple[Any, ...]) -> Node:
        statements = self.subjects.get(subject, {})
        self.budget -= len(statements)
        if subject in ancestors:
            raise NotUnderstood("the content has a cycle")
        if len(ancestors) >= MAX_DEPTH:
            raise NotUnderstood(f"the content's nodes are nested more than {MAX_DEPTH} deep")
        if self.budget < 0:
            raise NotUnderstood(f"shared nodes make the content over {MAX_SHARING} times as large")
        if not statements and isinstance(subject, self.named_type):
            raise NotUnderstood(f"the content points to {subject} and does not describe it")
        self.reached.add(subject)
        node = Node()
        literals = set()
        for predicate, target in statements:
            if predicate == RDF + "type" and isinstance(target, self.named_type):
                node.classes.append(target.value)
            elif isinstance(target, self.literal_type):
                value = scalar_of(target.value, target.datatype.value)
                # 5 and 5.0 are two triples but one value.
                if (key := (predicate, type(value), value)) not in literals:
                    literals.add(key)
                    node.values.setdefault(predicate, []).append(value)
            else:
                child = self.node(target, (*ancestors, subject))
                node.values.setdefault(predicate, []).append(child)
        return node
