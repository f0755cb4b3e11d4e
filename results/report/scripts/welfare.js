// Welfare and market concentration.

/** A pool's surpluses, taking bids as true costs and values. */
function welfareOf(run, market, day = null) {
  const bids = where(run.total("bids"), day === null ? { market } : { market, day });
  const [cost, value] = ["sell", "buy"].map((side) => sum(where(bids, { side }), "worth"));
  const { received, paid } = run.outcome(market, day);
  const buyers = run.poolOf(market) === "asymmetric" ? null : value - paid;
  return {
    cost,
    buyers,
    sellers: received - cost,
    rent: paid - received,
    total: buyers === null ? null : value - cost,
  };
}

function welfareCaveat(run, market, welfare) {
  if (welfare.buyers === null) {
    return "In an asymmetric pool buyers state no price, so their surplus and total welfare are unknown.";
  }
  const [top] = where(run.total("topBids"), { market, side: "buy" });
  const bought = sum(where(run.total("bids"), { market, side: "buy" }), "accepted");
  const capped = top?.accepted
    ? `${percent(top.accepted / bought)} of purchases were bid at the highest price, ${figure(top.highest)} €/MWh, ` +
      `and count as worth ${money(top.worth).join(" ")}. `
    : "";
  const unknown = run.poolOf(market)
    ? ""
    : " In an asymmetric pool buyers' prices mean nothing, and nor does their surplus.";
  return `${capped}A bid at the price cap means “at any price” and inflates buyers' surplus: compare runs by its change, not its level. Offers below zero do the same to sellers' surplus.${unknown}`;
}

const WELFARE = {
  id: "welfare",
  title: "Welfare",
  shows: (run) => poolsOf(run).some((market) => run.outcome(market).volume),
  draw(view, run) {
    view.say(
      "Surplus is measured against bids, which need not be true costs and values, and before any redispatch.",
    );
    const market = view.pick("Market", poolsOf(run), { first: run.mainMarket });
    const welfare = welfareOf(run, market);
    const figures = [
      ["Welfare", welfare.total, "accepted bids less accepted offers"],
      ["Buyers' surplus", welfare.buyers, "bids less payments"],
      ["Sellers' surplus", welfare.sellers, "income less offers"],
      ["Congestion rent", welfare.rent, "paid by buyers, not to sellers"],
    ];
    view.figures(
      figures
        .filter(([, euros]) => euros != null)
        .map(([name, euros, remark]) => [name, money(euros), remark]),
    );
    view.caveat(welfareCaveat(run, market, welfare));
    const days = distinct(where(run.total("bids"), { market }), "day");
    if (days.length < FEWEST_DAYS_CHARTED) return;
    const daily = days.map((day) => welfareOf(run, market, day));
    const [x, calendar] = dayAxis(days);
    const parts = [
      ["Accepted offers", "cost", GREY],
      ["Sellers' surplus", "sellers", BLUE],
      ["Congestion rent", "rent", ORANGE],
    ];
    const traces = parts.map(([name, field, colour]) =>
      barTrace(name, x, daily.map(getter(field)), colour),
    );
    view.chart("Where buyers' payments go", traces, {
      x: calendar,
      y: "Amount (€)",
      barmode: "relative",
      bargap: 0,
    });
  },
};

/** The Herfindahl-Hirschman index: the sum of squared percentage shares. */
function herfindahl(awards) {
  const total = sum(awards, "accepted");
  return total ? sum(awards, ({ accepted }) => ((100 * accepted) / total) ** 2) : null;
}

const salesIn = (run, market) =>
  largestFirst(
    where(run.total("positions"), { market, side: "sell" }).filter((row) => row.accepted),
    "accepted",
  );
const marketsWithSales = (run) => run.markets.filter((market) => salesIn(run, market).length);

const CONCENTRATION = {
  id: "concentration",
  title: "Market concentration",
  shows: (run) => marketsWithSales(run).length > 0,
  async draw(view, run) {
    view.say(
      "The Herfindahl-Hirschman index (HHI) adds up sellers' squared shares of sales; a monopoly has 10,000. " +
        "Each player counts as a firm, whoever owns it.",
    );
    const market = view.pick("Market", marketsWithSales(run), { first: run.mainMarket });
    const day = view.pickDay(run, "awards");
    const sales = salesIn(run, market);
    const total = sum(sales, "accepted");
    view.figures([
      ["HHI", [whole(herfindahl(sales)), ""], "over the whole run"],
      ["Largest seller", [percent(sales[0].accepted / total), ""], sales[0].player],
      [
        "Three largest",
        [percent(sum(sales.slice(0, 3), "accepted") / total), ""],
        `of ${counted(sales.length, "seller")}`,
      ],
    ]);
    const top = sales.slice(0, 10);
    const shares = [["Share", top.map(({ accepted }) => (100 * accepted) / total)]];
    const [bars, layout] = namedBars(top.map(getter("player")), shares, "Share of sales (%)");
    view.chart("The largest sellers, over the whole run", bars, { ...layout, height: 310 });
    const awards = where(await run.rows("awards", day), { market, side: "sell" });
    const periods = periodsOf(awards);
    const axes = {
      x: periodTicks(run.periodAxis(day), periods),
      y: { title: "HHI (points)", rangemode: "tozero" },
    };
    view.chart(
      "HHI by period",
      [lineTrace("HHI", periods, byPeriod(awards, periods, herfindahl))],
      axes,
    );
    view.sampled(run, "awards");
  },
};
