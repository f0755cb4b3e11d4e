// A section of the page. Its function is run afresh whenever one of its controls changes.

const LONGEST_MENU = 60;
const ROW_NAMES = new Map([
  ["steps", "bid steps"],
  ["reserve_costs", "reserve charges"],
  ["settlement", "statements"],
  ["published", "published prices"],
]);

class View {
  #choices = new Map();
  #parts = [];
  #work = Promise.resolve();
  #body = element("div");

  constructor({ id, title, opening, draw }, subject) {
    this.draw = () => draw(this, subject);
    const className = opening ? "opening" : "";
    this.node = element("section", { id, className }, element("h2", {}, title), this.#body);
  }

  refresh() {
    this.node.ariaBusy = "true";
    const work = (this.#work = this.#work.then(async () => {
      this.#parts = [];
      try {
        await this.draw();
      } catch (error) {
        this.caveat(`This section could not be drawn: ${error.message}`);
        reportError(error);
      }
      this.#replaceBody();
      if (work === this.#work) this.node.ariaBusy = "false";
    }));
    return work;
  }

  remove() {
    this.node.querySelectorAll(".plot").forEach(forgetChart);
    this.node.remove();
  }

  #replaceBody() {
    const focused = this.#body.contains(document.activeElement) && document.activeElement.ariaLabel;
    this.#body.querySelectorAll(".plot").forEach(forgetChart);
    this.#body.replaceChildren(...this.#parts);
    const controls = [...this.#body.querySelectorAll(".control [aria-label]")];
    controls.find((control) => control.ariaLabel === focused)?.focus({ preventScroll: true });
  }

  add(node) {
    this.#parts.push(node);
  }

  /** Controls that follow one another share a row, and so do charts. */
  #addToRow(className, node) {
    if (this.#parts.at(-1)?.className !== className) this.add(element("div", { className }));
    this.#parts.at(-1).append(node);
  }

  say(text) {
    this.add(element("p", {}, text));
  }

  caveat(text) {
    this.add(element("p", { className: "caveat" }, text));
  }

  figures(figures) {
    if (figures.length) this.add(figuresElement(figures));
  }

  chart(title, traces, layout) {
    this.#addToRow("charts", chartElement(title, traces, layout));
  }

  table(title, columns, rows, pageRows) {
    if (rows.length) this.add(new Table(title, columns, rows, pageRows).node);
  }

  /** Says so if the page holds only a sample of a table's rows. */
  sampled(run, table) {
    const { days = 1, periods = 1 } = run.samples[table] ?? {};
    if (days === 1 && periods === 1) return;
    const kept = [];
    if (days > 1)
      kept.push(`${whole(run.daysOf(table).length)} of ${counted(run.days.length, "day")}`);
    if (periods > 1) kept.push(`one period in ${periods}`);
    const rows = ROW_NAMES.get(table) ?? table;
    this.caveat(
      `To stay small, this page holds the ${rows} of ${kept.join(", and of ")}. ` +
        `Figures for the whole run count every row, and ${table}.csv has them all.`,
    );
  }

  /** Offers a choice, and gives what is chosen. Where there is no choice, there is no control. */
  pick(label, options, { first = options[0], name = String, stepped = false } = {}) {
    // A choice is remembered by its name, since the options may be made anew at each drawing.
    const names = options.map((option) => name(option));
    const places = [names.indexOf(this.#choices.get(label)), options.indexOf(first), 0];
    const at = places.find((place) => place >= 0);
    if (options.length < 2) return options[0];
    const choose = (place) => {
      this.#choices.set(label, names[place]);
      this.refresh();
    };
    const step = (sign, word, place) => {
      const disabled = place < 0 || place >= options.length;
      const ariaLabel = `${word} ${label.toLowerCase()}`;
      return element("button", { ariaLabel, disabled, onclick: () => choose(place) }, sign);
    };
    const searched = options.length > LONGEST_MENU && !stepped;
    const listId = `${this.node.id}-${label}-options`;
    const fields = (searched ? searchBox : menu)(label, names, at, choose, listId);
    if (stepped) fields.push(step("‹", "Previous", at - 1), step("›", "Next", at + 1));
    const parts = [element("span", {}, label), element("div", {}, ...fields)];
    this.#addToRow("controls", element("div", { className: "control" }, ...parts));
    return options[at];
  }

  /** One of a table's days. Bid steps are read against prices, so those must be there too. */
  pickDay(run, table) {
    const priced = table === "steps" && run.samples.prices?.days > 1 && run.daysOf("prices");
    const days = run.daysOf(table).filter((day) => !priced || priced.includes(day));
    return this.pick("Day", days, { stepped: true, name: (day) => day || "undated" });
  }

  pickPeriod(rows) {
    const periods = periodsOf(rows);
    return this.pick("Period", periods, { stepped: true, first: periods[periods.length >> 1] });
  }
}

function menu(ariaLabel, names, at, choose) {
  const select = element(
    "select",
    { ariaLabel },
    ...names.map((name) => element("option", {}, name)),
  );
  select.selectedIndex = at;
  select.onchange = () => choose(select.selectedIndex);
  return [select];
}

/** A box that suggests names as they are typed, and takes any part of one. */
function searchBox(ariaLabel, names, at, choose, id) {
  const list = element("datalist", { id }, ...names.map((value) => element("option", { value })));
  const placeholder = `Search ${whole(names.length)} names`;
  const input = element("input", { type: "search", ariaLabel, placeholder, value: names[at] });
  input.setAttribute("list", id);
  // A browser suggests only the names that match what is in the box, so a click empties it.
  input.onpointerdown = () => (input.value = "");
  input.onblur = () => (input.value ||= names[at]);
  input.onchange = () => {
    const typed = input.value.trim().toLowerCase();
    if (!typed) return;
    const exact = names.indexOf(input.value);
    const place =
      exact >= 0 ? exact : names.findIndex((name) => name.toLowerCase().includes(typed));
    input.setCustomValidity(place < 0 ? "No name has that in it." : "");
    if (input.reportValidity()) choose(place);
  };
  input.oninput = () => input.setCustomValidity("");
  return [input, list];
}
