// A study's findings and figures, and any table that the page has no section for.

const isNumber = (text) => /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/.test(text);
const significant = new Intl.NumberFormat("en-GB", { maximumSignificantDigits: 7 });
const numberOrText = (text) => (isNumber(text) ? significant.format(text).replace("-", "−") : text);

const FINDINGS = {
  id: "findings",
  title: "Against the paper",
  opening: true,
  shows: (run) => run.manifest.command === "study",
  draw(view, run) {
    const rows = plainRows(run.plain.comparison);
    const held = (own) => [
      whole(where(own, { holds: "true" }).length),
      `of ${whole(own.length)} hold`,
    ];
    const meanings = [
      ["exact", "Exact figures", "follow from printed data"],
      ["qualitative", "Findings", "directions and patterns"],
      ["fitted", "Fitted figures", "inputs tuned to the paper: no replication"],
    ];
    const figures = meanings
      .map(([status, name, remark]) => [name, where(rows, { status }), remark])
      .filter(([, own]) => own.length)
      .map(([name, own, remark]) => [name, held(own), remark]);
    const open = where(rows, { status: "not reproducible" }).length;
    if (open)
      figures.push(["Not reproducible", [whole(open), ""], "the paper's data do not settle them"]);
    view.figures(figures);
    for (const note of run.manifest.notes ?? []) view.caveat(note);
    const columns = [
      ["Quantity", "quantity"],
      ["Published", (row) => numberOrText(row.published)],
      ["Ours", (row) => numberOrText(row.ours)],
      ["Tolerance", "tolerance"],
      ["Kind", "status"],
      ["Holds", ({ holds }) => holds && (holds === "true" ? "yes" : "NO")],
    ];
    view.table(
      "Published figures beside ours",
      columns,
      largestFirst(rows, ({ holds }) => holds === "false"),
    );
  },
};

const STUDY_FIGURES = {
  id: "figures",
  title: "Figures",
  shows: (run) => run.figures.length > 0,
  draw(view, run) {
    const isBars = ({ data }) => data.some((trace) => trace.type === "bar");
    for (const { data, layout } of largestFirst(run.figures, (each) => !isBars(each))) {
      const { title, xaxis = {}, yaxis = {}, barmode } = layout;
      const crowded = (trace) =>
        trace.x?.length * data.length > 40 || trace.x?.join?.("").length > 50;
      const wide = data.some((trace) => trace.type === "bar" && crowded(trace));
      // Dashes keep lines that coincide from hiding one another.
      const dashed = (trace, at) =>
        trace.line
          ? { ...trace, line: { dash: DASHES[at % DASHES.length], ...trace.line } }
          : trace;
      view.chart(title?.text ?? "", data.map(dashed), {
        x: xaxis,
        y: yaxis,
        barmode,
        wide,
        height: 360,
      });
    }
  },
};

function drawPlain(view, name, { header, rows, total }) {
  const columns = header.map((heading, at) => {
    const numeric = rows.every((cells) => cells[at] === "" || isNumber(cells[at]));
    return numeric ? [heading, numberIn(at), (value) => figure(value, 0, 6)] : [heading, at];
  });
  view.table(`${name}.csv`, columns, rows);
  if (rows.length < total)
    view.caveat(
      `This page holds the first ${whole(rows.length)} of the ${whole(total)} rows of ${name}.csv.`,
    );
}

const otherTables = (run) =>
  Object.entries(run.plain).filter(([name, { total }]) => total && name !== "comparison");

const TABLES = {
  id: "tables",
  title: "Tables",
  shows: (run) => otherTables(run).length > 0,
  draw(view, run) {
    const tables = new Map(otherTables(run));
    const name = view.pick("Table", [...tables.keys()], { first: "summary" });
    drawPlain(view, name, tables.get(name));
  },
};
