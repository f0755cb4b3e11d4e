import json
import random
import re
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.request import ProxyHandler, build_opener

import pytest

from lonja.ontology import Bid, Block, Conditions, Envelope, NotUnderstood, Step
from lonja.ontology.acl import MAX_REASON_LENGTH
from lonja.ontology.codecs import JSON_LD, LANGUAGES, RDF_XML, TURTLE, read_content, write_content
from lonja.ontology.fipa_string import read_acl, write_acl
from lonja.ontology.jsonld import CONTEXT
from lonja.ontology.schema import violations

NS = "urn:lonja:market#"
P = f"@prefix : <{NS}> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . "
XML = f'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="{NS}">%s</rdf:RDF>'
OURS = write_content(Conditions())[:-1] + ',"block":%s}'
BID = Bid("ñ", "sell", (Step(1, -5, 300), Step(2, 7, 1, 0, True)), "b", Conditions(block=Block(5)))
N = 30_000
CHAIN = json.dumps({f"t{i}": f"t{i + 1}:x" for i in range(N)})
SCOPED = {"p": {"@id": "a:p", "@context": {f"t{i}": "a:b" for i in range(500)}}}
FAN = "".join(f"_:n{i} {' ; '.join(f':p{j} _:n{i + 1}' for j in range(30))} . " for i in range(12))


@pytest.fixture
def server():
    """A web server on loopback that would serve the context, and the paths asked of it."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.send_header("Content-Type", JSON_LD)
            self.end_headers()
            self.wfile.write(json.dumps({"@context": CONTEXT}).encode())

    with HTTPServer(("127.0.0.1", 0), Handler) as http:
        thread = threading.Thread(target=http.serve_forever, args=(0.01,))
        thread.start()
        yield f"http://127.0.0.1:{http.server_port}/", asked
        http.shutdown()
        thread.join()


def test_nothing_is_fetched(server, tmp_path):
    url, asked = server
    (tmp_path / "entity").write_text("private")
    contexts = [
        url,
        [CONTEXT, url],
        {"@version": 1.1, "@import": url},
        {**CONTEXT, "Done": {"@id": NS + "Done", "@context": url}},
    ]
    reason = XML % "<Reason><text>&e;</text></Reason>"
    messages = [
        *((json.dumps({"@context": one, "@type": "Done"}), JSON_LD) for one in contexts),
        (OURS % json.dumps({"@context": url, "@type": "Block"}), JSON_LD),
        (f'<!DOCTYPE r SYSTEM "{url}">{XML % "<Done/>"}', RDF_XML),
        (f'<!DOCTYPE r [<!ENTITY e SYSTEM "{url}">]>{reason}', RDF_XML),
        (f'<!DOCTYPE r [<!ENTITY % e SYSTEM "{url}"> %e;]>{reason}', RDF_XML),
        (f'<!DOCTYPE r [<!ENTITY e SYSTEM "{(tmp_path / "entity").as_uri()}">]>{reason}', RDF_XML),
        (f'<!doctype r [<!ENTITY a "aa"><!ENTITY e "&a;&a;">]>{reason}', RDF_XML),
        (f"{P} [] a :Conditions ; :block <{url}> .", TURTLE),
    ]
    for text, language in messages:
        with pytest.raises(NotUnderstood, match=r"never fetched|never read|does not describe"):
            read_content(text, language)
    for language in LANGUAGES:
        texts = [text for text, its_language in messages if its_language == language]
        assert len(violations(texts, language)) == len(texts)
    build_opener(ProxyHandler({})).open(url + "control").close()
    assert asked == ["/control"]


HOSTILE = {
    "deep objects": (JSON_LD, '{"a:b":' * N + "1" + "}" * N, "nested more than"),
    "fairly deep objects": (JSON_LD, '{"a:b":' * 99 + "1" + "}" * 99, "nested more than"),
    "deep arrays": (JSON_LD, OURS % ("[" * N * 10 + "]" * N * 10), "nested more than"),
    "chain of terms": (JSON_LD, f'{{"@context":{CHAIN},"t0":1}}', "more than 600 entries"),
    "hidden chain": (JSON_LD, f'{{"@context":{CHAIN},"@context":{{}},"t0":1}}', "no triples"),
    "long prefix": (
        JSON_LD,
        json.dumps({"@context": {"@vocab": "a:" + "b" * N}, **{f"p{i}": 1 for i in range(N)}}),
        "@context is too large",
    ),
    "scoped context": (JSON_LD, json.dumps({"@context": SCOPED, "p": [1] * 5000}), "too large"),
    "huge exponent": (JSON_LD, OURS % '{"minimumPermille":1e999999999}', "out of range"),
    "huge integer": (JSON_LD, OURS % f'{{"minimumPermille":{"9" * N}}}', "out of range"),
    "no context": (JSON_LD, '{"@type":"Done"}', "no class"),
    "surrogate": (JSON_LD, OURS % '{"parent":"\ud800"}', "not valid Unicode"),
    "deep nodes": (TURTLE, P + "[] :b " + "[ :b " * N + "1" + "]" * N + ".", "nested more than"),
    "deep lists": (TURTLE, P + "[] :b " + "(" * N + ")" * N + ".", "nested more than"),
    "deep triples": (TURTLE, P + "[] :b " + "<<( :a :b " * N + "1" + ")>>" * N + ".", "triple"),
    "annotations": (TURTLE, P + "[] :b 1 " + "{| :b 1 " * N + "|}" * N + ".", "triple terms"),
    "growing base": (TURTLE, "@base <a/> ." * N, "sets its base"),
    "long IRI": (TURTLE, f"@prefix : <a:{'b' * N}> .", "IRI is longer"),
    "cycle": (TURTLE, P + "_:a :block _:b . _:b :block _:a .", "cycle"),
    "cycle below": (TURTLE, P + "[] a :Conditions ; :block _:b . _:b :block _:b .", "cycle"),
    "cycle apart": (TURTLE, P + "[] a :Done . _:b :block _:b .", "cycle"),
    "two roots": (TURTLE, P + "[] a :Done . [] a :Done .", "2 nodes that nothing points to"),
    "shared nodes": (TURTLE, P + FAN, "shared nodes"),
    "many digits": (TURTLE, P + f"[] a :Block ; :minimumPermille {'9' * N} .", "64 characters"),
    "infinite": (TURTLE, P + "[] a :Block ; :minimumPermille 1e999999999 .", "out of range"),
    "not a number": (TURTLE, P + '[] a :Block ; :minimumPermille "NaN"^^xsd:double .', "no value"),
    "no such day": (TURTLE, P + '[] a :Done ; :day "2025-02-30"^^xsd:date .', "no day"),
    "deep XML": (RDF_XML, XML % ("<A><b>" * N + "</b></A>" * N), "nested more than"),
    "wide XML": (RDF_XML, XML % f"<A {' '.join(f'a{i}={chr(34) * 2}' for i in range(N))}/>", "64"),
    "long namespace": (RDF_XML, XML % f'<A xmlns="a:{"b" * N}"/>', "IRI is longer"),
    "XML literal": (RDF_XML, XML % '<A><b rdf:parseType="Literal"><c/></b></A>', "XML literals"),
    "cut XML": (RDF_XML, (XML % "<Done/>")[:-10], "cannot be read as XML"),
}


@pytest.mark.parametrize("case", HOSTILE)
def test_hostile_content_is_refused_with_a_short_reason(case):
    language, text, reason = HOSTILE[case]
    with pytest.raises(NotUnderstood, match=reason) as refusal:
        read_content(text, language)
    assert len(str(refusal.value)) <= MAX_REASON_LENGTH


def test_the_longest_chain_of_terms_allowed_fits_the_stack():
    context = {**{f"t{i}": f"t{i + 1}:x/" for i in range(590)}, "t590": "a:b/", **CONTEXT}
    assert read_content(json.dumps({"@context": context, "@type": "Block"})) == Block()


def test_a_node_may_be_shared_in_moderation():
    text = P + "[] a :Conditions ; :minimumIncome _:m ; :scalable _:m . _:m :fixedCents 5 ."
    conditions = read_content(text, TURTLE)
    assert conditions.minimum_income.fixed_cents == conditions.scalable.fixed_cents == 5


def mutations(text, count):
    generator = random.Random(7)
    tokens = re.findall(r"\w+|\W", text)
    spare = [*tokens, *'()[]{}<>"#\\@:\x00\ud800', "null", "1e999", "@id", "@list", "@value", "^^"]
    for _ in range(count):
        mutant = tokens.copy()
        for _ in range(generator.randint(1, 3)):
            start = generator.randrange(len(mutant))
            inserted = generator.choices(spare, k=generator.randint(0, 2))
            mutant[start : start + generator.randint(0, 2)] = inserted
        yield "".join(mutant)


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("form", ["content", "acl"])
def test_damaged_messages_are_read_or_not_understood(form, language):
    envelope = Envelope("propose", "a", "b", BID, reply_by=1e9, language=language)
    whole = write_acl(envelope, "lonja") if form == "acl" else write_content(BID, language)
    outcomes = set()
    for text in mutations(whole, 2000):
        try:
            read = (
                read_acl(text, "a", "b").content if form == "acl" else read_content(text, language)
            )
        except NotUnderstood:
            outcomes.add(NotUnderstood)
        else:
            outcomes.add(type(read))
    assert outcomes == {Bid, NotUnderstood}
