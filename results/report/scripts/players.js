// Any player's positions and statement.

/** Everyone who traded or was paid, the busiest first and the operators last. */
function playersOf(run) {
  const turnover = run.total("statements").length
    ? run.total("statements")
    : run.total("positions");
  const sizes = sumsBy(turnover, "player", ({ amount }) => Math.abs(amount));
  const names = distinct([...turnover, ...run.total("positions")], "player");
  return largestFirst(names, (name) => (OPERATORS.includes(name) ? -1 : (sizes.get(name) ?? 0)));
}

/** Where no statement was drawn up, the markets' payments stand for one. */
function statementsOf(run) {
  if (run.total("statements").length) return run.total("statements");
  return run
    .total("positions")
    .map(({ player, market, amount }) => ({ player, item: market, amount }));
}

function playerFigures(run, player, statement) {
  const positions = where(run.total("positions"), { player });
  const traded = positions.filter(({ market }) => run.kindOf(market) !== "reserve");
  const net = sum(statement, "amount");
  const figures = [
    [net < 0 ? "Pays" : "Receives", money(Math.abs(net)), "net, over the whole run"],
  ];
  for (const [side, name] of [
    ["sell", "Sold"],
    ["buy", "Bought"],
  ]) {
    const own = where(traded, { side });
    const accepted = sum(own, "accepted");
    const price = ratio(sum(own, "amount") * (side === "sell" ? 1 : -1), accepted);
    if (accepted) figures.push([name, energy(accepted), `at ${figure(price)} €/MWh on average`]);
  }
  const held = sum(positions, "accepted") - sum(traded, "accepted");
  if (held > 0) figures.push(["Reserve held", energy(held, "MW·h"), "in all reserve markets"]);
  for (const { long, short } of where(run.total("imbalances"), { player })) {
    figures.push([
      "Imbalance",
      energy(long + short),
      `${tenths(long)} MWh long, ${tenths(short)} short`,
    ]);
  }
  return figures;
}

function drawPositions(view, run, day, awards) {
  const periods = periodsOf(awards);
  const x = periodTicks(run.periodAxis(day), periods);
  const signed = (award) => (award.side === "sell" ? award.accepted : -award.accepted);
  const won = awards.filter((award) => award.accepted);
  const isReserve = ({ market }) => run.kindOf(market) === "reserve";
  // A day may have more intraday auctions than there are colours, so they count as one.
  const stack = ({ market }) => (run.kindOf(market) === "intraday" ? "intraday" : market);
  const stacks = distinct([run.mainMarket, ...run.markets], (market) => stack({ market }));
  const charts = [
    ["Energy traded", won.filter((award) => !isReserve(award)), "Sold (+) or bought (−) (MW)"],
    ["Reserve held", won.filter(isReserve), "Power (MW)"],
  ];
  for (const [title, own, y] of charts.filter(([, own]) => own.length)) {
    const traces = [...groupBy(own, stack)].map(([name, rows]) =>
      barTrace(
        name,
        periods,
        periodSums(rows, periods, signed),
        COLOURS[stacks.indexOf(name) % COLOURS.length],
      ),
    );
    view.chart(title, traces, { x, y, barmode: "relative", showlegend: true });
  }
  if (awards.length && !won.length)
    view.say("None of this player's bids was accepted on this day.");
}

function drawStatement(view, run, statement, day, ofDay) {
  const [total, daily] = [statement, ofDay].map((rows) => sumsBy(rows, "item", "amount"));
  const rows = [...total].map(([item, amount]) => ({ item, amount, today: daily.get(item) }));
  rows.push({ item: "Total", amount: sum(statement, "amount"), today: sum(ofDay, "amount") });
  const columns = [
    ["Item", "item"],
    ["Whole run €", "amount", figure],
  ];
  if (run.days.length > 1 && run.daysOf("settlement").includes(day))
    columns.push([`${day} €`, "today", figure]);
  view.table("Statement: received (+) and paid (−)", columns, rows, 24);
}

const POSITION_COLUMNS = [
  ["Market", "market"],
  ["Side", "side"],
  ["Bid MWh", "offered", tenths],
  ["Accepted MWh", "accepted", tenths],
  [
    "Mean €/MWh",
    (row) => ratio(row.side === "sell" ? row.amount : -row.amount, row.accepted),
    figure,
  ],
  ["Amount €", "amount", figure],
];
const CONTRACT_COLUMNS = [
  ["Day", "day"],
  ["Market", "market"],
  ["Seller", (deal) => deal.seller || "the pool"],
  ["Buyer", (deal) => deal.buyer || "the pool"],
  ["MW", "quantity", power],
  ["€/MWh", "price", figure],
  ["Until", "until"],
  ["Status", "status"],
];

const PLAYERS = {
  id: "players",
  title: "Players",
  shows: (run) => statementsOf(run).length > 0,
  async draw(view, run) {
    const players = playersOf(run);
    const player = view.pick("Player", [...players].sort(alphabetical), { first: players[0] });
    const day = view.pickDay(run, "awards");
    const statement = where(statementsOf(run), { player });
    view.figures(playerFigures(run, player, statement));
    drawPositions(view, run, day, where(await run.rows("awards", day), { player }));
    view.sampled(run, "awards");
    drawStatement(view, run, statement, day, where(await run.rows("settlement", day), { player }));
    view.table(
      "Trades over the whole run",
      POSITION_COLUMNS,
      where(run.total("positions"), { player }),
    );
    const units = where(run.total("members"), { player });
    view.table(
      "Its units",
      [
        ["Unit", "unit"],
        ["Net amount €", "amount", figure],
      ],
      units,
    );
    const names = new Set([player, ...distinct(units, "unit")]);
    const deals = (await run.rows("contracts")).filter(
      (deal) => names.has(deal.seller) || names.has(deal.buyer),
    );
    view.table("Contracts", CONTRACT_COLUMNS, deals);
    view.sampled(run, "contracts");
  },
};
