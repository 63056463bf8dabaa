// Puts the server's answers on the page.
import { byId, element, prose } from "./shared.js";

export function choices(id, options) {
  const select = byId(id);
  const offered = JSON.stringify(options);
  if (select.dataset.offered === offered) return;
  const chosen = select.value;
  select.dataset.offered = offered;
  select.replaceChildren(...options.map(([value, label]) => new Option(label, value, false, value === chosen)));
  select.parentElement.hidden = options.length < 2;
}

export function broken(isBroken, hasView) {
  byId("preview").classList.toggle("stale", isBroken);
  byId("stale").hidden = !isBroken;
  byId("stale").textContent = hasView
    ? "The text has an error. This is the last version that worked."
    : "It will appear once the errors on the left are put right.";
  for (const button of document.querySelectorAll("[data-download]")) button.disabled = isBroken;
}

export function checks(answer, text) {
  verdict(answer, text);
  problems(answer.problems, text);
}

function problems(found, text) {
  text.mark(found.filter(({ from }) => from !== null));
  const items = found.map(({ from, to, where, severity, code, message, notes, help }) => {
    const more = [...notes, help].filter(Boolean).map((line) => element("small", {}, ...prose(line)));
    const onclick = () => from !== null && text.goTo(from, to);
    const place = element("b", { className: severity }, `${where} · ${code}`);
    return element("li", {}, element("button", { onclick }, place, ...prose(message), ...more));
  });
  byId("problems").replaceChildren(...items);
}

const TONES = { proved: "good", refuted: "error", undecided: "warning" };

function verdict({ summary, tone, rows }, text) {
  Object.assign(byId("verdict"), { textContent: summary, className: tone });
  const lines = rows.map(({ title, verdict, from, to }) => {
    const cells = [element("td", {}, ...prose(title)), element("td", { className: TONES[verdict] }, verdict)];
    return element("tr", { onclick: () => text.goTo(from, to) }, ...cells);
  });
  const caption = element(
    "caption",
    {},
    "A row is proved if it adds up to one, with no entry below zero, in every cycle and strategy.",
  );
  byId("rows").replaceChildren(...(rows.length ? [element("table", {}, caption, element("tbody", {}, ...lines))] : []));
}

/** The server has escaped the tables' text. */
export function results({ tables: [first = "", ...others], refused, tried }) {
  byId("results").innerHTML = first;
  byId("others").innerHTML = others.join("");
  byId("tried").hidden = !tried;
  byId("refused").hidden = !refused;
  byId("refused").replaceChildren(...prose(refused));
}

export function diagram(source, choose) {
  const svg = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  const { width, height } = svg.viewBox.baseVal;
  byId("drawing").style.setProperty("--natural-width", `${width}pt`);
  byId("drawing").style.setProperty("--natural-height", `${height}pt`);
  for (const node of svg.querySelectorAll("[data-places]")) {
    const [name] = JSON.parse(node.dataset.places);
    if (!name) continue;
    node.setAttribute("tabindex", 0);
    node.setAttribute("role", "button");
    node.onclick = () => choose(name);
    node.onkeyup = ({ key }) => key === "Enter" && choose(name);
  }
  byId("diagram").replaceChildren(svg);
}

export function plane(source) {
  const src = `data:image/svg+xml,${encodeURIComponent(source)}`;
  byId("plane").replaceChildren(...(source ? [element("img", { src, alt: "The cost-effectiveness plane" })] : []));
}
