"""An outside player on aioxmpp. It sells at cost, and buys its load at any price.

    pip install aioxmpp pyoxigraph
    python aioxmpp_player.py [--turtle] CONNECTION_FILE

docs/protocol.md describes every message. Prices are in cents a MWh, and power is in kW.
"""

import argparse
import asyncio
import hashlib
import json
from pathlib import Path
from typing import Any

import aioxmpp
from aioxmpp import forms, security_layer
from aioxmpp.connector import STARTTLSConnector

Node = dict[str, Any]

ONTOLOGY = "urn:lonja:market"
CONTEXT = {"@vocab": f"{ONTOLOGY}#", "day": {"@type": "http://www.w3.org/2001/XMLSchema#date"}}
JSON_LD, TURTLE = "application/ld+json", "text/turtle"
OPERATORS = ("market-operator", "system-operator")
DEFAULT_CAPACITY_KW, RESERVE_CENTS = 10**8, 500
# RDF cannot tell one value from a list of one. These are the lists that this player reads.
LISTS = {"descriptions", "services", "units", "plans", "parameters", "forecasts", "periods"}
LISTS |= {"positions", "technologies", "reasons"}


def node(kind: str, **properties: Any) -> Node:
    return {"@type": kind, **properties}


class Trader:
    """What the player decides."""

    def __init__(self, knowledge: Node) -> None:
        self.units = knowledge["player"]["units"]
        self.cost, self.forecasts, self.agreed = {}, [], []
        for plan in knowledge["plans"]:
            parameters = {each["name"]: each["value"] for each in plan.get("parameters", [])}
            self.cost[plan["unit"]] = round(100 * float(parameters.get("cost", 30)))
            self.forecasts += [at for at in plan.get("forecasts", []) if "marketName" not in at]

    def expected(self, day: str) -> list[Node]:
        """The day's forecasts. One for this very day replaces one for every day."""
        stated = [at for when in (None, day) for at in self.forecasts if at.get("day") == when]
        return list({(at["unit"], at["period"]): at for at in stated}.values())

    def bids(self, call: Node) -> list[Node]:
        session, bids = call["session"], []
        market = session["market"]
        positions = {(at["unit"], at["period"]): at for at in call.get("positions", [])}
        expected = {(at["unit"], at["period"]): at for at in self.expected(session["day"])}
        for unit in self.units:
            name, steps = unit["name"], []
            for period in session["periods"]:
                at, forecast = positions.get((name, period), {}), expected.get((name, period), {})
                if unit["kind"] == "consumer":
                    power = shortfall(unit, at, market, forecast.get("powerKw", 0))
                    price = market["capCents"]
                else:
                    power, price = room(unit, at, market), self.cost[name]
                price = max(market["floorCents"], min(price, market["capCents"]))
                step = node("Step", period=period, priceCents=price, powerKw=power)
                if market["kind"] == "reserve":
                    step |= {"priceCents": RESERVE_CENTS, "energyPriceCents": price}
                if power > 0:
                    steps.append(step)
            side = "buy" if unit["kind"] == "consumer" else "sell"
            if steps:
                bids.append(node("Bid", unit=name, side=side, steps=steps))
        return bids

    def bargain(self, performative: str, offer: Node) -> tuple[str, Node]:
        """As a seller, take any price that covers the cost, and otherwise ask for the cost."""
        terms = offer["contract"]
        if terms["seller"] not in self.cost:
            return "refuse", node("Reason", text="that unit is not mine")
        if terms["priceCents"] < (cost := self.cost[terms["seller"]]):
            return "propose", offer | {"contract": terms | {"priceCents": cost}}
        self.agreed.append(terms)
        return ("accept-proposal", offer) if performative == "propose" else ("inform", node("Done"))


def room(unit: Node, at: Node, market: Node) -> int:
    """The most that a generator may sell, given its position."""
    technologies = [name.lower() for name in market.get("technologies", [])]
    ramp = unit.get("rampKwPerMinute")
    if (
        unit["kind"] != "generator"
        or (technologies and unit.get("technology", "").lower() not in technologies)
        or (ramp or 0) < market.get("minRampKwPerMinute", 0)
    ):
        return 0
    free = unit.get("capacityKw", DEFAULT_CAPACITY_KW) - at.get("energyKw", 0) - at.get("upKw", 0)
    if market["kind"] == "balancing":
        return at.get("openUpKw", 0) + (free if market.get("voluntary") else min(0, free))
    if market.get("direction") == "down":
        free = at.get("energyKw", 0) - at.get("downKw", 0)
    if ramp is not None and "responseMinutes" in market:
        return min(free, ramp * market["responseMinutes"])
    return free


def shortfall(unit: Node, at: Node, market: Node, load_kw: int) -> int:
    """What a consumer has yet to buy in a pool. Its position is negative."""
    if market["kind"] not in ("day-ahead", "intraday"):
        return 0
    return min(load_kw, unit.get("capacityKw", DEFAULT_CAPACITY_KW)) + at.get("energyKw", 0)


class Player:
    """The protocol: who may ask what, and what the answer is."""

    def __init__(self, client: aioxmpp.Client, language: str) -> None:
        self.client, self.language = client, language
        self.operators: dict[str, str] = {}
        self.trader: Trader | None = None
        self.held: list[tuple[str, dict[str, str], Node]] = []
        self.answers: dict[tuple[str, str], tuple[str, Node]] = {}
        self.pieces: dict[tuple[str, str], dict[int, str]] = {}
        self.finished = False

    async def search(self) -> None:
        for service in OPERATORS:
            envelope = {"performative": "request", "reply-with": service}
            await self.send("df", envelope, node("Search", serviceType=service))

    async def receive(self, stanza: aioxmpp.Message) -> None:
        if stanza.type_ == aioxmpp.MessageType.ERROR or not stanza.xep0004_data:
            return
        sender = stanza.from_.localpart
        envelope = {each.var: each.values[0] for each in stanza.xep0004_data[0].fields}
        if (body := self.joined(sender, envelope, stanza.body.any())) is None:
            return
        content = read_turtle(body) if envelope.get("language") == TURTLE else json.loads(body)
        if sender == "df" and content["@type"] == "SearchResult":
            self.operators[envelope["in-reply-to"]] = content["descriptions"][0]["address"]
        elif "reply-with" in envelope:  # nothing else is a question
            self.held.append((sender, envelope, content))
            if len(self.operators) < len(OPERATORS):
                await self.search()  # the directory may have come online after this player did
        while self.held and len(self.operators) == len(OPERATORS):
            await self.reply(*self.held.pop(0))

    def joined(self, sender: str, envelope: dict[str, str], body: str) -> str | None:
        """The whole body, or None while pieces of it are missing."""
        if "piece" not in envelope:
            return body
        number, count = map(int, envelope["piece"].split("/"))
        key = (sender, envelope["sha-256"])
        self.pieces.setdefault(key, {})[number] = body
        if len(self.pieces[key]) < count:
            return None
        whole = "".join(text for _, text in sorted(self.pieces.pop(key).items()))
        return whole if hashlib.sha256(whole.encode()).hexdigest() == key[1] else None

    async def reply(self, sender: str, question: dict[str, str], content: Node) -> None:
        key = (sender, question["reply-with"])
        if key not in self.answers:  # a question that is sent again gets the same answer
            self.answers[key] = self.answer(sender, question["performative"], content)
        performative, answer = self.answers[key]
        envelope = {name: question.get(name, "") for name in ("protocol", "conversation-id")}
        envelope |= {"performative": performative, "in-reply-to": question["reply-with"]}
        await self.send(sender, envelope, answer)

    def answer(self, sender: str, performative: str, content: Node) -> tuple[str, Node]:
        kind, trader = content["@type"], self.trader
        if kind != "Offer" and sender not in ("main", *self.operators.values()):
            return "refuse", node("Reason", text="only Main and the operators may ask that")
        match kind:
            case "KnowledgeBase":
                self.trader = Trader(content)
                return "inform", node("Ready")
            case "PlayerResult" | "Statement" | "EndOfRun":
                for reason in content.get("reasons", []):
                    print(f"{sender}: {reason}")
                self.finished = kind == "EndOfRun"
                return "inform", node("Done")
            case _ if trader is None:
                return "failure", node("Reason", text="I have not been briefed")
            case "CallForProposal":
                if bids := trader.bids(content):
                    return "propose", node("Proposal", bids=bids)
                return "refuse", node("Reason", text="nothing to bid")
            case "ForecastQuery":
                return "inform", node("Forecasts", forecasts=trader.expected(content["day"]))
            case "Offer":
                return trader.bargain(performative, content)
            case "Agreement":
                return "inform", content if content["contract"] in trader.agreed else node(kind)
        return "not-understood", node("Reason", text=f"I do not know {kind}")

    async def send(self, address: str, envelope: dict[str, str], content: Node) -> None:
        to = self.client.local_jid.replace(localpart=address, resource=None)
        stanza = aioxmpp.Message(aioxmpp.MessageType.CHAT, to=to)
        body = json.dumps({"@context": CONTEXT, **content})
        stanza.body[None] = write_turtle(body) if self.language == TURTLE else body
        form = forms.Data(forms.DataType.FORM)
        form.title = "spade:x:metadata"
        for name, value in {"ontology": ONTOLOGY, "language": self.language, **envelope}.items():
            form.fields.append(forms.Field(var=name, values=[value]))
        stanza.xep0004_data.append(form)
        await self.client.send(stanza)


def write_turtle(json_ld: str) -> str:
    from pyoxigraph import RdfFormat, parse, serialize

    return serialize(parse(json_ld, RdfFormat.JSON_LD), format=RdfFormat.TURTLE).decode()


def read_turtle(text: str) -> Node:
    """The graph as the nested objects that JSON-LD would give."""
    from pyoxigraph import BlankNode, RdfFormat, parse

    nodes: dict[Any, Node] = {}
    nested = set()
    for subject, predicate, term, _ in parse(text, RdfFormat.TURTLE):
        name, value = predicate.value.rpartition("#")[2], term.value
        if name == "type":
            name, value = "@type", value.rpartition("#")[2]
        elif isinstance(term, BlankNode):
            value = nodes.setdefault(term, {})
            nested.add(term)
        elif term.datatype.value.endswith(("#integer", "#boolean")):
            value = json.loads(value)
        if name in LISTS:
            nodes.setdefault(subject, {}).setdefault(name, []).append(value)
        else:
            nodes.setdefault(subject, {})[name] = value
    return next(each for subject, each in nodes.items() if subject not in nested)


def client_for(connection: Node) -> aioxmpp.Client:
    """A client that checks the server's certificate against the connection's authority."""

    class Verifier(security_layer.PKIXCertificateVerifier):
        # aioxmpp's own check of the name calls a method that pyOpenSSL no longer has.
        def verify_callback(self, _: Any, leaf: Any, error: int, depth: int, trusted: int) -> bool:
            return bool(trusted) and (depth > 0 or connection["domain"] in names_in(leaf))

    def context() -> Any:
        tls = security_layer.default_ssl_context()
        if connection["ca"]:
            tls.load_verify_locations(connection["ca"])
        return tls

    layer = security_layer.make(connection["password"], ssl_context_factory=context)
    return aioxmpp.PresenceManagedClient(
        aioxmpp.JID.fromstr(connection["jid"]),
        layer._replace(certificate_verifier_factory=Verifier),
        override_peer=[(connection["host"], connection["port"], STARTTLSConnector())],
    )


def names_in(certificate: Any) -> list[str]:
    from cryptography import x509

    extensions = certificate.to_cryptography().extensions
    names = extensions.get_extension_for_class(x509.SubjectAlternativeName).value
    return names.get_values_for_type(x509.DNSName)


async def play(connection: Node, language: str) -> None:
    client, stanzas = client_for(connection), asyncio.Queue()
    client.stream.on_message_received.connect(stanzas.put_nowait)
    player = Player(client, language)
    async with client.connected():
        await player.search()
        while not player.finished:
            await player.receive(await stanzas.get())
        # The server may end with the run, before this player has logged out.
        asyncio.get_running_loop().set_exception_handler(lambda *_: None)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("connection", type=Path)
    parser.add_argument("--turtle", action="store_true", help="write Turtle, not JSON-LD")
    given = parser.parse_args()
    asyncio.run(play(json.loads(given.connection.read_text()), TURTLE if given.turtle else JSON_LD))
