// An outside player on @xmpp/client. docs/protocol.md describes every message.
//
//     npm install
//     node player.js CONNECTION_FILE

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import tls from "node:tls";
import { isDeepStrictEqual } from "node:util";

import { client, jid, xml } from "@xmpp/client";

import { node, Trader } from "./trader.js";

const ONTOLOGY = "urn:lonja:market";
const CONTEXT = {
  "@vocab": `${ONTOLOGY}#`,
  day: { "@type": "http://www.w3.org/2001/XMLSchema#date" },
};
const OPERATORS = ["market-operator", "system-operator"];

const connection = JSON.parse(readFileSync(process.argv[2], "utf8"));
const { host, port, domain, password } = connection;

// @xmpp/client has no option for an authority, and would cut characters that span two reads.
const connect = tls.connect;
const ca = connection.ca ? readFileSync(connection.ca) : undefined;
tls.connect = (options) => connect({ ...options, ca }).setEncoding("utf8");

const username = jid(connection.jid).local;
const xmpp = client({ service: `xmpp://${host}:${port}`, domain, username, password, timeout: 3e4 });

const operators = new Map();
const answers = new Map();
const pieces = new Map();
const held = [];
let trader;
let finished = false;

function send(address, envelope, content) {
  const parameters = { ontology: ONTOLOGY, language: "application/ld+json", ...envelope };
  const fields = Object.entries(parameters).map(([name, value]) =>
    xml("field", { var: name, type: "text-single" }, xml("value", {}, value)),
  );
  const title = xml("title", {}, "spade:x:metadata");
  const form = xml("x", { xmlns: "jabber:x:data", type: "form" }, title, ...fields);
  const body = xml("body", {}, JSON.stringify({ "@context": CONTEXT, ...content }));
  return xmpp.send(xml("message", { type: "chat", to: `${address}@${domain}` }, body, form));
}

async function search() {
  for (const serviceType of OPERATORS) {
    const envelope = { performative: "request", "reply-with": serviceType };
    await send("df", envelope, node("Search", { serviceType }));
  }
}

// The whole body, or nothing while pieces of it are missing.
function joined(sender, envelope, body) {
  if (!envelope.piece) return body;
  const [number, count] = envelope.piece.split("/").map(Number);
  const key = `${sender} ${envelope["sha-256"]}`;
  const texts = pieces.get(key) ?? [];
  texts[number - 1] = body;
  pieces.set(key, texts);
  if (Object.keys(texts).length < count) return;
  pieces.delete(key);
  const whole = texts.join("");
  if (createHash("sha256").update(whole).digest("hex") === envelope["sha-256"]) return whole;
}

function answer(sender, performative, content) {
  const type = content["@type"];
  if (type !== "Offer" && !["main", ...operators.values()].includes(sender)) {
    return ["refuse", node("Reason", { text: "only Main and the operators may ask that" })];
  }
  if (type === "KnowledgeBase") {
    trader = new Trader(content);
    return ["inform", node("Ready")];
  }
  if (["PlayerResult", "Statement", "EndOfRun"].includes(type)) {
    for (const reason of content.reasons ?? []) console.log(`${sender}: ${reason}`);
    finished = type === "EndOfRun";
    return ["inform", node("Done")];
  }
  if (!trader) return ["failure", node("Reason", { text: "I have not been briefed" })];
  switch (type) {
    case "CallForProposal": {
      const bids = trader.bids(content);
      if (bids.length) return ["propose", node("Proposal", { bids })];
      return ["refuse", node("Reason", { text: "nothing to bid" })];
    }
    case "ForecastQuery":
      return ["inform", node("Forecasts", { forecasts: trader.expected(content.day) })];
    case "Offer":
      return trader.bargain(performative, content);
    case "Agreement": {
      const agreed = trader.agreed.some((terms) => isDeepStrictEqual(terms, content.contract));
      return ["inform", agreed ? content : node("Agreement")];
    }
    default:
      return ["not-understood", node("Reason", { text: `I do not know ${type}` })];
  }
}

async function reply(sender, question, content) {
  // A question that is sent again gets the same answer.
  const key = `${sender} ${question["reply-with"]}`;
  if (!answers.has(key)) answers.set(key, answer(sender, question.performative, content));
  const [performative, said] = answers.get(key);
  const envelope = {
    performative,
    protocol: question.protocol,
    "conversation-id": question["conversation-id"],
    "in-reply-to": question["reply-with"],
  };
  await send(sender, envelope, said);
  if (finished) process.exit(); // the server may not outlast the run
}

async function receive(stanza) {
  const form = stanza.getChild("x", "jabber:x:data");
  if (!stanza.is("message") || stanza.attrs.type === "error" || !form) return;
  const sender = jid(stanza.attrs.from).local;
  const envelope = Object.fromEntries(
    form.getChildren("field").map((field) => [field.attrs.var, field.getChildText("value")]),
  );
  const body = joined(sender, envelope, stanza.getChildText("body"));
  if (!body) return;
  const content = JSON.parse(body);
  if (sender === "df" && content["@type"] === "SearchResult") {
    operators.set(envelope["in-reply-to"], content.descriptions[0].address);
  } else if (envelope["reply-with"]) {
    held.push([sender, envelope, content]);
    // The directory may have come online after this player did.
    if (operators.size < OPERATORS.length) await search();
  }
  while (held.length && operators.size === OPERATORS.length) await reply(...held.shift());
}

const report = (error) => console.error(error.message);
xmpp.on("error", report);
xmpp.on("stanza", (stanza) => receive(stanza).catch(report));
// A server delivers messages only to a client that has sent its presence.
xmpp.on("online", () => xmpp.send(xml("presence")).then(search).catch(report));
await xmpp.start();
