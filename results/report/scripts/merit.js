// The merit order of reserve and balancing offers.

function meritTraces(offers) {
  const bars = (name, color) => ({
    type: "bar",
    name,
    x: [],
    y: [],
    width: [],
    hovertext: [],
    marker: { color, line: { color: "white", width: offers.length > 150 ? 0 : 0.7 } },
    hovertemplate: "%{hovertext} at %{y:,.2f}<extra></extra>",
  });
  const [taken, left] = [bars("Accepted", BLUE), bars("Not accepted", GREY)];
  let reached = 0;
  const add = (trace, offer, width) => {
    if (width <= 0) return;
    trace.x.push(reached + width / 2);
    trace.y.push(offer.price);
    trace.width.push(width);
    trace.hovertext.push(`${bidderOf(offer)}: ${power(width)} MW`);
    reached += width;
  };
  for (const tied of groupBy(offers, "price").values()) {
    for (const offer of tied) add(taken, offer, offer.accepted);
    for (const offer of tied) add(left, offer, offer.quantity - offer.accepted);
  }
  return [taken, left];
}

function drawMeritOrder(view, offers, prices, unit) {
  const [accepted, shortfall] = [sum(offers, "accepted"), sum(prices, "shortfall")];
  const offered = sum(offers, "quantity");
  const needed = accepted + shortfall;
  const price = most(prices, "price");
  const far = needed > 0 && offered > 4 * needed;
  const zoomed = far && view.pick("Offers shown", ["Near the margin", "All"]) !== "All";
  const reach = zoomed ? 4 * needed : Math.max(offered, needed) * 1.02;
  const seen = [];
  let reached = 0;
  for (const offer of offers) {
    if (reached < reach || offer.accepted) seen.push(offer);
    reached += offer.quantity;
  }
  const priced = price == null ? "" : `, at a marginal price of ${figure(price)} ${unit}`;
  const short = shortfall ? ` The offers fall ${power(shortfall)} MW short.` : "";
  view.say(
    `${power(accepted)} MW of the ${power(offered)} MW offered was accepted${priced}.${short}`,
  );
  const traces = meritTraces(seen);
  const span = [Math.min(0, least(seen, "price")), Math.max(0, most(seen, "price")) * 1.05];
  const guide = (name, x, y, line) => ({ name, x, y, line, mode: "lines", hoverinfo: "skip" });
  traces.push(guide("Needed", [needed, needed], span, { color: INK, width: 1.5 }));
  if (price != null)
    traces.push(
      guide("Price", [0, reach], [price, price], { color: VERMILION, width: 1.5, dash: "dash" }),
    );
  const x = { title: "Cumulative power (MW)", range: [0, reach], showgrid: false };
  view.chart("Offers in merit order", traces, {
    x,
    y: `Offer (${unit})`,
    barmode: "overlay",
    hovermode: "closest",
  });
}

const MERIT_ORDER = {
  id: "merit-order",
  title: "Reserve merit order",
  shows: (run) => marketsWithSteps(run, "reserve", "balancing").length > 0,
  async draw(view, run) {
    const { market, steps, prices } = await pickAuction(
      view,
      run,
      marketsWithSteps(run, "reserve", "balancing"),
    );
    const down = run.kindOf(market) === "balancing" && sum(prices, "bought") > 0;
    const offers = inMeritOrder(steps, down ? "buy" : "sell");
    if (offers.length) drawMeritOrder(view, offers, prices, run.unitsOf(market).price);
    else view.say("Nothing was offered.");
    if (down)
      view.caveat(
        "The system was long: players bid to buy energy back, and the highest bid goes first.",
      );
    view.sampled(run, "steps");
  },
};
