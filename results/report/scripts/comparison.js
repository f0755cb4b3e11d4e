// Several runs side by side.

const change = (value) => (value == null ? "–" : `${value >= 0.005 ? "+" : ""}${figure(value)}`);

/** Rows are [name, a value for each run]. Each later run is followed by its change from the first. */
function sideBySide(view, runs, title, heading, rows) {
  const columns = runs.flatMap((run, at) => {
    const own = [run.label, ([, values]) => values[at], figure];
    const difference = ([, values]) =>
      values[0] == null || values[at] == null ? null : values[at] - values[0];
    return at ? [own, ["change", difference, change]] : [own];
  });
  view.table(
    title,
    [[heading, 0], ...columns],
    rows.filter(([, values]) => values.some((value) => value != null)),
    16,
  );
}

const marketsOfAll = (runs) => [...new Set(runs.flatMap((run) => run.markets))];

function marketRows(runs, market) {
  const each = (measure) => runs.map((run) => (run.markets.includes(market) ? measure(run) : null));
  const outcome = (field) => each((run) => run.outcome(market)[field]);
  const welfare = (field) =>
    each((run) => (poolsOf(run).includes(market) ? welfareOf(run, market)[field] : null));
  const units = runs.find((run) => run.markets.includes(market)).unitsOf(market);
  return [
    [`Mean price, ${units.price}`, outcome("mean")],
    [`Highest price, ${units.price}`, outcome("highest")],
    [`Traded, ${units.energy}`, outcome("volume")],
    [`Shortfall, ${units.energy}`, outcome("shortfall")],
    ["Paid to sellers, €", outcome("received")],
    ["Sellers' surplus, €", welfare("sellers")],
    ["Congestion rent, €", welfare("rent")],
    ["Welfare, €", welfare("total")],
    ["HHI of sales", each((run) => herfindahl(salesIn(run, market)))],
  ];
}

/** Runs are laid over one another from their first days on, whatever their dates. */
async function drawComparedPrices(view, runs, market) {
  const held = runs.filter((run) => where(run.total("prices"), { market }).length);
  if (!held.length) return;
  const units = held[0].unitsOf(market);
  const trace = (run, x, y) => lineTrace(run.label, x, y, runs.indexOf(run));
  const longest = most(held, (run) => run.daysOf("prices").length);
  const places = Array.from({ length: longest }, (_, at) => at);
  const dates = (at) =>
    distinct(
      known(held, (run) => run.daysOf("prices")[at]),
      String,
    ).join(" / ");
  const place = view.pick("Day", places, { stepped: true, name: dates });
  const [prices, volumes] = [[], []];
  for (const run of held.filter((each) => place < each.daysOf("prices").length)) {
    const day = run.daysOf("prices")[place];
    const rows = where(await run.rows("prices", day), { market });
    const [periods, traded] = [periodsOf(rows), tradedIn(run, market)];
    const hours = periods.map(
      (period) => (period - 0.5) * run.days.find((each) => each.day === day).hours,
    );
    prices.push(
      trace(
        run,
        hours,
        byPeriod(rows, periods, (own) => meanPrice(own, traded)),
      ),
    );
    volumes.push(trace(run, hours, periodSums(rows, periods, traded)));
  }
  const x = "Time since midnight (hours)";
  view.chart("Price by period, the mean over zones", prices, {
    x,
    y: `Price (${units.price})`,
    showlegend: true,
  });
  view.chart("Traded by period", volumes, {
    x,
    y: { title: "Power (MW)", rangemode: "tozero" },
    showlegend: true,
  });
  if (held.some((run) => run.days.length >= FEWEST_DAYS_CHARTED)) {
    const daily = (run) =>
      trace(
        run,
        run.days.map((_, at) => at + 1),
        run.days.map(({ day }) => run.outcome(market, day).mean),
      );
    view.chart("Mean price by day", held.map(daily), {
      x: "Day of the run",
      y: `Price (${units.price})`,
      wide: true,
    });
  }
  held.forEach((run) => view.sampled(run, "prices"));
}

/** A section that compares amounts by name. `amountsOf` gives a run's as a Map. */
function amountsCompared(id, title, heading, axisTitle, amountsOf) {
  const draw = (view, runs) => {
    const amounts = runs.map(amountsOf);
    const names = [...new Set(amounts.flatMap((each) => [...each.keys()]))];
    const rows = names.map((name) => [
      name,
      amounts.map((each) => each.get(name) ?? (each.size ? 0 : null)),
    ]);
    const spread = ([, values]) => most(values, Number) - least(values, Number);
    const ranked = largestFirst(
      largestFirst(rows, ([, values]) => most(values, Math.abs)),
      spread,
    );
    const moved = ranked.filter((row) => row[1][0] != null && spread(row) >= 0.005);
    const top = moved.slice(0, MOST_BARS);
    const changes = (at) =>
      top.map(([, values]) => (values[at] == null ? null : values[at] - values[0]));
    const series = runs.map((run, at) => [run.label, changes(at)]).slice(1);
    const [bars, layout] = namedBars(
      top.map(([name]) => name),
      series,
      `Change in ${axisTitle.toLowerCase()}`,
    );
    const colorway = [...COLOURS.slice(1), BLUE];
    if (top.length)
      view.chart(`Change from ${runs[0].label}${largestOf(moved)}`, bars, {
        ...layout,
        colorway,
        showlegend: true,
      });
    sideBySide(view, runs, axisTitle, heading, ranked);
  };
  return { id, title, draw, shows: (runs) => runs.some((run) => amountsOf(run).size) };
}

const COMPARISONS = [
  {
    id: "side-by-side",
    title: "Side by side",
    opening: true,
    shows: (runs) => runs.some((run) => headlines(run).length),
    draw(view, runs) {
      const market = runs.find((run) => run.markets.length)?.mainMarket;
      const [price, , traded] = market === undefined ? [] : marketRows(runs, market);
      const total = (name, field) =>
        runs.map((run) => (run.total(name).length ? sum(run.total(name), field) : null));
      sideBySide(view, runs, "The main figures", "Figure", [
        ...(price ? [price, traded] : []).map(([name, values]) => [`${name} (${market})`, values]),
        ["Reserve cost, €", runs.map(reserveCost)],
        ["Redispatch cost, €", total("redispatch", "cost")],
      ]);
    },
  },
  {
    id: "markets-compared",
    title: "Markets compared",
    shows: (runs) => marketsOfAll(runs).length > 0,
    async draw(view, runs) {
      const market = view.pick("Market", marketsOfAll(runs), { first: runs[0].mainMarket });
      await drawComparedPrices(view, runs, market);
      sideBySide(view, runs, `${market}, over each whole run`, "Figure", marketRows(runs, market));
      view.caveat(
        "Surplus is measured against bids. Demand at the price cap inflates welfare: read its change, not its level.",
      );
    },
  },
  amountsCompared(
    "players-compared",
    "Who gains and loses",
    "Player",
    "Net amount received (€)",
    (run) => sumsBy(statementsOf(run), "player", "amount"),
  ),
  amountsCompared("payers-compared", "Reserve cost compared", "Payer", "Reserve cost (€)", (run) =>
    sumsBy(run.total("payers"), "consumer", "cost"),
  ),
  {
    id: "differences",
    title: "What differs",
    shows: () => true,
    draw(view, runs) {
      const entries = runs.map((run) =>
        manifestEntries({ ...run.manifest, timings: {}, files: {} }),
      );
      const names = [...new Set(entries.flatMap((each) => [...each.keys()]))];
      const differing = names.filter(
        (name) => distinct(entries, (each) => each.get(name)).length > 1,
      );
      const columns = runs.map((run, at) => [
        run.label,
        (name) => shortened(entries[at].get(name) ?? "–", 40),
      ]);
      view.table(
        "Settings and inputs' hashes, from run.json",
        [["Entry", String], ...columns],
        differing,
      );
      if (!differing.length) view.say("The runs have the same inputs, settings and seed.");
    },
  },
];
