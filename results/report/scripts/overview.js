// The figures that open the page, the markets in one table, and where the results came from.

const OPERATORS = ["market-operator", "system-operator"];

function describe(run) {
  const { command, seed, transport, study } = run.manifest;
  const days = run.days.map(({ day }) => day).filter(Boolean);
  const names = distinct([...run.total("positions"), ...run.total("statements")], "player");
  const players = names.filter((name) => !OPERATORS.includes(name));
  const parts = [
    study && `The study ${study}`,
    command === "sweep" && "A sweep over settings and seeds",
    days.length > 1 ? `${counted(days.length, "day")}, ${days[0]} to ${days.at(-1)}` : days[0],
    players.length && counted(players.length, "player"),
    run.markets.length && counted(run.markets.length, "market"),
    seed != null && `seed ${seed}`,
    transport && (transport === "xmpp" ? "traded over XMPP" : "traded in memory"),
  ];
  return parts.filter(Boolean).join(" · ");
}

function reserveCost(run) {
  const markets = run.marketsOf("reserve");
  if (markets.length) return sum(markets, (market) => run.outcome(market).received);
  return run.total("payers").length ? sum(run.total("payers"), "cost") : null;
}

function headlines(run) {
  const figures = replayHeadlines(run);
  const market = run.mainMarket;
  if (market !== undefined) {
    const { mean, lowest, highest, volume, paid } = run.outcome(market);
    const units = run.unitsOf(market);
    const range =
      lowest === highest ? market : `${market}, ${figure(lowest)} to ${figure(highest)}`;
    figures.push([
      "Mean price",
      [figure(mean), units.price],
      volume ? range : `${market}: no trade`,
    ]);
    figures.push(["Traded", energy(volume, units.energy), market]);
    if (paid) figures.push(["Paid by buyers", money(paid), market]);
  }
  const cost = reserveCost(run);
  const payers = run.total("payers").filter((payer) => payer.cost);
  if (cost != null) figures.push(["Reserve cost", money(cost), counted(payers.length, "payer")]);
  const moves = run.total("redispatch");
  if (moves.length) {
    figures.push([
      "Redispatch cost",
      money(sum(moves, "cost")),
      `${energy(sum(moves, "up")).join(" ")} moved`,
    ]);
  }
  const short = run.markets.filter((each) => run.outcome(each).shortfall);
  if (short.length) {
    const shortfall = sum(short, (each) => run.outcome(each).shortfall);
    figures.push(["Shortfall", energy(shortfall), short.join(", ")]);
  }
  return figures;
}

const OVERVIEW = {
  id: "overview",
  title: "Overview",
  opening: true,
  shows: (run) => !["study", "sweep"].includes(run.manifest.command),
  draw(view, run) {
    const figures = headlines(run);
    view.figures(figures);
    if (!figures.length) view.say("Nothing was traded.");
  },
};

const MARKETS = {
  id: "markets",
  title: "Markets",
  shows: (run) => run.markets.length > 1,
  draw(view, run) {
    const reserve = run.marketsOf("reserve").length
      ? " Reserve is capacity: MW held for an hour."
      : "";
    view.say(`Mean prices are weighted by sales.${reserve}`);
    const columns = [
      ["Market", "market"],
      ["Traded MWh", "volume", tenths],
      ["Mean €/MWh", "mean", figure],
      ["Lowest €/MWh", "lowest", figure],
      ["Highest €/MWh", "highest", figure],
      ["Unsold offers MWh", "unsold", tenths],
      ["Unserved bids MWh", "unserved", tenths],
      ["Paid to sellers €", "received", figure],
    ];
    view.table(
      "Over the whole run",
      columns,
      run.markets.map((market) => ({ market, ...run.outcome(market) })),
    );
  },
};

/** The entries of run.json, as a Map from each one's path to its text. */
function manifestEntries(value, path = [], entries = new Map()) {
  if (value === null || typeof value !== "object" || Array.isArray(value)) {
    const words = [value]
      .flat()
      .map((item) => (typeof item === "string" ? item : JSON.stringify(item)));
    return words.length ? entries.set(path.join(" › "), words.join(" · ")) : entries;
  }
  for (const [key, item] of Object.entries(value)) {
    manifestEntries(item, [...path, key], entries);
  }
  return entries;
}

const PROVENANCE = {
  id: "provenance",
  title: "About this run",
  shows: () => true,
  draw(view, run) {
    const columns = [
      ["Entry", 0],
      ["Value", 1],
    ];
    view.table("Settings, inputs' hashes and versions, from run.json", columns, [
      ...manifestEntries(run.manifest),
    ]);
  },
};
