// Who pays for reserve, under each rule.

const AS_CHARGED = "as charged";

/** Each rule's bills, as a Map from payer to euros. The first is the rule that was applied. */
function billsByRule(run) {
  const rules = [[AS_CHARGED, run.total("payers")], ...groupBy(run.total("rules"), "method")];
  return rules.map(([name, rows]) => ({ name, bills: sumsBy(rows, "consumer", "cost") }));
}

const QUARTERS = ["Highest quarter", "Second quarter", "Third quarter", "Lowest quarter"];
const spansPeriods = (run) => most(run.total("payers"), "count") > 1;

/** Each consumer's group. A rule's groups last one period, so a longer run is cut in quarters. */
function groupsOf(run) {
  const grouped = run.total("payers").filter((payer) => payer.highest != null);
  if (!spansPeriods(run))
    return new Map(grouped.map((payer) => [payer.consumer, `Group ${payer.highest}`]));
  const factor = (payer) => ratio(payer.ens, payer.load) ?? 0;
  const factors = grouped.map(factor).sort(rising).reverse();
  const quarter = (payer) =>
    QUARTERS[Math.floor((4 * factors.indexOf(factor(payer))) / factors.length)];
  return new Map(grouped.map((payer) => [payer.consumer, quarter(payer)]));
}

/** A row for each payer or group, with its cost under each rule. */
function billRows(run, rules, nameOf) {
  const payers = [...new Set(rules.flatMap(({ bills }) => [...bills.keys()]))];
  const usage = groupBy(run.total("payers"), "consumer");
  return [...groupBy(payers, nameOf)].map(([name, members]) => {
    const own = members.flatMap((payer) => usage.get(payer) ?? []);
    const [load, ens] = ["load", "ens"].map((field) => (own.length ? sum(own, field) : null));
    const costs = new Map(
      rules.map((rule) => [rule, sum(members, (payer) => rule.bills.get(payer))]),
    );
    return { name, members, load, ens, costs };
  });
}

function drawBills(view, run) {
  const rules = billsByRule(run);
  const [charged, ...others] = rules;
  const differs = ({ bills }) =>
    [...bills].some(([name, cost]) => figure(cost) !== figure(charged.bills.get(name) ?? 0));
  const other = view.pick("Compare with the rule", others, {
    name: (rule) => rule.name,
    first: others.find(differs),
  });
  const groups = groupsOf(run);
  const by = view.pick("Show by", groups.size ? ["Payer", "Group"] : ["Payer"]);
  const rows = billRows(
    run,
    rules,
    by === "Group" ? (payer) => groups.get(payer) ?? "No group" : String,
  );
  const charted = other ? [charged, other] : [charged];
  const size = ({ costs }) => most(charted, (rule) => Math.abs(costs.get(rule)));
  const ranked = largestFirst(by === "Group" ? rows : rows.filter(size), size);
  const top = ranked.slice(0, MOST_BARS);
  const series = charted.map((rule) => [rule.name, top.map(({ costs }) => costs.get(rule))]);
  const title = `Cost by ${by.toLowerCase()}${largestOf(ranked)}`;
  if (top.length)
    view.chart(title, ...namedBars(top.map(getter("name")), series, "Reserve cost (€)"));
  if (by === "Group" && spansPeriods(run)) {
    view.caveat(
      "The rule forms its groups anew in each period, as the last table shows. Here consumers " +
        "are ranked by their demand factor over the whole run, and cut in quarters.",
    );
  }
  const columns = [
    [by, "name"],
    ...(by === "Group" ? [["Payers", ({ members }) => members.length, whole]] : []),
    ["Load MWh", "load", tenths],
    ["ENS MWh", "ens", tenths],
    ...rules.map((rule) => [`${rule.name}\u00a0€`, ({ costs }) => costs.get(rule), figure]),
  ];
  view.table(
    "Under each rule, over the whole run",
    columns,
    largestFirst(rows, ({ costs }) => costs.get(charged)),
  );
}

const RESERVE_COST = {
  id: "reserve-cost",
  title: "Who pays the reserve",
  shows: (run) => run.total("payers").length + run.total("rules").length > 0,
  async draw(view, run) {
    view.say(
      `Payers were charged ${figure(sum(run.total("payers"), "cost"))} €. A consumer's demand factor is ` +
        "its energy not supplied (ENS) over its load, and consumers are grouped by that factor.",
    );
    drawBills(view, run);
    const charges = await run.rows("reserve_costs", view.pickDay(run, "reserve_costs"));
    const columns = [
      ["Payer", "consumer"],
      ["Load MW", "load", power],
      ["ENS MW", "ens", power],
      ["Demand factor", "df", (factor) => figure(factor, 6)],
      ["Group", "group", whole],
      ["Share", "share", percent],
      ["Cost €", "cost", figure],
    ];
    view.table(
      "As charged in one period",
      columns,
      where(charges, { period: view.pickPeriod(charges) }),
    );
    view.sampled(run, "reserve_costs");
  },
};
