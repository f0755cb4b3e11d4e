// Why a bid was not accepted in full.

const REFUSALS = [
  "absent",
  "failed-player",
  "missed-deadline",
  "refused-bid",
  "refused-contract",
  "removed-bid",
];

/** The row of prices.csv that a step was judged by. Reserve, or an Iberian curve, has one price. */
function priceFor(step, prices) {
  const only = distinct(prices, "price").length === 1 ? prices[0] : undefined;
  return prices.find(({ zone }) => zone === step.zone) ?? only;
}

function verdict(run, step, at, removals) {
  const kind = run.kindOf(step.market);
  const sells = step.side === "sell";
  // A run's reasons start with the unit. In a replay each player is one unit.
  const ofUnit = ({ reason }) => [": ", " ("].some((mark) => reason.startsWith(step.unit + mark));
  const removed = run.manifest.command === "replay" ? removals : removals.filter(ofUnit);
  const removal = removed.length
    ? `A bid of this unit was removed. ${distinct(removed, "reason").join("; ")}.`
    : "";
  if (!sells && run.poolOf(step.market) === "asymmetric")
    return "Supply fell short, and buyers share what there is.";
  if (at?.price == null) return removal || "Nothing was traded here in this period.";
  if (kind === "balancing" && sells === at.bought > 0)
    return "The system needed energy in the other direction.";
  const unit = run.unitsOf(step.market).price;
  const gap = Math.round((step.price - at.price) * 100) / 100;
  if (sells && gap > 0) return `It asks ${figure(gap)} ${unit} more than the price.`;
  if (!sells && gap < 0) return `It bids ${figure(-gap)} ${unit} less than the price.`;
  if (removal && !step.accepted) return removal;
  if (gap === 0)
    return `It is at the margin: ${step.accepted ? "only part" : "none"} of it was needed at this price.`;
  const rules =
    kind === "reserve"
      ? "the product's length, a minimum award or joint clearing"
      : "a condition of the bid, or joint clearing";
  return `Its price was good enough. Another rule kept it out, such as ${rules}.`;
}

async function drawRejectedSteps(view, run, player, day, refusals) {
  const own = where(await run.rows("steps", day), { player });
  const market = view.pick("Market", distinct(own, "market"), { first: run.mainMarket });
  const steps = where(own, { market });
  if (!steps.length) return view.say("No bid of this player reached an auction on this day.");
  const prices = groupBy(where(await run.rows("prices", day), { market }), "period");
  const removals = where(refusals, { market, kind: "removed-bid" });
  const rejected = steps
    .filter((step) => step.accepted < step.quantity)
    .map((step) => {
      const at = priceFor(step, prices.get(step.period) ?? []);
      return { ...step, clearing: at?.price, why: verdict(run, step, at, removals) };
    });
  view.say(
    `${player} bid ${counted(steps.length, "step")} in ${market}, with ${whole(steps.length - rejected.length)} accepted in full.`,
  );
  const unit = run.unitsOf(market).price;
  const columns = [
    ["Period", "period", whole],
    ...(steps.some((step) => step.unit !== player) ? [["Unit", "unit"]] : []),
    ["Side", "side"],
    ["Bid MW", "quantity", power],
    ["Accepted MW", "accepted", power],
    [`Bid ${unit}`, "price", figure],
    [`Price ${unit}`, "clearing", figure],
    ["Why", "why"],
  ];
  view.table("Steps not accepted in full", columns, rejected);
}

const REJECTIONS = {
  id: "rejections",
  title: "Why a bid was rejected",
  shows: (run) =>
    run.total("bids").length > 0 || run.total("events").some(({ kind }) => REFUSALS.includes(kind)),
  async draw(view, run) {
    const stepped = run.total("bids").length > 0;
    const refused = (await run.rows("events")).filter(
      ({ kind, player }) => player && REFUSALS.includes(kind),
    );
    const players = [
      ...new Set([...distinct(refused, "player"), ...(stepped ? playersOf(run) : [])]),
    ];
    const rebuffed = largestFirst(
      where(run.total("positions"), { market: run.mainMarket }),
      untraded,
    )[0];
    const bidders = players.filter((name) => !OPERATORS.includes(name)).sort(alphabetical);
    const player = view.pick("Player", bidders, { first: refused[0]?.player ?? rebuffed?.player });
    let refusals = where(refused, { player });
    if (stepped) {
      const day = view.pickDay(run, "steps");
      refusals = where(refusals, { day });
      await drawRejectedSteps(view, run, player, day, refusals);
    } else {
      view.say(
        "This folder has no bid steps, so it shows only the bids that were refused or removed.",
      );
    }
    view.table(
      "Bids refused or removed",
      EVENT_COLUMNS.filter(([name]) => name !== "Player"),
      refusals,
    );
    view.sampled(run, "steps");
    view.sampled(run, "events");
  },
};
