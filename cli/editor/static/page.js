// Keeps the diagram, proofs, results and plane in step with the text.
import { completer } from "./completion.js";
import { File } from "./file.js";
import { ask, attempt, byId, element, request } from "./shared.js";
import { Sliders } from "./sliders.js";
import { Text } from "./text.js";
import * as show from "./views.js";

const PAUSE_MS = 120;
// Each lane has a process of its own on the server, and fetches its views in this order.
const LANES = [
  ["model", "results", "plane"],
  ["diagram", "proof"],
];

const due = new Set();
let good = null; // the last text that compiled
let broken = true;
let lookups = [];
let pause = null;
let loading = false;
const fetching = new Set();

const [version, language] = await Promise.all([ask("GET", "file"), ask("GET", "language")]);
const text = new Text(byId("text"), version.text ?? "", {
  complete: completer(language, () => lookups),
  changed: typed,
});
const file = new File(version, text, () => refresh("model"));
const sliders = new Sliders(() => refresh("results", "plane"));

function typed() {
  file.show();
  expect("model");
  clearTimeout(pause);
  pause = setTimeout(() => {
    pause = null;
    refresh();
  }, PAUSE_MS);
}

function expect(...views) {
  for (const view of views) {
    due.add(view);
    byId(view)?.classList.add("outdated");
  }
  document.body.ariaBusy = true;
}

function refresh(...views) {
  expect(...views);
  LANES.forEach(follow);
}

/** One request at a time, each for the newest text, so that none for an older text ever waits in line. */
async function follow(lane) {
  if (fetching.has(lane)) return;
  fetching.add(lane);
  for (let view; (view = next(lane)); ) {
    due.delete(view);
    const sent = draft(view === "model" ? text.value : good);
    if (sent.text === null) continue;
    loading ||= view === "model";
    await attempt(`The ${view} can't be shown`, async () => {
      received[view](await ask("POST", `view/${view}`, sent), sent.text);
      if (!due.has(view)) byId(view)?.classList.remove("outdated");
    });
    if (view !== "model") continue;
    loading = false;
    refresh();
  }
  fetching.delete(lane);
  document.body.ariaBusy = due.size > 0 || fetching.size > 0;
}

/** Other views wait for the newest text to compile, or to fail. */
function next(lane) {
  if (pause || loading) return null;
  return lane.find((view) => due.has(view) && (view === "model" || !due.has("model")));
}

function draft(source) {
  const chosen = Object.fromEntries(["scenario", "subgroup", "figure"].map((id) => [id, byId(id).value || null]));
  return { text: source, values: sliders.values, ...chosen };
}

const received = {
  model(answer, source) {
    const current = source === text.value; // positions in an older text would point at the wrong words
    if (answer.ok) {
      [good, lookups] = [source, answer.lookups];
      for (const [id, options] of Object.entries(answer.choices)) show.choices(id, options);
      if (current) text.locate(answer.places);
      sliders.offer(answer.sliders);
      expect("results", "plane", "diagram", "proof");
    }
    if (!current) return;
    if (!answer.ok) {
      due.delete("proof");
      byId("proof").classList.remove("outdated");
      show.checks(answer, text);
    } else if (broken) {
      show.checks({ summary: "No errors. Proving…", tone: "", rows: [], problems: [] }, text);
    }
    broken = !answer.ok;
    show.broken(broken, good !== null);
  },
  results: show.results,
  diagram: ({ svg }) => show.diagram(svg, (name) => text.goToPlace(name)),
  plane: ({ svg }) => show.plane(svg),
  proof(answer, source) {
    if (source === text.value) show.checks(answer, text);
  },
};

async function download(name) {
  const [kind] = name.split(".");
  byId("making").textContent = `Making the ${kind}…`;
  await attempt(`The ${kind} can't be made`, async () => {
    const response = await request("POST", `download/${name}`, draft(text.value));
    const link = element("a", { href: URL.createObjectURL(await response.blob()), download: `${file.name}-${name}` });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
  byId("making").textContent = "";
}

for (const button of document.querySelectorAll("[data-download]"))
  button.onclick = () => download(button.dataset.download);
byId("scenario").onchange = () => refresh("model", "results", "diagram", "plane");
byId("subgroup").onchange = () => refresh("results", "plane");
byId("figure").onchange = () => refresh("diagram");
const sizes = document.querySelectorAll("[data-size]");
for (const button of sizes) {
  button.onclick = () => {
    const size = button.ariaPressed === "true" ? "" : button.dataset.size;
    byId("drawing").className = `follows ${size}`;
    for (const other of sizes) other.ariaPressed = other.dataset.size === size;
  };
}
refresh("model");
