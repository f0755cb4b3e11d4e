// Plotly charts in one style. Each is drawn when it comes near the screen.

// Okabe and Ito's colours, which stay distinct in the common kinds of colour blindness.
const COLOURS = [
  "#0072B2",
  "#E69F00",
  "#009E73",
  "#D55E00",
  "#56B4E9",
  "#CC79A7",
  "#000000",
  "#F0E442",
];
const [BLUE, ORANGE, GREEN, VERMILION, SKY] = COLOURS;
const [INK, GREY] = ["#1d2730", "#c4c9cd"];
const DASHES = ["solid", "dash", "dot", "dashdot"];
const MOST_BARS = 16;
const SHOWN_AS_TEXT = new Set(["name", "text", "hovertext", "ticktext", "x", "y"]);
const undrawn = new Map();

// Plotly reads tags and entities in any label. With its first letter as an entity too, a name such
// as 007 or __proto__ is taken neither for a number nor for a property.
const literal = (text) => text.replace(/^.|[&<>%$]/gu, (letter) => `&#${letter.codePointAt(0)};`);

function withLiteralText(value, key) {
  if (typeof value === "string") return SHOWN_AS_TEXT.has(key) ? literal(value) : value;
  if (Array.isArray(value)) return value.map((item) => withLiteralText(item, key));
  if (value?.constructor !== Object) return value;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(entries.map(([name, item]) => [name, withLiteralText(item, name)]));
}

function axis(given) {
  const { title, ...rest } = typeof given === "string" ? { title: given } : given;
  const text = title?.text ?? title ?? "";
  const style = {
    gridcolor: "#efeee9",
    zerolinecolor: GREY,
    automargin: true,
    ticklabelstandoff: 4,
    hoverformat: ",.2~f",
  };
  const numbers = { separatethousands: true, exponentformat: "SI", minexponent: 5 };
  return { ...style, ...numbers, title: { text, standoff: 10 }, ...rest };
}

function periodTicks(title, periods) {
  const [first, last] = [periods[0] ?? 1, periods.at(-1) ?? 1];
  const dtick = [1, 2, 4, 8, 12, 24].find((step) => (last - first) / step <= 12);
  return {
    title,
    dtick,
    tick0: 0,
    range: [first - 0.6, last + 0.6],
    showgrid: false,
    zeroline: false,
  };
}

/** Days that follow one another lie on a calendar. Scattered ones stand side by side. */
function dayAxis(days) {
  const times = days.map((day) => Date.parse(day));
  const dense = days.length > 7 && times.at(-1) - times[0] < 2 * days.length * 86_400_000;
  const scale = dense ? { type: "date", hoverformat: "%Y-%m-%d" } : { type: "category", nticks: 8 };
  return [dense ? times : days, { title: "Day", showgrid: false, ...scale }];
}

function chartElement(title, traces, { x, y, height = 310, wide = false, ...more }) {
  const plot = element("div", { className: "plot", role: "img", ariaLabel: title });
  plot.style.height = `${height}px`;
  const layout = {
    font: { family: getComputedStyle(document.body).fontFamily, size: 11.5, color: "#56626d" },
    colorway: COLOURS,
    margin: { l: 10, r: 10, t: 28, b: 10 },
    legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", traceorder: "normal" },
    hovermode: "x unified",
    hoverlabel: { namelength: -1, bgcolor: "white", bordercolor: GREY, font: { color: INK } },
    xaxis: axis(x),
    yaxis: axis(y),
    ...more,
  };
  undrawn.set(plot, withLiteralText({ data: traces, layout }));
  nearScreen.observe(plot);
  return element(
    "figure",
    { className: wide ? "wide" : "" },
    element("figcaption", {}, title),
    plot,
  );
}

function drawChart(plot) {
  const chart = undrawn.get(plot);
  if (!chart) return;
  forgetChart(plot);
  const modeBarButtons = [["toImage", "zoom2d", "pan2d", "resetScale2d"]];
  const config = { responsive: true, displaylogo: false, showTips: false, modeBarButtons };
  Plotly.newPlot(plot, chart.data, chart.layout, config);
}

function forgetChart(plot) {
  nearScreen.unobserve(plot);
  if (!undrawn.delete(plot)) Plotly.purge(plot);
}

const nearScreen = new IntersectionObserver(
  (entries) => entries.forEach((entry) => entry.isIntersecting && drawChart(entry.target)),
  { rootMargin: "400px" },
);
addEventListener("beforeprint", () => [...undrawn.keys()].forEach(drawChart));

/** A value for each period or day. A lone value, which no line would reach, gets a marker. */
function lineTrace(name, x, y, place = 0, line = {}) {
  const lone = y.map((value, at) => value != null && y[at - 1] == null && y[at + 1] == null);
  const color = line.color ?? COLOURS[place % COLOURS.length];
  return {
    name,
    x,
    y,
    mode: lone.includes(true) ? "lines+markers" : "lines",
    marker: { color, size: lone.map((alone) => (alone ? 9 : 0)), opacity: 1 },
    line: { color, width: 2, shape: "hvh", dash: DASHES[place % DASHES.length], ...line },
  };
}

function barTrace(name, x, y, color) {
  return { type: "bar", name, x, y, marker: { color }, width: x.length === 1 ? 0.3 : undefined };
}

function bandTraces(x, lowest, highest) {
  const edge = { color: "#b3d5e8", width: 1, dash: "solid" };
  const fill = { fill: "tonexty", fillcolor: "rgba(0, 114, 178, 0.12)" };
  return [
    lineTrace("Lowest", x, lowest, 0, edge),
    { ...lineTrace("Highest", x, highest, 0, edge), ...fill },
  ];
}

const largestOf = (rows) =>
  rows.length > MOST_BARS ? `: the ${MOST_BARS} largest of ${whole(rows.length)}` : "";

/** Horizontal bars against names, as traces and layout. Each series is [name, values]. */
function namedBars(names, series, title) {
  const y = names.map((_, at) => at);
  const traces = series.map(([name, x]) => ({
    type: "bar",
    orientation: "h",
    name,
    x,
    y,
    hovertext: names,
    hovertemplate: "%{hovertext}: %{x:,.2f}",
  }));
  const ticktext = names.map((name) => shortened(name, 20));
  const layout = {
    x: title,
    y: {
      tickvals: y,
      ticktext,
      range: [names.length - 0.5, -0.5],
      showgrid: false,
      zeroline: false,
    },
    height: 110 + names.length * (12 + 8 * series.length),
    hovermode: "closest",
    bargap: 0.3,
  };
  return [traces, layout];
}

/** For each period, a figure over that period's rows. A period without rows has none. */
function byPeriod(rows, periods, measure) {
  const groups = groupBy(rows, "period");
  return periods.map((period) => (groups.has(period) ? measure(groups.get(period)) : null));
}

const periodSums = (rows, periods, field) => byPeriod(rows, periods, (own) => sum(own, field));
