// The map with its controls, legend and timeline. The dashboard and the report both show it.
import { differs } from "./answer.js";
import { legend } from "./charts.js";
import { FieldCurve } from "./curve.js";
import { assumption } from "./detail.js";
import { axisName, clear, count, element, leadName, named, number, place, plural, rounded, setOptions, setText, time, withUnit, words } from "./format.js";
import { cellAt, estimateAt, quantityOf, reading } from "./frame.js";
import { FieldMap } from "./map.js";
import { weakLeads } from "./scores.js";
import { Timeline } from "./timeline.js";

const MARKUP = `
  <div class="controls">
    <select id="variable" aria-label="Variable"></select>
    <select id="above" aria-label="What the map shows" hidden></select>
    <label><input type="checkbox" id="error" /> Standard error</label>
    <label><input type="checkbox" id="sensors" checked /> Sensors</label>
    <label id="streets-control" hidden><input type="checkbox" id="streets" /> Street map</label>
    <label id="slice-control" hidden><span id="slice-name"></span> <input type="range" id="slice" min="0" value="0" /> <output id="slice-at"></output></label>
    <button id="whole" class="push">Whole network</button>
  </div>
  <div id="map-frame">
    <div id="map" tabindex="0" role="application" aria-label="The map. Arrow keys pan, plus and minus zoom, 0 resets, and Enter picks what is in the middle."></div>
    <p id="axis-across" class="axis" hidden></p>
    <p id="axis-up" class="axis" hidden></p>
    <p id="map-forecast" hidden></p>
    <p id="map-note" role="status" hidden></p>
    <p id="readout" aria-live="polite" hidden></p>
  </div>
  <div id="timeline" class="controls timeline"></div>
  <div class="under-map">
    <div id="legend"></div>
    <div class="note">
      <p id="symbols"></p>
      <details id="range">
        <summary>Colour scale</summary>
        <div class="controls">
          <input type="number" step="any" id="lowest" aria-label="Lowest colour" /> to <input type="number" step="any" id="highest" aria-label="Highest colour" />
          <button id="fit-range">Fit this window</button> <button id="usual-range">Usual</button>
        </div>
      </details>
    </div>
    <p id="fit" class="note"></p>
    <p id="weak" class="note warning" hidden></p>
  </div>`;

/** The statuses of a fit with which nothing is wrong. */
const MAPPED = ["ok", "no-readings"];

/** Which of the variable's thresholds the map shows the chance of passing, or -1. */
const thresholdOf = ({ about, view }) => (view.error ? -1 : quantityOf(about, view.variable).thresholds.indexOf(view.above?.[0]));

export class Stage {
  map;
  #timeline;
  #now;
  /** Where the pointer is, and which sensor is under it. What is there is looked up anew for each state. */
  #pointer = null;
  /** The centre that the map is known to have, and whether it is being moved to match the state. */
  #centre = null;
  #isPlacing = false;
  #slices = 0;

  constructor(box, about, choose) {
    box.innerHTML = MARKUP;
    this.#timeline = new Timeline(element("timeline"), choose);
    this.map = new (about.bounds.length === 1 ? FieldCurve : FieldMap)(element("map"), about, {
      pick: ({ sensor, position }) => choose(sensor?.id ? { sensor: sensor.id } : { at: (sensor?.position ?? position).map((at) => +at.toPrecision(9)) }),
      hover: (found) => ((this.#pointer = found), this.#showReadout()),
      move: () => this.#now && !this.#isPlacing && choose({ centre: (this.#centre = this.map.view) }),
      whole: () => choose({ centre: null }),
    });
    new ResizeObserver(() => this.#place(() => (this.map.resize(), this.#centre || this.map.reset()))).observe(element("map"));
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.map.draw());
    for (const event of ["beforeprint", "afterprint"]) {
      addEventListener(event, () => (document.documentElement.classList.toggle("on-paper", event === "beforeprint"), this.map.draw()));
    }
    element("streets-control").hidden = !(about.geographic && about.streets);
    element("variable").onchange = ({ target }) => choose({ variable: target.value });
    for (const name of ["error", "sensors", "streets"]) element(name).onchange = ({ target }) => choose({ [name]: target.checked });
    element("above").onchange = ({ target }) => choose({ above: target.value ? [Number(target.value)] : null });
    element("slice").oninput = ({ target }) => choose({ slice: target.valueAsNumber });
    element("whole").onclick = () => choose({ centre: null });
    element("lowest").onchange = element("highest").onchange = () => {
      const range = [element("lowest").valueAsNumber, element("highest").valueAsNumber];
      if (range[0] < range[1]) choose({ range });
    };
    element("fit-range").onclick = () => {
      const own = this.#now.frame.value?.ownScale;
      if (own) choose({ range: [own.lower, own.upper] });
    };
    element("usual-range").onclick = () => choose({ range: null });
  }

  show(now) {
    this.#now = now;
    const { about, view, frame, ground, variables, troubled } = now;
    this.#timeline.show(now);
    setOptions("variable", [...new Set([...variables, view.variable])].map((name) => [name, name]), view.variable);
    for (const name of ["error", "sensors", "streets"]) element(name).checked = view[name];
    const { unit, thresholds } = quantityOf(about, view.variable);
    element("above").hidden = !thresholds.length || !about.grid;
    setOptions("above", [["", "Values"], ...thresholds.map((limit) => [limit, `Chance above ${withUnit(number(limit), unit)}`])], thresholds[thresholdOf(now)] ?? "");
    this.#place(() => {
      if (about.geographic) this.map.setAtlas(ground.value?.atlas ?? null), this.map.setStreets(view.streets ? about.streets : null);
      if (String(view.centre) !== String(this.#centre)) view.centre ? (this.map.view = view.centre) : this.map.reset();
    });
    this.#centre = view.centre;
    const { variable, error, sensors, slice, range, at, sensor } = view;
    if (differs("map", frame.value, frame.text, variable, error, thresholdOf(now), sensors, slice, range, at, sensor, String([...troubled]))) this.#showField(now);
    element("map-forecast").hidden = !view.lead;
    setText("map-forecast", view.lead ? `Forecast, ${leadName(about, view.lead)} ahead` : "");
    const weak = view.lead ? weakLeads(now, view.lead) : "";
    element("weak").hidden = !weak;
    setText("weak", weak);
    this.#showReadout();
  }

  /** Moves the map in a way that is no choice of the user's. */
  #place(move) {
    this.#isPlacing = true;
    try {
      move();
    } finally {
      this.#isPlacing = false;
    }
  }

  #showField({ about, view, frame, troubled }) {
    const { grid, fit, sensors = [], scale = { lower: 0, upper: 1, error: 1 } } = frame.value ?? {};
    const quantity = quantityOf(about, view.variable);
    const range = view.range ?? [scale.lower, scale.upper];
    const chosen = thresholdOf({ about, view });
    const isPlain = !view.error && chosen < 0;
    const colours = chosen >= 0 ? d3.scaleSequential([0, 100], d3.interpolateRdPu) : view.error ? d3.scaleSequential([0, scale.error], d3.interpolateOrRd) : d3.scaleSequential(range, quantity.circular ? d3.interpolateSinebow : d3.interpolateViridis);
    const { slice, depth, isNear } = this.#slice(about, grid, view.slice);
    const arrows = quantity.circular > 0 && isPlain;
    this.map.show({
      ...{ grid, colours, quantity, slice, depth, troubled, arrows, errors: !isPlain },
      values: grid && (chosen >= 0 ? grid.above[chosen].map((chance) => 100 * chance) : view.error ? grid.standardError : grid.mean),
      sensors: view.sensors ? sensors.filter(isNear) : [],
      marked: view.at ?? sensors.find((one) => one.id === view.sensor)?.position,
    });
    const title = chosen >= 0 ? `chance that ${view.variable} is above ${withUnit(number(view.above[0]), quantity.unit)} (%)` : `${view.error ? "standard error of " : ""}${named(view.variable, quantity.unit)}`;
    const axes = { "axis-across": `${axisName(about, 0)} →`, "axis-up": `${about.bounds.length === 1 ? title : axisName(about, 1)} →` };
    for (const [id, textContent] of Object.entries(axes)) Object.assign(element(id), { hidden: about.geographic, textContent });
    const coloured = Boolean(grid) || sensors.length > 0;
    const panel = clear("legend");
    if (coloured) legend(panel, colours, title);
    element("range").hidden = !isPlain || arrows;
    ["lowest", "highest"].forEach((id, end) => document.activeElement !== element(id) && (element(id).value = coloured || view.range ? range[end] : ""));
    const pointing = quantity.isWind ? " Arrows fly with the wind." : " Arrows point along the bearing, clockwise from up.";
    element("symbols").textContent = `${!isPlain && about.bounds.length > 1 ? "Hatched" : "Faded"}: no sensor in reach. Red ring: suspect. Hollow: silent.${arrows ? pointing : ""}`;
    element("fit").textContent = fit && view.lead ? `Forecast from the readings up to the window of ${time(view.window)}${fit.final ? "" : ", which is still open"}. The dots are forecasts too.` : describe(fit, quantity.unit);
    element("fit").classList.toggle("warning", Boolean(fit) && !view.lead && !MAPPED.includes(fit.status));
    const reason = frame.text ?? (grid ? "" : view.lead && about.grid ? "This forecast's map is not kept." : MAPPED.includes(fit.status) ? "Set field.grid in the config to see a map." : `No map for this window: ${words(fit.status)}. ${fit.description ?? ""}`);
    Object.assign(element("map-note"), { hidden: !reason, className: frame.state });
    setText("map-note", reason);
    element("map").ariaBusy = frame.state === "loading";
  }

  /** The chosen slice of a volume, its depth as a list, and a test for the sensors near it. The control stays while a map loads. */
  #slice(about, grid, wanted) {
    const third = about.bounds[2];
    const slices = (this.#slices = grid?.shape[2] ?? this.#slices);
    element("slice-control").hidden = !slices;
    if (!slices) return { slice: 0, depth: third ? [d3.mean(third)] : [], isNear: () => true };
    const slice = Math.min(slices - 1, wanted);
    const depth = d3.scaleLinear([-0.5, slices - 0.5], third);
    Object.assign(element("slice"), { max: slices - 1, value: slice });
    element("slice-name").textContent = `Slice at ${axisName(about, 2)}`;
    element("slice-at").textContent = number(depth(slice));
    return { slice, depth: [depth(slice)], isNear: (sensor) => Math.abs(depth.invert(sensor.position[2]) - slice) <= 1 };
  }

  /** In the chosen place's cell it gives that place's own answer, so that the page never has two for one place. */
  #showReadout() {
    const { about, view, frame, ground, estimate } = this.#now;
    const lines = [];
    if (this.#pointer && frame.value) {
      const { grid, sensors } = frame.value;
      const position = [...this.#pointer.position.slice(0, 2), ...this.#slice(about, grid, view.slice).depth];
      const isChosen = view.at && grid && cellAt(grid, position, about) >= 0 && cellAt(grid, position, about) === cellAt(grid, view.at, about);
      const found = isChosen ? estimate.value : estimateAt(grid, position, about, ground.value);
      lines.push(place(isChosen ? view.at : position, about), isChosen && !found && estimate.text);
      if (found) {
        const { mean, standardError: error, supported } = found;
        lines.push(`${withUnit(`${rounded(mean, error)} ± ${rounded(error, error)}`, quantityOf(about, view.variable).unit)}${isChosen ? "" : " in this cell"}${supported ? "" : ", a guess"}`, assumption(found));
      }
      const chance = grid?.above?.[thresholdOf(this.#now)]?.[cellAt(grid, position, about)];
      if (chance >= 0) lines.push(`${count(100 * chance)}% chance of being above ${number(view.above[0])}`);
      const under = this.#pointer.sensor;
      const sensor = under && sensors.find((one) => one.id === under.id && String(one.position) === String(under.position));
      const amount = (value) => reading(value, frame.value, about);
      if (sensor) lines.push(`Sensor ${sensor.id} ${sensor.value === null ? "is silent" : `${view.lead ? "is forecast to read" : "reads"} ${amount(sensor.value)}`}${sensor.expected === null ? "" : `; expected ${amount(sensor.expected)}`}`);
    }
    element("readout").hidden = !lines.length;
    setText("readout", lines.filter(Boolean).join("\n"));
  }
}

function describe(fit, unit) {
  if (!fit) return "";
  if (fit.status === "no-readings") return fit.description;
  const unfilled = fit.unfilled ? ` ${plural(fit.unfilled, "silent sensor")} could not be filled.` : "";
  const status = `${fit.status === "ok" ? "" : ` Status: ${words(fit.status)}. ${fit.description ?? ""}`}${unfilled}`;
  if (fit.looRmse === null) return `${count(fit.n)} samples.${status}`;
  const miss = fit.transform === "none" || fit.model === "learn" ? withUnit(number(+fit.looRmse.toPrecision(2)), unit) : `${number(+fit.looRmse.toPrecision(2))} on the ${fit.transform} scale`;
  return `${count(fit.n)} samples. Each is predicted from the others to ${miss}, and ${count(100 * fit.looCoverage)}% fall inside their 95% interval.${status}`;
}
