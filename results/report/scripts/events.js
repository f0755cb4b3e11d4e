// What did not go as asked.

const EVENT_COLUMNS = [
  ["Day", "day"],
  ["Market", "market"],
  ["Period", "period", whole],
  ["Player", "player"],
  ["Kind", "kind"],
  ["Reason", "reason"],
];

const EVENTS = {
  id: "events",
  title: "Events",
  shows: (run) => run.total("events").length > 0,
  async draw(view, run) {
    const kinds = largestFirst(run.total("events"), "count");
    const all = { kind: "All", count: sum(kinds, "count") };
    const name = ({ kind, count }) => `${kind} (${whole(count)})`;
    const chosen = view.pick("Kind", kinds.length > 1 ? [all, ...kinds] : [all], { name });
    const events = await run.rows("events");
    const shown = chosen === all ? events : where(events, { kind: chosen.kind });
    view.table(counted(chosen.count, "event"), EVENT_COLUMNS, shown);
    view.sampled(run, "events");
  },
};
