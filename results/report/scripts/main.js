// Lays out the sections that have something to show.

const SECTIONS = [
  OVERVIEW,
  FINDINGS,
  STUDY_FIGURES,
  SWEEP,
  REPLAY,
  PRICES,
  CURVES,
  MARKETS,
  MERIT_ORDER,
  RESERVE_COST,
  PLAYERS,
  REJECTIONS,
  GRID,
  WELFARE,
  CONCENTRATION,
  EVENTS,
  CONVERSATION,
  TABLES,
  PROVENANCE,
];
const main = document.querySelector("main");

function markPlace() {
  const passed = (section) => section.getBoundingClientRect().top < innerHeight / 3;
  const current = [...main.querySelectorAll("section")].findLast(passed);
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = String(link.hash === `#${current?.id}`);
  }
}

async function showSections(sections, subject) {
  const views = sections
    .filter(({ shows }) => shows(subject))
    .map((each) => new View(each, subject));
  main.append(...views.map((view) => view.node));
  const links = [...main.querySelectorAll("section")].map((section) => {
    const link = element("a", { href: `#${section.id}` }, section.firstChild.textContent);
    return element("li", {}, link);
  });
  document.querySelector("nav ol").replaceChildren(...links);
  for (const view of views) await view.refresh();
  markPlace();
  return views;
}

/** Below a comparison come the usual sections, for one of its runs. */
function oneRunSection() {
  let views = [];
  const draw = async (view, runs) => {
    view.say("The rest of the page shows one run at a time.");
    const run = view.pick("Run", runs, { name: (each) => each.label });
    view.say(describe(run));
    views.forEach((each) => each.remove());
    views = await showSections(SECTIONS, run);
  };
  return { id: "one-run", title: "One run in detail", shows: () => true, draw };
}

const contents = await unpack(document.getElementById("runs").text);
const runs = contents.map((each, place) => new Run(each, place));
const subtitle = document.getElementById("subtitle");
if (runs.length === 1) {
  subtitle.textContent = describe(runs[0]);
  await showSections(SECTIONS, runs[0]);
} else {
  subtitle.textContent = runs.map((run) => run.label).join(" · ");
  await showSections([...COMPARISONS, oneRunSection()], runs);
}
addEventListener("scroll", markPlace, { passive: true });
document.getElementById(location.hash.slice(1))?.scrollIntoView();
main.ariaBusy = "false";
