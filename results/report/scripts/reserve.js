// The reserve merit order, and who pays for reserve.

function meritTraces(offers) {
  const bars = (name, color) => ({
    ...{ type: "bar", name, x: [], y: [], width: [], hovertext: [] },
    marker: { color, line: { color: "white", width: offers.length > 150 ? 0 : 0.7 } },
    hovertemplate: "%{hovertext} at %{y:,.2f}<extra></extra>",
  });
  const [taken, left] = [bars("Accepted", BLUE), bars("Not accepted", GREY)];
  let reached = 0;
  for (const offer of offers) {
    for (const [trace, width] of [[taken, offer.accepted], [left, offer.quantity - offer.accepted]]) {
      if (width <= 0) continue;
      trace.x.push(reached + width / 2);
      trace.y.push(offer.price);
      trace.width.push(width);
      trace.hovertext.push(`${bidderOf(offer)}: ${power(width)} MW`);
      reached += width;
    }
  }
  return [taken, left];
}

function drawMeritOrder(view, offers, prices, unit) {
  const [accepted, shortfall] = [sum(offers, "accepted"), sum(prices, "shortfall")];
  const [offered, needed, price] = [sum(offers, "quantity"), accepted + shortfall, most(prices, "price")];
  const far = needed > 0 && offered > 4 * needed;
  const zoomed = far && view.pick("Offers shown", ["Near the margin", "All"]) !== "All";
  const reach = zoomed ? 4 * needed : Math.max(offered, needed) * 1.02;
  let before = 0;
  const seen = offers.filter((offer) => (before += offer.quantity) - offer.quantity < reach);
  const priced = price == null ? "" : `, at a marginal price of ${figure(price)} ${unit}`;
  const short = shortfall ? ` The offers fall ${power(shortfall)} MW short.` : "";
  view.say(`${power(accepted)} MW of the ${power(offered)} MW offered was accepted${priced}.${short}`);
  const traces = meritTraces(seen);
  const span = [Math.min(0, least(seen, "price")), Math.max(0, most(seen, "price")) * 1.05];
  const guide = (name, x, y, line) => ({ name, x, y, line, mode: "lines", hoverinfo: "skip" });
  traces.push(guide("Bought or sought", [needed, needed], span, { color: INK, width: 1.5 }));
  if (price != null) traces.push(guide("Price", [0, reach], [price, price], { color: VERMILION, width: 1.5, dash: "dash" }));
  const x = { title: "Cumulative power (MW)", range: [0, reach], showgrid: false };
  view.chart("Offers in merit order", traces, { x, y: `Offer (${unit})`, barmode: "overlay", hovermode: "closest" });
}

const MERIT_ORDER = {
  id: "merit-order",
  title: "Reserve merit order",
  shows: (run) => marketsWithSteps(run, "reserve", "balancing").length > 0,
  async draw(view, run) {
    const { market, steps, prices } = await pickAuction(view, run, marketsWithSteps(run, "reserve", "balancing"));
    const down = run.kindOf(market) === "balancing" && sum(prices, "bought") > 0;
    const offers = inMeritOrder(steps, down ? "buy" : "sell");
    if (offers.length) drawMeritOrder(view, offers, prices, run.unitsOf(market).price);
    else view.say("Nothing was offered.");
    if (down) view.caveat("The system was long: players bid to buy energy back, and the highest bid goes first.");
    view.sampled(run, "steps");
  },
};

const AS_CHARGED = "as charged";

/** Each rule's bills, as a Map from payer to euros. The first is the rule that was applied. */
function billsByRule(run) {
  const rules = [[AS_CHARGED, run.total("payers")], ...groupBy(run.total("rules"), "method")];
  return rules.map(([name, rows]) => ({ name, bills: sumsBy(rows, "consumer", "cost") }));
}

function groupsOf(run) {
  const usual = run.total("usualGroups").filter(({ group }) => group);
  const names = new Map(usual.map(({ consumer, group }) => [consumer, `Group ${group}`]));
  return (payer) => names.get(payer) ?? "No group";
}

function drawBills(view, run) {
  const rules = billsByRule(run);
  const [charged, ...others] = rules;
  const differs = ({ bills }) => [...bills].some(([name, cost]) => figure(cost) !== figure(charged.bills.get(name) ?? 0));
  const other = view.pick("Compare with the rule", others, { name: (rule) => rule.name, first: others.find(differs) });
  const grouped = run.total("usualGroups").some(({ group }) => group);
  const byGroup = view.pick("Show by", grouped ? ["Payer", "Group"] : ["Payer"]) === "Group";
  const payers = [...new Set(rules.flatMap(({ bills }) => [...bills.keys()]))];
  const usage = groupBy(run.total("payers"), "consumer");
  const groupOf = groupsOf(run);
  const rows = [...groupBy(payers, byGroup ? groupOf : String)].map(([name, members]) => {
    const own = members.flatMap((payer) => usage.get(payer) ?? []);
    const costs = new Map(rules.map((rule) => [rule, sum(members, (payer) => rule.bills.get(payer))]));
    return { name, costs, members, load: own.length ? sum(own, "load") : null, ens: own.length ? sum(own, "ens") : null };
  });
  const charted = other ? [charged, other] : [charged];
  const ranked = largestFirst(rows, ({ costs }) => most(charted, (rule) => costs.get(rule)));
  const top = ranked.slice(0, MOST_BARS);
  const series = charted.map((rule) => [rule.name, top.map(({ costs }) => costs.get(rule))]);
  const title = `Cost by ${byGroup ? "group" : "payer"}${largestOf(rows)}`;
  view.chart(title, ...namedBars(top.map(({ name }) => name), series, "Reserve cost (€)"));
  const columns = [
    [byGroup ? "Group" : "Payer", "name"],
    byGroup ? ["Payers", ({ members }) => members.length, whole] : ["Group", ({ name }) => groupOf(name).replace("Group ", "")],
    ["Load MWh", "load", tenths],
    ["ENS MWh", "ens", tenths],
    ...rules.map((rule) => [`${rule.name} €`, ({ costs }) => costs.get(rule), figure]),
  ];
  view.table("Under each rule, over the whole run", columns, largestFirst(rows, ({ costs }) => costs.get(charged)));
  if (grouped && most(run.total("payers"), "count") > 1) {
    view.caveat("Groups are formed anew in each period. Above, a consumer counts in the group that it was in most often.");
  }
}

const largestOf = (rows) => (rows.length > MOST_BARS ? `: the ${MOST_BARS} largest of ${whole(rows.length)}` : "");

const RESERVE_COST = {
  id: "reserve-cost",
  title: "Who pays the reserve",
  shows: (run) => run.total("payers").length + run.total("rules").length > 0,
  async draw(view, run) {
    view.say(
      `Payers were charged ${figure(sum(run.total("payers"), "cost"))} €. A consumer's demand factor is ` +
        "its energy not supplied (ENS) over its load, and consumers are grouped by that factor.",
    );
    drawBills(view, run);
    const charges = await run.rows("reserve_costs", view.pickDay(run, "reserve_costs"));
    const columns = [
      ["Payer", "consumer"],
      ["Load MW", "load", power],
      ["ENS MW", "ens", power],
      ["Demand factor", "df", (factor) => figure(factor, 6)],
      ["Group", "group", whole],
      ["Share", "share", percent],
      ["Cost €", "cost", figure],
    ];
    view.table("As charged in one period", columns, where(charges, { period: view.pickPeriod(charges) }));
    view.sampled(run, "reserve_costs");
  },
};
