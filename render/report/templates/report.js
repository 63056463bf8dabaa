"use strict";
for (const chooser of document.querySelectorAll(".chooser")) {
  const panel = chooser.querySelector(".chosen");
  const drawing = chooser.querySelector("svg");
  const details = new Map([...chooser.querySelectorAll("template")].map((t) => [t.dataset.for, t]));
  const nodes = [...drawing.querySelectorAll("[data-places]")].filter((node) => details.has(node.dataset.places));
  const edges = [...drawing.querySelectorAll("[data-pairs]")];
  const placesOf = (node) => JSON.parse(node.dataset.places);
  let chosen = null;

  const choose = (node) => {
    chosen = node === chosen ? null : node;
    const own = chosen ? placesOf(chosen) : [];
    const touching = (edge) => JSON.parse(edge.dataset.pairs).filter((pair) => pair.some((end) => own.includes(end)));
    const lit = edges.filter((edge) => touching(edge).length > 0);
    const near = new Set(lit.flatMap(touching).flat());
    for (const edge of edges) edge.classList.toggle("faint", chosen !== null && !lit.includes(edge));
    for (const other of nodes) {
      other.setAttribute("aria-pressed", other === chosen);
      other.classList.toggle("faint", chosen !== null && other !== chosen && !placesOf(other).some((p) => near.has(p)));
    }
    panel.hidden = chosen === null;
    if (chosen) {
      panel.lastElementChild.replaceChildren(details.get(chosen.dataset.places).content.cloneNode(true));
      panel.scrollTop = 0;
      // The panel covers the foot of the window: bring the figure above it, or at least the chosen node.
      const covered = (element) => element.getBoundingClientRect().bottom + 16 - (innerHeight - panel.offsetHeight);
      const fitting = Math.min(covered(drawing), drawing.getBoundingClientRect().top);
      scrollBy(0, Math.max(fitting, covered(chosen), 0));
    }
  };

  for (const node of nodes) {
    node.setAttribute("tabindex", "0");
    node.setAttribute("role", "button");
    node.setAttribute("aria-pressed", "false");
    node.addEventListener("click", () => choose(node));
    node.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      choose(node);
    });
  }
  panel.querySelector("button").addEventListener("click", () => choose(null));
  document.addEventListener("keydown", (event) => event.key === "Escape" && choose(null));
  chooser.querySelector(".hint").hidden = false;
}
