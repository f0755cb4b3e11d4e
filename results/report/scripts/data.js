// The page's data, and sums over rows. Users' names are keys of Maps only, never of objects.

async function unpack(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(inflated).json();
}

/** A column is a list of cells, or its distinct words and the place of each cell among them. */
function rowsOf(columns) {
  const rows = [];
  for (const [name, column] of Object.entries(columns)) {
    const cells = column.codes ? column.codes.map((code) => column.words[code]) : column;
    cells.forEach((cell, at) => ((rows[at] ??= {})[name] = cell));
  }
  return rows;
}

const getter = (field) => (typeof field === "function" ? field : (row) => row[field]);
const distinct = (rows, field) => [...new Set(rows.map(getter(field)))];
const ratio = (part, whole) => (whole ? part / whole : null);
const rising = (a, b) => a - b;
const alphabetical = new Intl.Collator("en", { numeric: true }).compare;
const periodsOf = (rows) => distinct(rows, "period").sort(rising);
const known = (rows, field) => rows.map(getter(field)).filter((value) => value != null);
const sum = (rows, field) => known(rows, field).reduce((total, value) => total + value, 0);
const least = (rows, field) => known(rows, field).sort(rising)[0] ?? null;
const most = (rows, field) => known(rows, field).sort(rising).at(-1) ?? null;

function where(rows, wanted) {
  const tests = Object.entries(wanted);
  return rows.filter((row) => tests.every(([name, value]) => row[name] === value));
}

function groupBy(rows, field) {
  const groups = new Map();
  const keyOf = getter(field);
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(row);
  }
  return groups;
}

function sumsBy(rows, key, field) {
  return new Map([...groupBy(rows, key)].map(([name, own]) => [name, sum(own, field)]));
}

function largestFirst(rows, field) {
  const size = getter(field);
  return [...rows].sort((a, b) => size(b) - size(a));
}

/** One result folder: totals over the whole of it, and the rows of the days that were kept. */
class Run {
  #totals = new Map();
  #opened = new Map();

  constructor(contents, place) {
    Object.assign(this, contents);
    this.blocks = [...document.querySelectorAll(`script[data-run="${place}"]`)];
    this.kinds = new Map(Object.entries(this.manifest.markets ?? this.sweptMarkets ?? {}));
    const held = distinct([...this.total("prices"), ...this.total("trades")], "market");
    const listed = [...this.kinds.keys()].filter((market) => held.includes(market));
    this.markets = [...new Set([...listed, ...held])];
    this.mainMarket = this.marketsOf("day-ahead")[0] ?? this.markets[0];
  }

  total(name) {
    if (!this.#totals.has(name)) this.#totals.set(name, rowsOf(this.totals[name] ?? {}));
    return this.#totals.get(name);
  }

  daysOf(table) {
    const own = this.blocks.filter((block) => block.dataset.table === table);
    return distinct(own, (block) => block.dataset.day).sort();
  }

  /** A day's rows, or with no day those of every day kept. The last asked for are remembered. */
  rows(table, day = null) {
    if (this.#opened.get(table)?.day !== day) {
      const wanted = ({ dataset }) =>
        dataset.table === table && (day ?? dataset.day) === dataset.day;
      const parts = Promise.all(this.blocks.filter(wanted).map((block) => unpack(block.text)));
      this.#opened.set(table, { day, rows: parts.then((blocks) => blocks.flatMap(rowsOf)) });
    }
    return this.#opened.get(table).rows;
  }

  /** The prices of a table of bids or of a replay come from a day's energy auction. */
  kindOf(market) {
    return this.kinds.get(market) ?? "day-ahead";
  }

  marketsOf(...kinds) {
    return this.markets.filter((market) => kinds.includes(this.kindOf(market)));
  }

  /** The name of a market's mechanism, if run.json gives it. */
  poolOf(market) {
    const pools = new Map(Object.entries(this.manifest.pools ?? {}));
    return pools.get(market) ?? this.manifest.settings?.pool;
  }

  /** Reserve is capacity held for a time, not energy. */
  unitsOf(market) {
    const held = this.kindOf(market) === "reserve";
    return held ? { price: "€/MW/h", energy: "MW·h" } : { price: "€/MWh", energy: "MWh" };
  }

  periodAxis(day) {
    const hours = this.days.find((each) => each.day === day)?.hours ?? 1;
    return `Period (${Math.round(hours * 60)} minutes)`;
  }

  /** What a market traded, over the run or on one day. The mean price is weighted by sales. */
  outcome(market, day = null) {
    const wanted = day === null ? { market } : { market, day };
    const prices = where(this.total("prices"), wanted);
    const trades = where(this.total("trades"), wanted);
    const [sales, purchases] = ["sell", "buy"].map((side) => where(trades, { side }));
    // Balancing energy goes one way at a time: the System Operator is the other side.
    const down = this.kindOf(market) === "balancing" ? prices : [];
    const [volume, worth] = prices.length
      ? [sum(prices, "sold") + sum(down, "bought"), sum(prices, "sales") + sum(down, "purchases")]
      : [sum(sales, "accepted"), sum(sales, "amount")];
    return {
      volume,
      mean: ratio(worth, volume),
      lowest: least(prices, "lowest"),
      highest: most(prices, "highest"),
      shortfall: sum(prices, "shortfall"),
      unsold: sum(sales, untraded),
      unserved: sum(purchases, untraded),
      received: sum(sales, "amount"),
      paid: -sum(purchases, "amount"),
    };
  }
}

const untraded = (award) => award.offered - award.accepted;
