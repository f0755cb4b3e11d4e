"""Hypothesis strategies for any concept, and a comparison that ignores the order of tuples."""

import msgspec
from hypothesis import strategies as st
from msgspec import inspect

from lonja.ontology import Concept

XML_TEXT = st.characters(exclude_categories=["Cs", "Cc"], exclude_characters="\ufffe\uffff")
AWKWARD = st.sampled_from(" \t\r\n\"'\\<>&#()\x7f\x85ñ€𝄞")


def instances(concept):
    return _values(inspect.type_info(concept))


def _values(kind):
    match kind:
        case inspect.Metadata():
            return _values(kind.type)
        case inspect.StructType():
            return st.builds(kind.cls, **{field.name: _values(field.type) for field in kind.fields})
        case inspect.UnionType():
            return st.one_of([_values(member) for member in kind.types])
        case inspect.VarTupleType():
            # Equal literals are one value in RDF; equal nodes are not.
            return st.lists(
                _values(kind.item_type),
                min_size=kind.min_length or 0,
                max_size=(kind.min_length or 0) + 2,
                unique_by=lambda item: object() if isinstance(item, Concept) else item,
            ).map(tuple)
        case inspect.IntType():
            low = kind.ge if kind.gt is None else kind.gt + 1
            high = kind.le if kind.lt is None else kind.lt - 1
            return st.integers(-(2**63) if low is None else low, 2**63 if high is None else high)
        case inspect.FloatType():
            return st.floats(
                kind.ge if kind.gt is None else kind.gt,
                kind.le if kind.lt is None else kind.lt,
                exclude_min=kind.gt is not None,
                exclude_max=kind.lt is not None,
                allow_nan=False,
                allow_infinity=False,
            )
        case inspect.StrType() if kind.pattern:
            return st.from_regex(kind.pattern, fullmatch=True, alphabet=XML_TEXT)
        case inspect.StrType():
            letters = st.lists(XML_TEXT | AWKWARD, min_size=kind.min_length or 0, max_size=6)
            return letters.map("".join)
        case inspect.LiteralType():
            return st.sampled_from(kind.values)
        case inspect.BoolType():
            return st.booleans()
        case inspect.DateType():
            return st.dates()
        case inspect.NoneType():
            return st.none()
    raise TypeError(f"RDF has no form for {kind}")


def unordered(value):
    """The value with each tuple as a multiset."""
    if isinstance(value, Concept):
        return type(value), *map(unordered, msgspec.structs.astuple(value))
    if isinstance(value, tuple):
        items = [unordered(item) for item in value]
        return frozenset((item, items.count(item)) for item in items)
    return value
