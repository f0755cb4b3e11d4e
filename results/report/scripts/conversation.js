// A traced run's messages as a sequence diagram.

const SERVICES = ["main", ...OPERATORS, "df"];
const EVERYONE = Symbol("All together");
const ARROWS_A_PAGE = 30;
const [DIAGRAM_WIDTH, ARROW_GAP] = [960, 30];

function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** Like messages about one question, sent to or by many players, become one arrow. */
function arrowsOf(messages, player) {
  const shared = (address) => (address.startsWith("mib.") ? "all hosts" : "all players");
  const lane = (address) =>
    SERVICES.includes(address) || address === player ? address : shared(address);
  const own = (message) =>
    [message.sender, message.receiver].every((address) => lane(address) === address);
  const arrows = (player === EVERYONE ? messages : messages.filter(own)).map((message) => ({
    ...message,
    from: lane(message.sender),
    to: lane(message.receiver),
  }));
  const key = ({ from, to, performative, content, question }) =>
    JSON.stringify([from, to, performative, content, question]);
  return [...groupBy(arrows, key).values()].map((alike) => ({ ...alike[0], count: alike.length }));
}

function arrowElement({ performative, content, count }, from, to, y) {
  const isRefusal = ["refuse", "reject-proposal", "failure", "not-understood"].includes(
    performative,
  );
  const colour = isRefusal ? VERMILION : performative === "inform" ? "#7b8790" : BLUE;
  const back = to > from ? -8 : 8;
  const words = ` ${content}${count > 1 ? ` × ${whole(count)}` : ""}`;
  return svg(
    "g",
    { class: "message" },
    svg("line", { x1: from, x2: to + back, y1: y, y2: y, stroke: colour, "stroke-width": 1.4 }),
    svg("path", { d: `M${to} ${y}l${back} -4v8z`, fill: colour }),
    svg(
      "text",
      { x: (from + to) / 2, y: y - 7 },
      svg("tspan", { "font-weight": 600 }, performative),
      words,
    ),
  );
}

function sequenceElement(arrows, lanes) {
  const place = (lane) => ((lanes.indexOf(lane) + 0.5) * DIAGRAM_WIDTH) / lanes.length;
  const height = 55 + arrows.length * ARROW_GAP;
  const lifelines = lanes.flatMap((lane) => [
    svg("text", { class: "agent", x: place(lane), y: 16 }, shortened(lane, 28)),
    svg("line", { class: "lifeline", x1: place(lane), x2: place(lane), y1: 26, y2: height }),
  ]);
  const drawn = arrows.map((arrow, at) =>
    arrowElement(arrow, place(arrow.from), place(arrow.to), 60 + at * ARROW_GAP),
  );
  const diagram = svg(
    "svg",
    { class: "sequence", viewBox: `0 0 ${DIAGRAM_WIDTH} ${height}` },
    ...lifelines,
    ...drawn,
  );
  return element("figure", {}, element("div", { className: "scroll" }, diagram));
}

const CONVERSATION = {
  id: "conversation",
  title: "The conversation",
  shows: (run) => run.messages?.total > 0,
  draw(view, run) {
    const messages = (run.messages.rows ??= rowsOf(run.messages.columns));
    view.say(
      `The agents exchanged ${counted(run.messages.total, "message")}. Time runs downwards, and players go by their addresses.`,
    );
    const topics = distinct(messages, "topic");
    const first = topics.find((topic) => topic.endsWith(` ${run.mainMarket}`));
    const topic = view.pick("Conversation", topics, { first, stepped: true });
    const players = distinct(messages, "receiver").filter((address) => !SERVICES.includes(address));
    const name = (player) => (player === EVERYONE ? player.description : player);
    const player = view.pick("Player", [EVERYONE, ...players.sort(alphabetical)], { name });
    const arrows = arrowsOf(where(messages, { topic }), player);
    const starts = arrows.map((_, at) => at).filter((at) => at % ARROWS_A_PAGE === 0);
    const start = view.pick("Page", starts, {
      stepped: true,
      name: (at) => `${at / ARROWS_A_PAGE + 1} of ${starts.length}`,
    });
    const ends = new Set(arrows.flatMap(({ from, to }) => [from, to]));
    const lanes = [...new Set([...SERVICES, ...ends])].filter((lane) => ends.has(lane));
    if (arrows.length) view.add(sequenceElement(arrows.slice(start, start + ARROWS_A_PAGE), lanes));
    else view.say("This player had no part in this conversation.");
    if (messages.length < run.messages.total) {
      view.caveat(
        `To stay small, this page holds the first ${whole(messages.length)} messages. trace.jsonl has them all.`,
      );
    }
  },
};
