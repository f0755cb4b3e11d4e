// A sweep's means and intervals, against any one of its settings.

function metricUnit(run, market, metric) {
  const { price, energy } = run.unitsOf(market);
  const units = { price, volume: energy, shortfall: energy, payment: "€" };
  return new Map(Object.entries(units)).get(metric) ?? "";
}

/** The rows of summary.csv. Its first columns are the settings, which may have any name. */
function sweepRows(run) {
  const count = run.manifest.settings.length;
  return run.plain.summary.rows.map((cells) => {
    const [market, metric, ...numbers] = cells.slice(count);
    const [mean, low, high, runs] = numbers.map((_, at) => numberIn(at)(numbers));
    return { values: cells.slice(0, count), market, metric, mean, low, high, runs };
  });
}

function sweepTrace(name, rows, along, numeric, place) {
  const points = numeric ? largestFirst(rows, (row) => -row.values[along]) : rows;
  const gaps = (field) =>
    points.map((row) => (row[field] == null ? null : Math.abs(row[field] - row.mean)));
  return {
    name,
    x: points.map(({ values }) =>
      numeric ? Number(values[along]) : (values[along] ?? "as written"),
    ),
    y: points.map(getter("mean")),
    mode: numeric ? "lines+markers" : "markers",
    marker: { size: 9, symbol: place },
    line: { dash: DASHES[place % DASHES.length] },
    error_y: { array: gaps("high"), arrayminus: gaps("low"), symmetric: false, thickness: 1.3 },
  };
}

function drawSweep(view, settings, rows, y) {
  const places = settings.map((_, at) => at);
  const along = view.pick("Against", places, { name: (at) => settings[at] });
  const [apart, ...fixed] = places.filter((at) => at !== along);
  const valuesOf = (at) => distinct(rows, ({ values }) => values[at]);
  const crowded = apart !== undefined && valuesOf(apart).length > COLOURS.length;
  let shown = rows;
  for (const at of crowded ? [apart, ...fixed] : fixed) {
    const value = view.pick(`With ${settings[at]}`, valuesOf(at));
    shown = shown.filter(({ values }) => values[at] === value);
  }
  const numeric = valuesOf(along).every(isNumber);
  const name = ({ values }) =>
    apart === undefined ? "Mean" : `${settings[apart]} = ${values[apart]}`;
  const traces = [...groupBy(shown, name)].map(([label, own], place) =>
    sweepTrace(label, own, along, numeric, place),
  );
  const x = { title: settings[along] ?? "Scenario", type: numeric ? "linear" : "category" };
  view.chart("Mean over seeds", traces, {
    x,
    y,
    height: 380,
    scattermode: numeric ? "overlay" : "group",
    scattergap: 0.7,
  });
}

const SWEEP = {
  id: "sweep",
  title: "Results of the sweep",
  shows: (run) => run.manifest.command === "sweep" && run.plain.summary?.total > 0,
  draw(view, run) {
    const { settings } = run.manifest;
    const all = sweepRows(run);
    const outcomes = groupBy(all, ({ market, metric }) => JSON.stringify([market, metric]));
    const moved = [...outcomes.values()].find((own) => distinct(own, "mean").length > 1)?.[0];
    const market = view.pick("Market", distinct(all, "market"), { first: moved?.market });
    const metric = view.pick("Metric", distinct(where(all, { market }), "metric"), {
      first: moved?.metric,
    });
    const rows = where(all, { market, metric });
    const unit = metricUnit(run, market, metric);
    drawSweep(view, settings, rows, `${market} ${metric}${unit && ` (${unit})`}`);
    const ranked = largestFirst(
      rows.filter(({ mean }) => mean != null),
      "mean",
    );
    const extreme = (name, row) => [
      name,
      [figure(row.mean), unit],
      row.values.map((value, at) => `${settings[at]} = ${value}`).join(", "),
    ];
    if (ranked[0]?.mean !== ranked.at(-1)?.mean)
      view.figures([
        extreme(`Lowest ${metric}`, ranked.at(-1)),
        extreme(`Highest ${metric}`, ranked[0]),
      ]);
    view.caveat("Whiskers are 95% confidence intervals of the mean. With one seed there is none.");
    const columns = [
      ...settings.map((name, at) => [name, ({ values }) => values[at]]),
      [`Mean ${unit}`, "mean", figure],
      ["Interval from", "low", figure],
      ["to", "high", figure],
      ["Runs", "runs", whole],
    ];
    view.table(`${market} ${metric}`, columns, rows);
    if (all.length < run.plain.summary.total)
      view.caveat(`This page holds the first ${whole(all.length)} rows of summary.csv.`);
  },
};
