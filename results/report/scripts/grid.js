// Flows, congestion and redispatch.

function drawLoading(view, run, flows, lines, x) {
  const periods = periodsOf(flows);
  const groups = groupBy(flows, "line");
  const limited = lines.filter((line) => line.highest != null).map(({ line }) => line);
  if (limited.length < 2) return;
  const names = limited.slice(0, MOST_BARS);
  const loading = ([row]) => ratio(100 * Math.abs(row.flow), Math.abs(row.limit));
  const heat = {
    type: "heatmap",
    x: periods,
    y: names.map((_, at) => at),
    zmin: 0,
    zmax: 100,
    xgap: 1,
    ygap: 1,
    z: names.map((name) => byPeriod(groups.get(name) ?? [], periods, loading)),
    text: names.map((name) => periods.map(() => name)),
    colorscale: [
      [0, "#f4f8fb"],
      [0.6, SKY],
      [1, BLUE],
    ],
    colorbar: { ticksuffix: "%", thickness: 10, outlinewidth: 0 },
    hovertemplate: "%{text}, period %{x}: %{z:.1f}% of its limit<extra></extra>",
    hoverongaps: false,
  };
  const full = flows.filter(
    (row) => names.includes(row.line) && loading([row]) >= 100 * run.fullLoading,
  );
  const dots = {
    name: "At the limit",
    mode: "markers",
    hoverinfo: "skip",
    x: full.map(getter("period")),
    y: full.map(({ line }) => names.indexOf(line)),
    marker: { color: ORANGE, size: periods.length > 30 ? 3 : 7 },
  };
  const [, { y }] = namedBars(names, []);
  const layout = {
    x,
    y: { ...y, title: "Line" },
    height: Math.max(310, 90 + 16 * names.length),
    hovermode: "closest",
  };
  view.chart(`Loading of lines${largestOf(limited)}`, [heat, dots], {
    ...layout,
    showlegend: true,
  });
}

function drawFlow(view, flows, line, x) {
  const own = where(flows, { line });
  const periods = own.map(getter("period"));
  const traces = [barTrace("Flow", periods, own.map(getter("flow")), SKY)];
  // flows.csv gives the limit in the direction of the flow.
  const limits = own.map(({ flow, limit }) => limit && (flow < 0 ? -1 : 1) * Math.abs(limit));
  const marker = { symbol: "line-ew", size: 10, line: { color: VERMILION, width: 2 } };
  if (known(own, "limit").length)
    traces.push({ name: "Limit", x: periods, y: limits, mode: "markers", marker });
  view.chart(`Flow on ${line}`, traces, { x, y: "Flow (MW)", showlegend: true });
}

async function drawFlows(view, run) {
  const lines = largestFirst(largestFirst(run.total("lines"), "highest"), "full");
  const congested = lines.filter((line) => line.full).length;
  view.say(
    `${congested ? counted(congested, "line") : "No line"} reached the limit, taken as ${percent(run.fullLoading)} loading. ` +
      "Flows are those after the day's last market, positive from the first end in a line's name to the second.",
  );
  const line = view.pick(
    "Line",
    lines.map((each) => each.line),
  );
  const day = view.pickDay(run, "flows");
  const flows = await run.rows("flows", day);
  const x = periodTicks(run.periodAxis(day), periodsOf(flows));
  drawFlow(view, flows, line, x);
  drawLoading(view, run, flows, lines, x);
  const days = run.total("congestion");
  if (days.length >= FEWEST_DAYS_CHARTED) {
    const [dates, calendar] = dayAxis(days.map((each) => each.day));
    const bars = barTrace("At the limit", dates, days.map(getter("full")), BLUE);
    view.chart("Congestion by day", [bars], {
      x: calendar,
      y: "Time at the limit (line-hours)",
      wide: true,
    });
  }
  view.sampled(run, "flows");
  const columns = [
    ["Line", "line"],
    ["Hours at the limit", "full", power],
    ["Share of the time", (each) => ratio(each.full, each.hours), percent],
    ["Highest loading", "highest", percent],
    ["Mean flow either way MW", (each) => ratio(each.energy, each.hours), tenths],
  ];
  view.table("Lines over the whole run", columns, lines);
}

const GRID = {
  id: "grid",
  title: "Flows and congestion",
  shows: (run) => run.total("lines").length + run.total("redispatch").length > 0,
  async draw(view, run) {
    if (run.total("lines").length) await drawFlows(view, run);
    const columns = [
      ["Player", "player"],
      ["Up MWh", "up", tenths],
      ["Down MWh", "down", tenths],
      ["Received €", "cost", figure],
    ];
    view.table(
      "Redispatch over the whole run",
      columns,
      largestFirst(run.total("redispatch"), "cost"),
    );
  },
};
