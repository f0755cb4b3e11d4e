// Replayed prices over the published ones.

/** A table that the page holds as text, as rows. Its headings must be Lonja's own. */
function plainRows(table) {
  const named = (cells) => Object.fromEntries(table.header.map((name, at) => [name, cells[at]]));
  return table ? table.rows.map(named) : [];
}

const numberIn = (field) => (row) => (row[field] === "" ? null : Number(row[field]));

function replayHeadlines(run) {
  const days = run.total("published");
  const compared = sum(days, "count");
  if (!compared) return [];
  const scores = plainRows(run.plain.comparison);
  const exact = sum(scores, numberIn("exact"));
  return [
    [
      "Exact to the cent",
      [whole(exact), `of ${whole(sum(scores, numberIn("compared")))}`],
      "published prices",
    ],
    [
      "Mean error",
      [figure(sum(days, "error") / compared, 2, 4), "€/MWh"],
      `largest ${figure(most(days, "highest"))}`,
    ],
  ];
}

function overPublished(x, published, ours) {
  return [
    lineTrace("Published", x, published, 0, { color: "#f3cf80", width: 8 }),
    lineTrace("Lonja", x, ours, 0, { width: 1.8 }),
  ];
}

async function drawReplayedDay(view, run) {
  const day = view.pickDay(run, "published");
  const pairs = await run.rows("published", day);
  const periods = periodsOf(pairs);
  for (const [zone, own] of groupBy(pairs, "zone")) {
    const values = (field) => byPeriod(own, periods, ([row]) => row[field]);
    const axes = { x: periodTicks(run.periodAxis(day), periods), y: "Price (€/MWh)" };
    view.chart(
      `${zone}, ${day}`,
      overPublished(periods, values("published"), values("price")),
      axes,
    );
  }
  view.sampled(run, "published");
}

const REPLAY = {
  id: "replay",
  title: "Against published prices",
  shows: (run) => run.manifest.command === "replay",
  async draw(view, run) {
    const days = run.total("published").filter((day) => day.count);
    if (days.length) await drawReplayedDay(view, run);
    else view.say("No published prices were found to compare with.");
    if (days.length >= FEWEST_DAYS_CHARTED) {
      const [x, calendar] = dayAxis(days.map(({ day }) => day));
      const means = (field) => days.map((day) => day[field] / day.count);
      const traces = overPublished(x, means("published"), means("price"));
      view.chart("Mean of each day's prices", traces, {
        x: calendar,
        y: "Price (€/MWh)",
        wide: true,
      });
    }
    const columns = [
      ["Day", "day"],
      ["Exchanges from", "source"],
      ["French prices", "french_prices"],
      ["Compared", numberIn("compared"), whole],
      ["Exact", numberIn("exact"), whole],
      ["In our interval", numberIn("inside"), whole],
      ["Mean error €/MWh", numberIn("mean_error"), (error) => figure(error, 2, 4)],
      ["Largest €/MWh", numberIn("largest_error"), figure],
    ];
    view.table("Day by day", columns, plainRows(run.plain.comparison));
    const { faults = [], notes = [] } = run.manifest;
    view.table("Faults and notes", [["Message", String]], [...faults, ...notes]);
  },
};
