// Numbers as text, and the page's elements. Text goes in as text nodes, never as markup.

const PAGE_ROWS = 12;
const LONGEST_LINE = 40;
const formats = new Map();

function figure(value, least = 2, most = least) {
  if (value == null) return "–";
  const key = `${least} ${most}`;
  if (!formats.has(key)) {
    const digits = { minimumFractionDigits: least, maximumFractionDigits: most };
    formats.set(key, new Intl.NumberFormat("en-GB", { ...digits, signDisplay: "negative" }));
  }
  return formats.get(key).format(value).replace("-", "−");
}

const whole = (value) => figure(value, 0);
const tenths = (value) => figure(value, 1);
const power = (value) => figure(value, 0, 3);
const percent = (value) => (value == null ? "–" : `${tenths(100 * value)}%`);
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
const shortened = (text, most = 24) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

function money(euros) {
  if (Math.abs(euros) >= 1e9) return [figure(euros / 1e9), "billion €"];
  if (Math.abs(euros) >= 1e6) return [figure(euros / 1e6), "million €"];
  return [Math.abs(euros) >= 1e4 ? whole(euros) : figure(euros), "€"];
}

function energy(mwh, unit = "MWh") {
  if (mwh >= 1e5) return [tenths(mwh / 1e3), unit.replace("M", "G")];
  return [tenths(mwh), unit];
}

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child != null));
  return node;
}

/** Headline figures, each as [name, [value, unit], remark]. */
function figuresElement(figures) {
  const items = figures.map(([name, [value, unit], remark]) =>
    element(
      "div",
      {},
      element("dt", {}, name),
      element("dd", { className: "value" }, value, " ", element("small", {}, unit)),
      element("dd", { className: "remark" }, remark),
    ),
  );
  return element("dl", { className: "figures" }, ...items);
}

/** A table to sort, search and turn. A column is [heading, field], and for numbers a format. */
class Table {
  #first = 0;
  #body = element("tbody");
  #footer = element("footer");
  #search = element("input", { type: "search", placeholder: "Search", ariaLabel: "Search" });

  constructor(title, columns, rows, pageRows = PAGE_ROWS) {
    this.columns = columns.map(([name, field, format]) => ({ name, value: getter(field), format }));
    this.rows = this.found = [...rows];
    this.pageRows = rows.length <= pageRows + 4 ? pageRows + 4 : pageRows;
    this.headings = this.columns.map((column, at) => {
      const button = element("button", { onclick: () => this.#sort(at) }, column.name);
      return element("th", { scope: "col", className: column.format ? "number" : "" }, button);
    });
    this.#search.oninput = () => this.#filter();
    const head = element("thead", {}, element("tr", {}, ...this.headings));
    const search = rows.length > this.pageRows ? this.#search : null;
    this.node = element(
      "div",
      { className: columns.length <= 3 && columns.at(-1)[2] ? "table narrow" : "table" },
      element("header", {}, element("h3", {}, title), search),
      element(
        "div",
        { className: "scroll" },
        element("table", { ariaLabel: title }, head, this.#body),
      ),
      this.#footer,
    );
    this.#show(0);
  }

  #sort(at) {
    const { value, format } = this.columns[at];
    const sign = this.headings[at].ariaSort === "descending" ? 1 : -1;
    const order = format ? rising : alphabetical;
    this.rows.sort((a, b) => sign * order(value(a) ?? "", value(b) ?? ""));
    for (const heading of this.headings) heading.ariaSort = null;
    this.headings[at].ariaSort = sign > 0 ? "ascending" : "descending";
    this.#filter();
  }

  #filter() {
    const words = this.#search.value.toLowerCase().split(" ");
    this.found = this.rows.filter((row) => {
      const text = this.columns
        .map(({ value }) => value(row))
        .join(" ")
        .toLowerCase();
      return words.every((word) => text.includes(word));
    });
    this.#show(0);
  }

  #show(first) {
    this.#first = first;
    const shown = this.found.slice(first, first + this.pageRows);
    const cell = (row, { value, format }) => {
      const text = format ? format(value(row)) : String(value(row) ?? "");
      const className = format ? "number" : text.length > LONGEST_LINE ? "prose" : "";
      return element("td", { className }, text);
    };
    const line = (row) => element("tr", {}, ...this.columns.map((column) => cell(row, column)));
    this.#body.replaceChildren(...shown.map(line));
    if (this.rows.length <= this.pageRows) return;
    const range = `${whole(first + 1)}–${whole(first + shown.length)} of ${whole(this.found.length)}`;
    const turns = [this.#turn("‹", "Previous rows", -1), this.#turn("›", "Next rows", 1)];
    this.#footer.replaceChildren(element("span", {}, shown.length ? range : "No match"), ...turns);
  }

  #turn(sign, ariaLabel, way) {
    const first = this.#first + way * this.pageRows;
    const onclick = () => {
      this.#show(first);
      this.#footer.querySelector(`[aria-label="${ariaLabel}"]`).focus();
    };
    const disabled = first < 0 || first >= this.found.length;
    return element("button", { ariaLabel, disabled, onclick }, sign);
  }
}
