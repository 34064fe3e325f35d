// A replay's report. All its data is in the page.
import { absent, ready } from "./answer.js";
import { calibration } from "./calibration.js";
import { detail } from "./detail.js";
import { clear, count, element, note, number, plural, table, time, withTimes, withUnit, words } from "./format.js";
import { unpack, unpackGround } from "./frame.js";
import { Page, startOf } from "./page.js";
import { series } from "./report-series.js";
import { scores } from "./scores.js";
import { onMap, siting } from "./siting.js";
import { Stage } from "./stage.js";

const data = JSON.parse(element("data").textContent);
const about = { ...data.about, sensorsLeftOut: data.stride > 1 ? "It has no value in this window, or is one of those that the report leaves out." : undefined };
const frames = d3.index(data.frames, (one) => one.variable, (one) => one.window);
const windows = d3.sort(Array.from(new Set(data.frames.map((one) => one.window)), (window) => ({ window, start: startOf(window), final: true })), (one) => one.start);
const ground = ready(unpackGround(data.atlas));
const scored = data.scores.length ? ready(data.scores) : absent("Set field.scores: true in the config, with model: learn, to have the model scored.");
let shown = {};

const page = new Page(about, {
  opening: data.fullest || null,
  windows: () => ready(windows),
  latest: () => windows.at(-1),
  variables: () => [...new Set([...about.variables, ...frames.keys()])],
  lacks: (when) => absent(`This report does not hold a window that starts at ${when}.`),
  ground: () => ground,
  scores: () => scored,
  troubled: () => new Set(),
  frame({ window }, variable, lead) {
    const packed = lead ? data.forecasts.find((one) => one.window === window && one.variable === variable && one.lead === lead) : frames.get(variable)?.get(window);
    if (packed && packed !== shown.packed) shown = { packed, answer: ready(unpack(packed)) };
    return packed ? shown.answer : absent(lead ? `This report does not hold that forecast of ${variable}.` : `This window has no fit of ${variable}.`);
  },
});
const stage = new Stage(element("map-card"), about, page.choose);

const WRONG = new Set(["stuck", "biased", "erratic", "rejected", "silent"]);
const VERDICTS = { rejected: "all rows rejected", recovered: "ok, after a fault", patchy: "often silent" };
/** A mean over all the windows says nothing of a sensor that had a fault in some. A steady bias has its own figure. */
const isSteady = (row) => (row.verdict === "biased" ? row.offset !== "" : ["ok", "patchy"].includes(row.verdict));
const amount = (text, row) => (text && isSteady(row) ? withUnit(number(+text), row.unit) : "");
/** The table's columns, from a row of sensors.csv. */
const COLUMNS = {
  Sensor: (row) => row.sensor,
  "At the end": (row) => VERDICTS[row.verdict] ?? row.verdict,
  Variable: (row) => row.variable,
  "Wrong since": (row) => (WRONG.has(row.verdict) && row.since ? time(row.since) : ""),
  Uptime: (row) => row.uptime && d3.format(".1~%")(+row.uptime),
  "Last reported": (row) => row.last_window && time(row.last_window),
  "Windows in doubt": (row) => `${count(row.windows_in_doubt)} of ${count(row.windows)}`,
  "Reads high by": (row) => amount(row.offset, row),
  Noise: (row) => amount(row.noise, row),
  Evidence: (row) => withTimes(row.evidence),
};

/** Shows a sensor in the first window that the report holds from the start of its fault on, if it has had one. */
function findSensor({ sensor, variable, since }) {
  const has = (frame) => frame.sensors.find(([id]) => id === sensor);
  const own = [...(frames.get(variable || page.view.variable)?.values() ?? [])];
  const frame = own.find((one) => (since ? startOf(one.window) >= startOf(since) : one.window === page.view.window) && has(one)) ?? own.findLast(has) ?? data.frames.findLast(has);
  page.choose({ sensor, ...(frame ? { variable: frame.variable, window: frame.window } : {}) });
  if (frame) stage.map.centreOn(has(frame)[1]);
  element("map-frame").scrollIntoView();
  element("map").focus({ preventScroll: true });
}

function showSensors() {
  const panel = clear("sensor-table");
  const [header, ...cells] = data.sensors;
  if (!cells.length) return note(panel, "Set input.sensor and field.residuals: true in the config to have each sensor judged.");
  const rows = cells.map((row) => Object.fromEntries(d3.zip(header, row)));
  note(panel, "The worst come first. A window is in doubt while an alert for its value stands. “Reads high by” and “Noise” compare a sensor with what was expected of it, and are left out where a fault spoils them.").append("span").attr("class", "screen-only").text(" Choose a sensor to see it on the map.");
  const lines = table(panel, Object.keys(COLUMNS), rows.map((row) => Object.values(COLUMNS).map((cell) => cell(row))));
  lines.data(rows).select("td").text("").append("button").attr("class", "link").text((row) => row.sensor).on("click", (_, row) => findSensor(row));
}

function showIncidents() {
  const panel = clear("incident-table");
  if (!data.incidents.length) return note(panel, data.watched ? "There was none." : "Add alerts: {} to the config to be told of faulty sensors.");
  const state = (one) => (one.ending ? `ended ${one.ended && time(one.ended)}` : "open at the end");
  const rows = data.incidents.map((one) => [withTimes(one.onset ?? one.since ?? ""), words(one.reason), state(one), withTimes([one.text, one.latest, one.ending].filter(Boolean).join(" "))]);
  const lines = table(panel, ["Since", "Reason", "State", "What happened"], rows).data(data.incidents).classed("ended", (one) => one.ending);
  lines.filter((one) => one.sensors.length && (one.onset ?? one.since)).select("td").text("").append("button").attr("class", "link")
    .text((one) => withTimes(one.onset ?? one.since)).on("click", (_, one) => findSensor({ sensor: one.sensors[0], variable: one.variable, since: one.onset ?? one.since }));
}

function showExtent() {
  const shape = data.frames.find((one) => one.grid)?.grid.shape;
  const rows = data.sensors.length - 1;
  const omissions = [
    windows.length < data.windows && `The map has ${count(windows.length)} of the windows, spread evenly. replay --maps draws them all.`,
    shape && String(shape) !== String(about.grid) && `Its grid is thinned from ${about.grid.join(" × ")} cells to ${shape.join(" × ")}.`,
    data.leadsHeld < about.leads.length && `It has the nearest ${count(data.leadsHeld)} of the ${about.leads.length} forecasts.`,
    data.stride > 1 && `It has about one sensor in ${data.stride}, and every suspect one.`,
    rows > 0 && rows < data.sensorCount && `The table has the worst ${count(rows)} of ${count(data.sensorCount)} sensors, and the CSV file beside this report has all.`,
    data.incidents.length < data.incidentCount && `It lists the first ${count(data.incidents.length)} of ${count(data.incidentCount)} incidents.`,
  ].filter(Boolean);
  const panel = clear("extent");
  panel.append("p").text(`The replay has ${plural(data.windows, "window")} with a fit${data.windows > 1 ? `, from ${time(data.first)} to ${time(data.last)}` : ""}.`);
  (omissions.length ? omissions : ["No window, sensor or incident is left out."]).forEach((text) => note(panel, text));
}

function showFits() {
  const panel = clear("fit-table");
  const statuses = Object.entries(data.statuses);
  const troubled = statuses.filter(([name]) => name !== "ok");
  note(panel, `${count(data.statuses.ok?.count ?? 0)} of ${plural(d3.sum(statuses, ([, one]) => one.count), "fit")} are ok.`);
  if (troubled.length) table(panel, ["Status", "Fits", "What to do"], troubled.map(([name, one]) => [words(name), count(one.count), one.description]));
}

function showRejections() {
  const panel = clear("rejections");
  if (!Object.keys(data.rejected).length) note(panel, "No row was rejected.");
  for (const [reason, { count: rows, advice, examples }] of Object.entries(data.rejected)) {
    panel.append("p").text(`${plural(rows, "row")} as ${reason}. ${advice}`);
    examples.forEach((example) => note(panel, example));
  }
}

document.title = `${about.name} · Fieldstream report`;
element("name").textContent = about.name;
element("summary").textContent = data.summary;
element("map-card").hidden = !windows.length;
page.add((now) => stage.show(now), detail(about, page.choose, false), ...series(data, page), scores(page.choose));
const [calibrated, advice] = [ready(data.calibration), data.siting.length ? ready(data.siting) : absent("This replay gives no advice. That needs a window with a map, and a replay without a broker.")];
page.add(calibration(() => calibrated), siting(() => advice, onMap(page, stage)));
page.draw();
showExtent();
showSensors();
showIncidents();
showFits();
showRejections();
