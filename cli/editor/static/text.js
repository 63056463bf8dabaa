// The text pane: colours, errors marked in place, and jumping to a place's lines.
import * as cm from "./codemirror.js";
import { element, prose } from "./shared.js";

const toml = cm.StreamLanguage.define({
  languageData: { commentTokens: { line: "#" }, closeBrackets: { brackets: ["(", "[", "{", '"'] } },
  startState: () => ({ fence: null }),
  token(stream, state) {
    state.fence ??= stream.match(/"""|'''/)?.[0];
    if (state.fence) {
      if (!stream.skipTo(state.fence)) stream.skipToEnd();
      if (stream.match(state.fence)) state.fence = null;
      return "string";
    }
    if (stream.sol() && stream.match(/\[[^#=]*\](?=\s*(#|$))/)) return "heading";
    if (stream.match(/#.*/)) return "comment";
    if (stream.match(/("[^"]*"|'[^']*'|[\w-]+)(\.("[^"]*"|[\w-]+))*(?=\s*=)/)) return "propertyName";
    if (stream.match(/"(\\.|[^"\\])*"?|'[^']*'?/)) return "string";
    if (stream.match(/[-+]?\d[\w.+-]*|true\b|false\b/)) return "number";
    if (!stream.match(/\w+/)) stream.next();
    return null;
  },
});

const colours = cm.HighlightStyle.define([
  { tag: cm.tags.heading, color: "#0b4f87", fontWeight: "bold" },
  { tag: cm.tags.comment, color: "#66717d", fontStyle: "italic" },
  { tag: cm.tags.string, color: "#17663a" },
  { tag: cm.tags.number, color: "#8a3f9e" },
]);

/** A field that an effect replaces, and that otherwise follows the edits. */
function following(effect, empty, moved, provide) {
  const update = (value, change) => change.effects.findLast((one) => one.is(effect))?.value ?? moved(value, change);
  return cm.StateField.define({ create: () => empty, update, provide });
}

const setPlaces = cm.StateEffect.define();
const places = following(setPlaces, new Map(), (starts, { changes }) =>
  changes.empty
    ? starts
    : new Map([...starts].map(([name, found]) => [name, found.map((at) => changes.mapPos(at, 1))])),
);

const setChosen = cm.StateEffect.define();
const chosen = following(
  setChosen,
  cm.Decoration.none,
  (lines, change) => (change.docChanged || change.selection ? cm.Decoration.none : lines),
  (field) => cm.EditorView.decorations.from(field),
);

/** A line and, if it is a header, those below it up to a blank line or the next header. */
function entryAt(doc, at) {
  const lines = [doc.lineAt(at)];
  for (let n = lines[0].number + 1; /^\s*\[/.test(lines[0].text) && n <= doc.lines; n++) {
    if (/^\s*(\[|$)/.test(doc.line(n).text)) break;
    lines.push(doc.line(n));
  }
  return lines;
}

export class Text {
  constructor(parent, doc, { complete, changed }) {
    const extensions = [
      cm.lineNumbers(),
      cm.lintGutter(),
      cm.highlightActiveLineGutter(),
      cm.history(),
      cm.bracketMatching(),
      cm.closeBrackets(),
      cm.highlightSelectionMatches(),
      cm.autocompletion({ override: [complete], icons: false }),
      cm.keymap.of([
        { key: "Tab", run: cm.acceptCompletion },
        ...cm.closeBracketsKeymap,
        ...cm.defaultKeymap,
        ...cm.historyKeymap,
        ...cm.searchKeymap,
      ]),
      cm.syntaxHighlighting(colours),
      cm.EditorView.lineWrapping,
      cm.EditorView.clipboardInputFilter.of((pasted) => pasted.normalize("NFC")), // as the compiler counts accents
      cm.EditorView.contentAttributes.of({ "aria-label": "The model's text" }),
      cm.EditorView.updateListener.of((update) => update.docChanged && changed()),
      toml,
      places,
      chosen,
    ];
    this.view = new cm.EditorView({ parent, state: cm.EditorState.create({ doc, extensions }) });
    this.view.focus();
    this.keepCursorInView();
  }

  /** The list of errors takes its room from the text, and must not hide the line that is being typed. */
  keepCursorInView() {
    const { view } = this;
    let height = view.scrollDOM.clientHeight;
    new ResizeObserver(() => {
      const { head } = view.state.selection.main;
      const top = (view.coordsAtPos(head)?.top ?? Infinity) - view.scrollDOM.getBoundingClientRect().top;
      if (view.hasFocus && top >= 0 && top < height) view.dispatch({ effects: cm.EditorView.scrollIntoView(head) });
      height = view.scrollDOM.clientHeight;
    }).observe(view.scrollDOM);
  }

  get value() {
    return this.view.state.doc.toString();
  }

  /** Changes only the stretch that differs, so that the cursor stays put. Ctrl+Z undoes it. */
  replace(text) {
    const old = this.value;
    const shared = Math.min(old.length, text.length);
    let [from, kept] = [0, 0];
    while (from < shared && old[from] === text[from]) from++;
    while (kept < shared - from && old.at(-1 - kept) === text.at(-1 - kept)) kept++;
    const changes = { from, to: old.length - kept, insert: text.slice(from, text.length - kept) };
    this.view.dispatch({ changes, annotations: cm.isolateHistory.of("full") });
  }

  mark(problems) {
    const marks = problems.map(({ from, to, severity, message, notes, help }) => {
      const renderMessage = () => element("span", {}, ...prose([message, ...notes, help].filter(Boolean).join("\n")));
      return { from, to, severity, message, renderMessage };
    });
    this.view.dispatch(cm.setDiagnostics(this.view.state, marks));
  }

  /** Where each state and event is written. */
  locate(starts) {
    this.view.dispatch({ effects: setPlaces.of(new Map(Object.entries(starts))) });
  }

  goToPlace(name) {
    const { doc } = this.view.state;
    const starts = this.view.state.field(places).get(name);
    if (!starts) return;
    const lines = starts.flatMap((at) => entryAt(doc, at));
    const marks = [...new Set(lines.map(({ from }) => from))].map((from) =>
      cm.Decoration.line({ class: "chosen" }).range(from),
    );
    this.goTo(starts[0], starts[0], setChosen.of(cm.Decoration.set(marks, true)));
  }

  goTo(from, to, ...effects) {
    const [anchor, head] = [from, to].map((at) => Math.min(at, this.view.state.doc.length));
    this.view.dispatch({
      selection: { anchor, head },
      effects: [cm.EditorView.scrollIntoView(anchor, { y: "center" }), ...effects],
    });
    this.view.focus();
  }
}
