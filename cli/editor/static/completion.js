// Completes keys from the JSON Schema, and names from the text itself, so that both work while the text is broken.
import { scan } from "./scan.js";

const REWARDS = ["per_year", "per_cycle", "on_entry", "once", "at_start"];
const KINDS = {
  parameters: "parameter",
  define: "definition",
  sets: "set",
  states: "state",
  events: "event",
  outcomes: "outcome",
  strategies: "strategy",
};
const NAMED_BY = {
  cost: "outcomes",
  effect: "outcomes",
  outcome: "outcomes",
  sum: "outcomes",
  comparator: "strategies",
  strategy: "strategies",
};

/** `language` comes from the server once; `lookups()` gives the columns of the last good model's tables. */
export function completer(language, lookups) {
  const { schema } = language;

  function forms(node) {
    if (!node || node === true) return [];
    const inner = [node.$ref && schema.$defs[node.$ref.split("/").pop()], node.items, ...(node.anyOf ?? [])];
    return [node, ...inner.flatMap(forms)];
  }

  function child(node, key) {
    const pattern = Object.keys(node.patternProperties ?? {}).find((source) => new RegExp(source).test(key));
    if (node.properties && Object.hasOwn(node.properties, key)) return node.properties[key];
    return pattern ? node.patternProperties[pattern] : node.additionalProperties;
  }

  const formsAt = (path) => path.reduce((nodes, key) => nodes.flatMap((node) => forms(child(node, key))), [schema]);

  function keys(path, declared) {
    const [section, , key] = path;
    const known = formsAt(path).flatMap((node) => Object.entries(node.properties ?? {}));
    if (known.length) return known.map(([label, node]) => ({ label, info: node.description }));
    if (isRow(path)) return [...declared("states", "events"), { label: section === "events" ? "back" : "stay" }];
    if (path.length === 3 && key === "from") return [...declared("states"), { label: "alive" }];
    if (path.length === 3 && key === "set") return declared("parameters", "define");
    return path.length > 2 && REWARDS.includes(path.at(-1)) ? declared("outcomes") : [];
  }

  function values(path, declared) {
    const nodes = formsAt(path);
    const choices = nodes.flatMap((node) => node.enum ?? []).filter((choice) => typeof choice === "string");
    if (choices.length) return choices.map((label) => ({ label }));
    if (path.at(-1) === "dist") return language.distributions.map(call);
    const isFormula = nodes.some(({ type }) => type?.includes("number") && type.includes("array"));
    if (!isFormula) return Object.hasOwn(NAMED_BY, path.at(-1)) ? declared(NAMED_BY[path.at(-1)]) : [];
    const isShare = isRow(path.slice(0, -1)) || ["p", "start", "weight"].includes(path.at(-1));
    return [
      ...declared("parameters", "define", "sets").map((option) => ({ ...option, boost: 1 })),
      ...(isShare ? [{ label: "rest", boost: 2, info: "Whatever the other entries leave." }] : []),
      ...language.variables.map((label) => ({ label })),
      ...[...lookups(), ...language.functions].map(call),
    ];
  }

  return ({ state, pos, explicit }) => {
    const { mode, path, quote, word } = scan(state.sliceDoc(0, pos));
    if (mode === "comment") return null;
    const typed = mode === "value" ? word.match(/[\p{L}_][\p{L}\p{N}_.]*$|$/u)[0] : word;
    if (!typed && !explicit) return null;
    const { paths } = scan(state.doc.toString());
    const declared = (...sections) =>
      paths
        .filter(([section, name]) => name && sections.includes(section))
        .map(([section, label]) => ({ label, detail: KINDS[section] }));

    const offered = mode === "value" ? values(path, declared) : keys(path, declared);
    const equals = mode === "key" && !quote && !/^\s*[=.]/.test(state.sliceDoc(pos, pos + 20)) ? " = " : "";
    const options = [...new Map(offered.map((option) => [option.label, option])).values()].map((option) => {
      const mark = !quote && (mode === "value" || !/^[\w-]+$/.test(option.label)) ? '"' : "";
      const [before, after] = option.call ? [`${option.label}(`, `)${mark}`] : [option.label + mark + equals, ""];
      return { ...option, apply: inserting(mark + before, after) };
    });
    return { from: pos - typed.length, options };
  };
}

const isRow = (path) => (path.length === 3 && path[2] === "to") || (path.length === 4 && path[2] === "from");

const call = ({ name, usage, about }) => ({ label: name, detail: usage.slice(name.length), info: about, call: true });

/** Leaves the cursor between the two. */
const inserting = (before, after) => (view, option, from, to) =>
  view.dispatch({
    changes: { from, to, insert: before + after },
    selection: { anchor: from + before.length },
    userEvent: "input.complete",
  });
