// Saving, and noticing what other programs do to the file and its tables.
import { ask, attempt, byId } from "./shared.js";

const POLL_MS = 700;

export class File {
  #seen; // the version that the text was loaded from or last saved as
  #rival = null; // a version on disk that the author has yet to decide about
  #turn = Promise.resolve();

  constructor(version, text, tablesChanged) {
    Object.assign(this, { text, tablesChanged, name: version.name, tables: version.tables });
    this.#seen = version;
    Object.assign(byId("name"), { textContent: version.name, title: version.path });
    byId("save").onclick = () => this.save();
    byId("mine").onclick = () => this.save(this.#rival);
    byId("theirs").onclick = () => this.#load(this.#rival);
    addEventListener("keydown", (event) => {
      if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "s") return;
      event.preventDefault();
      this.save();
    });
    addEventListener("beforeunload", (event) => this.unsaved && event.preventDefault());
    this.show();
    this.#watch();
  }

  get unsaved() {
    return this.text.value !== this.#seen.text;
  }

  show(otherwise = "Saved") {
    const rival = this.#rival;
    document.title = `${this.unsaved ? "• " : ""}${this.name} – Sojourn`;
    byId("saved").textContent = this.unsaved || rival ? "Not saved" : otherwise;
    byId("save").disabled = !this.unsaved || rival !== null;
    byId("conflict").hidden = rival === null;
    byId("theirs").hidden = rival?.text === null;
    byId("conflict-text").textContent =
      rival?.text === null
        ? "The file has been moved or deleted, or can no longer be read."
        : "Another program has changed the file, and you have changes here too. Saving yours will replace theirs.";
  }

  /** The server refuses unless the file is still the version that is being replaced. */
  save(replacing) {
    const saving = async () => {
      const text = this.text.value;
      if (!replacing && !this.unsaved) return;
      try {
        const { revision } = await ask("PUT", "file", { text, revision: (replacing ?? this.#seen).revision });
        [this.#seen, this.#rival] = [{ text, revision }, null];
        this.show();
      } catch (error) {
        if (error.status !== 409) throw error;
        await this.#look();
      }
    };
    return this.#inTurn(() => attempt("Not saved", saving));
  }

  /** One at a time, or a look that began before a save would take the old text for someone's change. */
  #inTurn(job) {
    return (this.#turn = this.#turn.then(job));
  }

  async #watch() {
    await this.#inTurn(() => this.#look());
    setTimeout(() => this.#watch(), POLL_MS);
  }

  async #look() {
    const version = await ask("GET", "file").catch(() => null);
    byId("offline").hidden = version !== null;
    if (version === null) return;
    if (version.tables !== this.tables) {
      this.tables = version.tables;
      this.tablesChanged();
    }
    if (version.revision === (this.#rival ?? this.#seen).revision) return;
    if (version.text === this.text.value || (version.text !== null && !this.unsaved)) return this.#load(version);
    this.#rival = version.revision === this.#seen.revision ? null : version;
    this.show();
  }

  #load(version) {
    [this.#seen, this.#rival] = [version, null];
    this.text.replace(version.text);
    this.show("Loaded changes made by another program");
  }
}
