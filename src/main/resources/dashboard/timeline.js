// The controls that move through the windows, and the chosen window's label.
import { differs, isSlow } from "./answer.js";
import { element, setText, time } from "./format.js";

const PLAY_MILLIS = 700;
const FORECAST_SHARE = 0.2;
const MARKUP = `
  <button id="play">Play</button>
  <button id="earlier" aria-label="Earlier window">‹</button>
  <span class="slider"><input type="range" id="time" min="0" max="0" aria-label="Window" /><span id="ahead" aria-hidden="true" hidden></span><svg id="revised" preserveAspectRatio="none" aria-hidden="true"></svg></span>
  <button id="later" aria-label="Later window">›</button>
  <output id="when"></output>
  <span id="state" class="badge" hidden></span>
  <button id="follow" aria-pressed="true">Latest</button>`;

/** The badge's class and text. They describe the numbers on the map, which may be behind what the server has. */
function standing({ view, current, frame }) {
  if (frame.state === "failed") return ["bad", "failed"];
  if (frame.state === "loading") return ["provisional", "loading…"];
  if (!current) return ["", ""];
  if (view.lead) return ["forecast", "forecast"];
  if (isSlow(frame)) return ["provisional", "updating…"];
  if (frame.value?.fit.status === "no-readings") return ["provisional", "no readings"];
  const { final, revision } = frame.value?.fit ?? current;
  return !final || !current.final ? ["provisional", "provisional"] : revision ? ["revised", `revised ×${revision}`] : ["final", "final"];
}

export class Timeline {
  #now;
  #choose;
  #player = 0;

  constructor(box, choose) {
    box.innerHTML = MARKUP;
    this.#choose = choose;
    element("time").oninput = ({ target }) => this.#go(this.#stepAt(target.valueAsNumber));
    element("time").onkeydown = (event) => {
      const by = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
      if (!by || event.altKey || event.metaKey || !this.#now.about.leads.length) return;
      event.preventDefault();
      this.#go(by < 0 ? this.#step() - 1 : this.#next());
    };
    element("earlier").onclick = () => this.#go(this.#step() - 1);
    element("later").onclick = () => this.#go(this.#next());
    element("play").onclick = () => choose({ playing: !this.#now.view.playing });
    element("follow").onclick = () => choose({ latest: true });
  }

  /** The steps are the windows, and then the latest one's forecasts. */
  #step() {
    const { about, view, windows, index } = this.#now;
    const ahead = about.leads.findIndex((one) => one.lead === view.lead);
    return ahead < 0 ? index : windows.length + ahead;
  }

  /** How many of the slider's units each forecast takes, so that they can be reached however long the history is. */
  #leadWidth() {
    const { about, windows } = this.#now;
    return Math.max(1, Math.round((FORECAST_SHARE * windows.length) / (about.leads.length || 1)));
  }

  #stepAt(position) {
    const last = this.#now.windows.length - 1;
    return position <= last ? position : last + Math.ceil((position - last) / this.#leadWidth());
  }

  #positionOf(step) {
    const last = this.#now.windows.length - 1;
    return step <= last ? step : last + (step - last) * this.#leadWidth();
  }

  #steps() {
    const { about, windows } = this.#now;
    return windows.length && windows.length + about.leads.length;
  }

  #next() {
    return this.#step() + (this.#now.current ? 1 : 0);
  }

  #go(step) {
    const { about, view, windows } = this.#now;
    if (step < 0 || step >= this.#steps()) return;
    if (step < windows.length) return this.#choose({ window: windows[step].window });
    // A forecast that a link has named keeps its window.
    this.#choose({ lead: about.leads[step - windows.length].lead, ...(view.lead ? {} : { latest: true, playing: view.playing }) });
  }

  show(now) {
    this.#now = now;
    const { about, view, windows, frame } = now;
    if (differs("playing", view.playing)) {
      clearInterval(this.#player);
      // On a slow network it waits for each map.
      if (view.playing) this.#player = setInterval(() => this.#now.frame.state !== "loading" && this.#go(this.#next() % this.#steps()), PLAY_MILLIS);
      element("play").textContent = view.playing ? "Pause" : "Play";
    }
    const max = Math.max(0, this.#positionOf(this.#steps() - 1));
    Object.assign(element("time"), { max, value: view.lead ? this.#positionOf(this.#step()) : Math.min(now.index, windows.length - 1) });
    element("ahead").hidden = !about.leads.length || !windows.length;
    element("ahead").style.setProperty("--share", 1 - (windows.length - 1) / (max || 1));
    const start = view.lead ? frame.value?.target : view.window;
    const label = start ? time(start, windows.slice(-2).some((one) => time(one.window).includes(":"))) : "";
    element("time").ariaValueText = view.lead ? `forecast ${label}` : label;
    // The label keeps its room while a forecast loads, or the slider would stretch under the pointer.
    element("when").style.minWidth = label ? "" : `${element("when").offsetWidth}px`;
    setText("when", label);
    element("follow").ariaPressed = view.latest && !view.lead;
    const [kind, textContent] = standing(now);
    Object.assign(element("state"), { hidden: !kind, className: `badge ${kind}`, textContent });
    element("map-frame").className = view.lead ? "forecast" : textContent === "provisional" ? kind : "";
    if (!differs("revisions", windows)) return;
    const marks = windows.flatMap((one, at) => (one.revision ? [`M${at},0v1`] : []));
    d3.select("#revised").attr("viewBox", [0, 0, Math.max(1, max), 1]).selectAll("path").data([marks.join("")]).join("path").attr("d", (path) => path);
  }
}
