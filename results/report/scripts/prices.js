// Prices, and traded and untraded energy, by period and by day.

const MOST_ZONES = 6;
const FEWEST_DAYS_CHARTED = 3;

const tradedIn = (run, market) => (row) =>
  row.volume + (run.kindOf(market) === "balancing" ? row.bought : 0);

function meanPrice(prices, traded) {
  return ratio(
    sum(prices, (row) => row.price * traded(row)),
    sum(prices, traded),
  );
}

/** A line for each zone, or for many zones their range and one of them. */
function zoneTraces(view, prices, periods) {
  const zones = groupBy(prices, "zone");
  const line = (zone, place) =>
    lineTrace(
      zone,
      periods,
      byPeriod(zones.get(zone), periods, ([row]) => row.price),
      place,
    );
  if (zones.size <= MOST_ZONES) return [...zones.keys()].map(line);
  const edges = [least, most].map((edge) => byPeriod(prices, periods, (own) => edge(own, "price")));
  return [
    ...bandTraces(periods, ...edges),
    line(view.pick("Zone", [...zones.keys()].sort(alphabetical)), 0),
  ];
}

function energyTraces(x, traded, unsold, unserved, shortfall) {
  const lines = [
    lineTrace("Unsold offers", x, unsold, 0, { color: INK, width: 1.2 }),
    lineTrace("Unserved bids", x, unserved, 0, { color: ORANGE }),
    lineTrace("Shortfall", x, shortfall, 2, { color: VERMILION }),
  ].filter((line) => line.y.some(Boolean));
  return [barTrace("Traded", x, traded, SKY), ...lines];
}

function drawDays(view, run, market) {
  const days = distinct(where(run.total("prices"), { market }), "day");
  const outcomes = days.map((day) => run.outcome(market, day));
  const [x, calendar] = dayAxis(days);
  const values = (field) => outcomes.map(getter(field));
  const units = run.unitsOf(market);
  const prices = [
    ...bandTraces(x, values("lowest"), values("highest")),
    lineTrace("Mean", x, values("mean")),
  ];
  view.chart("Price by day", prices, { x: calendar, y: `Price (${units.price})` });
  const energies = energyTraces(x, ...["volume", "unsold", "unserved", "shortfall"].map(values));
  view.chart("Traded and untraded by day", energies, {
    x: calendar,
    y: `Volume (${units.energy})`,
  });
}

function drawZones(view, zones, y) {
  const names = [...zones.keys()].sort(alphabetical);
  const means = names.map((name) => sum(zones.get(name), "price") / zones.get(name).length);
  const x = { title: "Zone", type: "category", nticks: 20 };
  view.chart("Price by zone, the mean over periods", [barTrace("Price", names, means, BLUE)], {
    x,
    y,
  });
}

async function drawPeriods(view, run, market) {
  const day = view.pickDay(run, "prices");
  const prices = where(await run.rows("prices", day), { market });
  const awards = where(await run.rows("awards", day), { market });
  if (!prices.length) return view.say("This market was not held on this day.");
  const periods = periodsOf(prices);
  const x = periodTicks(run.periodAxis(day), periods);
  const y = `Price (${run.unitsOf(market).price})`;
  const zones = groupBy(
    prices.filter(({ price }) => price != null),
    "zone",
  );
  if (!zones.size) view.say("Nothing was traded on this day, so there is no price.");
  if (zones.size && periods.length > 1)
    view.chart("Price by period", zoneTraces(view, prices, periods), { x, y });
  if (zones.size > (periods.length > 1 ? MOST_ZONES : 0)) drawZones(view, zones, y);
  const left = ["sell", "buy"].map((side) =>
    periodSums(where(awards, { side }), periods, untraded),
  );
  const traded = periodSums(prices, periods, tradedIn(run, market));
  const traces = energyTraces(periods, traded, ...left, periodSums(prices, periods, "shortfall"));
  view.chart("Traded and untraded by period", traces, { x, y: "Power (MW)", showlegend: true });
}

const PRICES = {
  id: "prices",
  title: "Prices and energy",
  shows: (run) => run.total("prices").length > 0,
  async draw(view, run) {
    const market = view.pick("Market", distinct(run.total("prices"), "market"), {
      first: run.mainMarket,
    });
    if (run.days.length >= FEWEST_DAYS_CHARTED) drawDays(view, run, market);
    await drawPeriods(view, run, market);
    view.sampled(run, "prices");
    view.sampled(run, "awards");
  },
};
