// Sliders over the parameters' ranges. They change the results on the page, never the text.
import { byId, element } from "./shared.js";

const shown = (value) => value.toLocaleString("en", { maximumSignificantDigits: 6 });

export class Sliders {
  #moved = new Map();
  #ranges = [];

  constructor(changed) {
    this.changed = changed;
    byId("reset").onclick = () => {
      this.#moved.clear();
      this.#draw();
      changed();
    };
  }

  get values() {
    return Object.fromEntries(this.#moved);
  }

  /** A slider keeps its position until its parameter's value or range is edited. */
  offer(ranges) {
    if (byId("sliders").hasChildNodes() && JSON.stringify(ranges) === JSON.stringify(this.#ranges)) return;
    const key = ({ name, value, low, high }) => JSON.stringify([name, value, low, high]);
    const kept = new Set(ranges.map(key));
    for (const old of this.#ranges) if (!kept.has(key(old))) this.#moved.delete(old.name);
    this.#ranges = ranges;
    this.#draw();
  }

  #draw() {
    const hint = element(
      "small",
      {},
      "A parameter gets a slider once it has a range, as in { value = 0.2, range = [0.1, 0.3] }.",
    );
    byId("sliders").replaceChildren(
      ...(this.#ranges.length ? this.#ranges.map((range) => this.#slider(range)) : [hint]),
    );
    byId("reset").disabled = !this.#moved.size;
  }

  #slider({ name, label, value, low, high, step }) {
    const input = element("input", { type: "range", name, min: low, max: high, step: "any", ariaLabel: label });
    const output = element("output");
    const row = element("label", { title: `${name}: ${shown(low)} to ${shown(high)}` }, label, output, input);
    const show = () => {
      const moved = this.#moved.has(name);
      output.textContent = moved ? `${shown(value)} → ${shown(this.#moved.get(name))}` : shown(value);
      row.classList.toggle("moved", moved);
    };
    input.value = this.#moved.get(name) ?? value;
    input.oninput = () => {
      const rounded = Number((Math.round(input.value / step) * step).toPrecision(12));
      this.#moved.set(name, Math.min(Math.max(rounded, low), high));
      if (this.#moved.get(name) === value) this.#moved.delete(name);
      byId("reset").disabled = !this.#moved.size;
      show();
      this.changed();
    };
    show();
    return row;
  }
}
