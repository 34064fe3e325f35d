// The dashboard's source of results. It asks the server once a second what is new. An event stream would hold one of the
// six connections that a browser allows to a server, for each tab.
import { LOADING, absent, failed, ready } from "./answer.js";
import { Answers, api, pause } from "./api.js";
import { time } from "./format.js";
import { isLacking, unpack, unpackGround } from "./frame.js";
import { troubledBy } from "./incidents.js";
import { startOf } from "./page.js";

const POLL_MILLIS = 1000;
const STATUS_PATIENCE_MILLIS = 6000;
/** Steps through time that come faster than this ask for no map until they slow down. */
const STEP_MILLIS = 60;
const NOT_YET = absent("This window has not been computed yet.");
const NO_SCORES = absent("Set field.scores: true in the config, with model: learn, to have the model scored.");
const SCORES_MILLIS = 15_000;
const NOTHING = ready([]);

export class Server {
  /** The answer of /api/status. */
  status = LOADING;
  /** The last status that came. */
  #known = null;
  #windows = LOADING;
  #version = 0;
  #changes = 0;
  #layers;
  #about;
  #answers;
  #onChange;
  #step = { window: null, time: 0 };

  constructor(about, onChange) {
    this.#about = about;
    this.#onChange = onChange;
    this.#answers = new Answers(onChange);
    this.#layers = about.variables;
  }

  /** A tab that is out of sight asks nothing. */
  async follow() {
    for (;;) {
      await this.#poll();
      this.#onChange();
      await pause(POLL_MILLIS);
      if (!document.hidden) continue;
      await new Promise((resume) => document.addEventListener("visibilitychange", resume, { once: true }));
      this.status = { ...LOADING, text: "Catching up…" };
      this.#onChange();
    }
  }

  async #poll() {
    try {
      const status = await api("status", {}, { patience: STATUS_PATIENCE_MILLIS });
      if (status.aboutVersion !== this.#about.version) return location.reload();
      const known = this.#windows.value ?? [];
      // Windows that have expired, or been reset, show only in the count.
      const kept = known.length > status.windowCount ? [] : known;
      if (status.windowsVersion !== this.#version || !this.#windows.value || kept !== known) {
        const changed = await api("windows", { since: d3.max(kept, (one) => one.version) ?? 0 });
        const byStart = new Map([...kept, ...changed.map((one) => ({ ...one, start: startOf(one.window) }))].map((one) => [one.window, one]));
        this.#windows = ready(d3.sort(byStart.values(), (one) => one.start));
        this.#version = status.windowsVersion;
      }
      this.status = ready(status);
      this.#known = status;
    } catch (problem) {
      this.status = { ...failed(problem.message), status: problem.status };
      if (!this.#windows.value) this.#windows = this.status;
    }
  }

  ask(route, query, options) {
    return this.#answers.ask(route, query, options);
  }

  /** One window's records of an output, as an answer; an empty list if it has none. */
  records(output, window) {
    return window.outputs.includes(output) ? this.ask(output, { window: window.window }, { version: window.version, wait: 150, rest: 1000 }) : NOTHING;
  }

  windows() {
    return this.#windows;
  }

  latest() {
    // A window that has not begun has only the readings of fast clocks.
    const now = +new Date(this.#known?.time);
    const listed = this.#windows.value ?? [];
    const windows = listed.at(-1)?.start > now && listed[0].start <= now ? listed.filter((one) => one.start <= now) : listed;
    const lastWith = (output) => windows.findLast((one) => one.outputs.includes(output));
    return (this.#about.onDemand ? undefined : lastWith("grid")) ?? lastWith("fits") ?? windows.at(-1);
  }

  variables() {
    return this.#layers;
  }

  lacks(when) {
    const windows = this.#windows.value;
    if (this.#known.indexing) return { ...LOADING, text: "Reading the history…" };
    if (!when) return absent(`No results yet. Send readings: curl --data-binary @readings.csv ${new URL("api/readings", location.href)}`);
    const kept = windows.length ? ` Those that are kept start from ${time(windows[0].window)} to ${time(windows.at(-1).window)}.` : "";
    return absent(`No window that starts at ${when} is kept.${kept}`);
  }

  frame(window, variable, lead = 0) {
    if (!this.#about.outputs.includes("fits")) return absent("Add a field section to the config to see a map. field: {} will do.");
    if (!window.outputs.includes("fits")) return NOT_YET;
    const answer = this.ask("frame", { window: window.window, variable, lead }, { version: window.version, wait: this.#pace(window), read: unpack });
    if (!answer.value) return answer;
    if (answer.value.fit && lead) return answer.value.grid || answer.value.sensors.length ? answer : absent(`This window has made no forecast of ${variable}.`);
    if (answer.value.fit) return isLacking(answer.value, this.#about) ? NOT_YET : answer;
    if (!this.#about.variables.includes(variable)) return absent(`This window has no variable called ${variable}.`);
    return window.final ? absent(`This window has no fit of ${variable} yet.`) : NOT_YET;
  }

  #pace(window) {
    return window.window !== this.#step.window && performance.now() - this.#step.time < STEP_MILLIS ? STEP_MILLIS : 0;
  }

  /** It waits for the list of windows, which drawing the atlas would hold up. */
  ground() {
    return this.#windows === LOADING ? LOADING : this.ask("atlas", {}, { read: unpackGround });
  }

  /** While the windows are played, a fit for each would queue up, so the map's cell answers. */
  predict({ view, current, frame }) {
    const { variable, at, covariates, playing, lead } = view;
    if (playing && !covariates) return undefined;
    if (!frame.value.grid && !covariates && this.#about.covariates.length) return absent("Give this place's covariates.");
    const query = { variable, position: at, window: current.window, lead, ...(covariates ? { covariates } : {}) };
    const answer = this.ask("predict", query, { version: current.version, wait: 120, rest: 1500 });
    return answer.status === 404 ? absent(`There is no answer here: ${answer.why}.`) : answer;
  }

  /** They come just after their window's fits, so they are asked for by the clock too. */
  scores() {
    if (!this.#about.outputs.includes("scores")) return NO_SCORES;
    return this.ask("scores", {}, { version: `${this.#version} ${Math.floor(performance.now() / SCORES_MILLIS)}`, rest: 3000 });
  }

  calibration() {
    return this.ask("calibration", {}, { version: `${this.#version} ${Math.floor(performance.now() / SCORES_MILLIS)}`, rest: 3000 });
  }

  /** The advice is slow to change, so it is asked for again when the windows have grown by a tenth. */
  siting(variable) {
    const windows = this.#windows.value?.length;
    return windows === undefined ? this.#windows : this.ask("siting", { variable }, { version: Math.floor(Math.log(windows + 1) / Math.log(1.1)), wait: 500, rest: 5000 });
  }

  incidents() {
    return this.#known ? this.ask("incidents", {}, { version: `${this.#known.incidentsVersion} ${this.#changes}` }) : this.status;
  }

  /** The list of sensors. It is asked for again when a window closes, and when anything else that it rests on changes. */
  visits(query) {
    if (!this.#known) return this.status;
    const { merge, incidentsVersion, notesVersion, indexing } = this.#known;
    return this.ask("sensors", query, { version: String([merge?.watermark, merge?.waiting, incidentsVersion, notesVersion, indexing, this.rejectedCount(), this.#changes]), rest: 2000 });
  }

  notes(query) {
    return this.#known ? this.ask("notes", query, { version: `${this.#known.notesVersion} ${this.#changes}` }) : this.status;
  }

  async writeNote(note) {
    const answer = await api("notes", {}, { method: "POST", sent: note });
    this.#changes++;
    return answer;
  }

  rejectedCount() {
    return d3.sum(Object.values(this.#known?.rejected ?? {}));
  }

  troubled(window) {
    return troubledBy(this.incidents().value ?? [], window);
  }

  async acknowledge(id, undo) {
    await api("acknowledge", { id, undo }, { method: "POST" });
    this.#changes++;
  }

  /** Fetches the maps on either side of the chosen one, so that a step finds its own at hand. */
  drawn({ view, windows, index, current, frame }) {
    if (current && current.window !== this.#step.window) this.#step = { window: current.window, time: performance.now() };
    if (frame.value && !view.lead && (!view.latest || view.playing)) [windows[index + 1], windows[index - 1]].forEach((one) => one && this.frame(one, view.variable));
    const fits = (current && this.#about.outputs.includes("sources") && this.records("fits", current).value) || [];
    const layers = [...new Set([...this.#layers, ...fits.map((fit) => fit.variable)])];
    this.#answers.sweep();
    if (layers.length > this.#layers.length) (this.#layers = layers), this.#onChange();
  }
}
