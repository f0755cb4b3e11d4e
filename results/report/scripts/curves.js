// Supply and demand curves of one auction, with their crossing.

const ALL_ZONES = Symbol("All zones");
const RANGES = ["Near the price", "All bids"];

function inMeritOrder(steps, side) {
  const sign = side === "sell" ? 1 : -1;
  const order = (a, b) =>
    sign * (a.price - b.price) || b.accepted / b.quantity - a.accepted / a.quantity;
  return steps.filter((step) => step.side === side && step.quantity > 0).sort(order);
}

const bidderOf = (step) =>
  step.unit === step.player ? step.player : `${step.player} (${step.unit})`;

/** Steps in merit order. After the last, the curve goes straight on to the price `end`. */
function curveTrace(name, steps, field, line, end) {
  const trace = { name, line, x: [], y: [], text: [], mode: "lines", showlegend: !line.dash };
  let reached = 0;
  for (const step of steps.filter((each) => each[field] > 0)) {
    const text = `${bidderOf(step)}: ${power(step.accepted)} of ${power(step.quantity)} MW accepted`;
    trace.x.push(reached, reached + step[field]);
    reached += step[field];
    trace.y.push(step.price, step.price);
    trace.text.push(text, text);
  }
  if (reached) {
    trace.x.push(reached);
    trace.y.push(end);
    trace.text.push("No more");
  }
  return { ...trace, hovertemplate: "%{text}<br>at %{y:,.2f} €/MWh<extra></extra>" };
}

/** Bids at the cap would flatten the rest, so the axis stops a little beyond the ordinary ones. */
function rangeNear(prices, steps) {
  const [low, high] = [least(prices, "price"), most(prices, "price")];
  const reach = Math.max(Math.abs(low), Math.abs(high), 100);
  const near = steps.filter(
    ({ price }) => price >= low - reach * 1.5 && price <= high + reach * 1.5,
  );
  const bottom = Math.min(least(near, "price") ?? low, low);
  const top = Math.max(most(near, "price") ?? high, high);
  const margin = Math.max((top - bottom) * 0.12, 2);
  return [bottom - margin, top + margin];
}

/** A ring for each price and a label on it, as far as they can be read. */
function crossings(volume, prices) {
  const levels = largestFirst([...groupBy(prices, "price")], 0);
  const shown = levels.length > MOST_ZONES ? [] : levels;
  const zones = (own) =>
    levels.length > 1 ? `${shortened(distinct(own, "zone").join(", "))}: ` : "";
  const rings = {
    name: "Price",
    mode: "markers",
    x: shown.map(() => volume),
    y: shown.map(([price]) => price),
    text: shown.map(([, own]) => zones(own)),
    marker: { size: 10, color: "white", line: { color: INK, width: 2.5 } },
    hovertemplate: "%{text}%{x:,.1f} MW at %{y:,.2f} €/MWh<extra></extra>",
  };
  const labels = (shown.length > 2 ? [] : shown).map(([price, own], at) => ({
    text: `${zones(own)}${figure(price)} €/MWh`,
    x: volume,
    y: price,
    ax: 50,
    ay: at ? 50 : -50,
    standoff: 7,
    arrowhead: 0,
    arrowwidth: 1,
    bgcolor: "white",
    bordercolor: GREY,
    font: { color: INK },
  }));
  return [rings, labels];
}

/** All that one side bid, dotted, under what was accepted of it. */
function sideTraces(name, steps, color, farthest, price) {
  const accepted = steps.filter((step) => step.accepted);
  // Accepted bids that are all better than the price end in a vertical that meets it.
  const end = price ?? accepted.at(-1)?.price;
  return [
    curveTrace(
      `${name}, all bids`,
      steps,
      "quantity",
      { color, width: 1.3, dash: "dot" },
      farthest,
    ),
    curveTrace(name, accepted, "accepted", { color, width: 2.6 }, end),
  ];
}

function drawCurves(view, steps, prices, asymmetric) {
  const [offers, bids] = ["sell", "buy"].map((side) => inMeritOrder(steps, side));
  const zoomed = prices.length > 0 && view.pick("Prices shown", RANGES) === RANGES[0];
  const priced = asymmetric ? offers : steps;
  const [bottom, top] = [least, most].map((edge) => edge([...priced, ...prices], "price"));
  const price = distinct(prices, "price").length === 1 ? prices[0].price : null;
  const x = [sum(bids, "quantity"), sum(bids, "quantity")];
  const vertical = {
    name: "Demand",
    x,
    y: [bottom - 2, top + 2],
    mode: "lines",
    line: { color: VERMILION },
  };
  const traces = [
    ...sideTraces("Supply", offers, BLUE, top, price),
    ...(asymmetric ? [vertical] : sideTraces("Demand", bids, VERMILION, bottom, price)),
  ];
  const [sold, bought] = [sum(offers, "accepted"), sum(bids, "accepted")];
  view.say(auctionSummary(prices, sold, bought));
  const [rings, annotations] = crossings(sold, prices);
  view.chart("Bids in merit order: solid where accepted, dotted where not", [...traces, rings], {
    x: { title: "Cumulative power (MW)", rangemode: "tozero" },
    y: { title: "Price (€/MWh)", range: zoomed ? rangeNear(prices, priced) : undefined },
    height: 380,
    hovermode: "closest",
    annotations,
  });
  if (asymmetric)
    view.caveat("This pool is asymmetric: buyers state only a quantity, so demand is vertical.");
}

function auctionSummary(prices, sold, bought) {
  if (!prices.length) return "Nothing was traded, so there is no price.";
  const [low, high] = [least(prices, "price"), most(prices, "price")];
  const price =
    low === high
      ? `${figure(low)} €/MWh`
      : `prices from ${figure(low)} to ${figure(high)} €/MWh, by zone`;
  if (power(sold) === power(bought)) return `${power(sold)} MW traded at ${price}.`;
  const rest = `the other ${power(Math.abs(sold - bought))} MW is ${sold > bought ? "exported" : "imported"}`;
  return `${power(sold)} MW sold and ${power(bought)} MW bought at ${price}; ${rest}.`;
}

const marketsWithSteps = (run, ...kinds) =>
  run.marketsOf(...kinds).filter((market) => where(run.total("bids"), { market }).length);
const poolsOf = (run) => marketsWithSteps(run, "day-ahead", "intraday", "forward");

/** Lets the reader choose an auction, and gives its steps and the zones that have a price. */
async function pickAuction(view, run, markets) {
  const market = view.pick("Market", markets, { first: run.mainMarket });
  const day = view.pickDay(run, "steps");
  const steps = where(await run.rows("steps", day), { market });
  const period = view.pickPeriod(steps);
  const prices = where(await run.rows("prices", day), { market, period });
  return { market, steps: where(steps, { period }), prices };
}

const CURVES = {
  id: "curves",
  title: "Supply and demand",
  shows: (run) => poolsOf(run).length > 0,
  async draw(view, run) {
    const { market, steps, prices } = await pickAuction(view, run, poolsOf(run));
    const zones = distinct(steps, "zone").sort(alphabetical);
    const name = (zone) => (zone === ALL_ZONES ? zone.description : zone);
    const zone = view.pick("Zone", zones.length > 1 ? [ALL_ZONES, ...zones] : [ALL_ZONES], {
      name,
    });
    const within = (rows) => (zone === ALL_ZONES ? rows : where(rows, { zone }));
    const priced = within(prices).filter((row) => row.price != null);
    if (steps.length) drawCurves(view, within(steps), priced, run.poolOf(market) === "asymmetric");
    else view.say("Nobody bid in this market on this day.");
    view.sampled(run, "steps");
    view.sampled(run, "prices");
  },
};
