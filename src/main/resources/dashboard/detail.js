// The answer for the chosen sensor or place, in the chosen window.
import { differs, isSlow } from "./answer.js";
import { element, leadName, number, place, rounded, setText, time, withUnit } from "./format.js";
import { quantityOf, reading } from "./frame.js";

const MARKUP = `
  <h2><span id="detail-name"></span> <button id="detail-close" aria-label="Close">×</button></h2>
  <div aria-live="polite">
    <p><span id="detail-value"></span> <span id="detail-when" class="note"></span></p>
    <p id="detail-text" class="note"></p>
  </div>
  <form id="covariates" class="controls note" hidden></form>
  <div id="detail-chart"></div>
  <a id="detail-download" class="note" hidden>Its whole history as CSV</a>`;

/** Which covariates an estimate rests on, in words; empty if it needs none. */
export function assumption({ covariates = {}, covariatesAssumed }) {
  const list = Object.entries(covariates).map(([name, value]) => `${name} ${number(covariatesAssumed ? +value.toPrecision(4) : value)}`).join(", ");
  return list && (covariatesAssumed ? `Assumes ${list}, as the map does here.` : `For ${list}, as given.`);
}

function ofPlace({ about, view, estimate }) {
  if (!estimate.value) return estimate;
  const { mean, standardError: error, lower, upper, supported, reading: read, exact } = estimate.value;
  const range = (from, to) => `${rounded(from, error)} to ${rounded(to, error)}`;
  const parts = [
    lower === undefined ? `Standard error ${rounded(error, error)}.` : `95% interval ${range(lower, upper)}.`,
    assumption(estimate.value),
    read && `A sensor here would read ${range(read.lower, read.upper)}.`,
    !supported && "No sensor is in reach, so this is a guess.",
    exact ? "This is the model's exact answer." : "This is read from the map's grid.",
  ];
  return { ...estimate, figure: withUnit(rounded(mean, error), quantityOf(about, view.variable).unit), text: parts.filter(Boolean).join(" ") };
}

function ofSensor({ about, view, frame }) {
  if (!frame.value) return frame;
  const sensor = frame.value.sensors.find((one) => one.id === view.sensor);
  if (!sensor) return { ...frame, text: about.sensorsLeftOut ?? (frame.value.sensors.length ? "It has no value in this window." : "This window's fit gives no sensors' values.") };
  const amount = (value) => reading(value, frame.value, about);
  const estimated = (value) => withUnit(rounded(value, Math.abs(sensor.upper - sensor.lower) / 4), quantityOf(about, view.variable).unit);
  const interval = sensor.lower === undefined ? "" : `95% interval ${estimated(sensor.lower)} to ${estimated(sensor.upper)}. `;
  const where = `At ${place(sensor.position, about)}.`;
  if (sensor.state === "forecast") return { ...frame, figure: estimated(sensor.value), text: `${interval}${where}` };
  if (sensor.state === "silent") return { ...frame, figure: "Silent", text: sensor.expected === null ? `It was last at ${place(sensor.position, about)}.` : `Filled with ${estimated(sensor.expected)}. ${interval}${where}` };
  const expected = sensor.expected === null ? "" : `Expected ${amount(sensor.expected)}. `;
  const verdict = sensor.state === "flagged" ? "This reading is not believed. " : "";
  return { ...frame, figure: amount(sensor.value), text: `${expected}${verdict}${where}` };
}

/** Names the window that the chosen forecast is for. */
export const forecastFor = ({ about, view, frame }) => (frame.value ? `forecast for ${time(frame.value.target)}` : `forecast ${leadName(about, view.lead)} after ${time(view.window)}`);

/** Only a page that `predicts` can take a place's own covariates. */
export function detail(about, choose, predicts = true) {
  const box = element("detail");
  box.innerHTML = MARKUP;
  const close = () => (choose({ sensor: null, at: null }), element("map").focus({ preventScroll: true }));
  element("detail-close").onclick = close;
  box.addEventListener("keydown", (event) => event.key === "Escape" && close());
  const form = d3.select("#covariates").on("submit", (event) => event.preventDefault());
  const inputs = form.selectAll("label").data(about.covariates).join("label").text((name) => `Its own ${name} `).append("input").attr("type", "number").attr("step", "any").nodes();
  form.on("change", () => {
    // One that is left empty keeps the map's value, which it shows in grey.
    const given = inputs.map((input) => parseFloat(input.value || input.placeholder));
    if (inputs.every((input) => !input.value)) choose({ covariates: null });
    else if (given.every(Number.isFinite)) choose({ covariates: given });
  });
  return (now) => {
    const { sensor, at, covariates, variable, window, lead } = now.view;
    const opens = box.hidden && (sensor !== null || at);
    box.hidden = sensor === null && !at;
    if (box.hidden) return;
    const answer = at ? ofPlace(now) : ofSensor(now);
    setText("detail-name", at ? place(at, about) : `Sensor ${sensor}`);
    setText("detail-value", answer.figure ?? "–");
    setText("detail-when", `${variable}, ${lead ? forecastFor(now) : time(window)}${isSlow(answer) ? ", updating…" : ""}`);
    setText("detail-text", answer.text);
    element("detail-text").classList.toggle("warning", answer.state === "failed");
    element("covariates").hidden = !at || !inputs.length || !predicts;
    if (differs("covariates", at, covariates)) inputs.forEach((input, c) => Object.assign(input, { value: covariates?.[c] ?? "", placeholder: "" }));
    if (answer.value?.covariatesAssumed) inputs.forEach((input, c) => (input.placeholder = +(answer.value.covariates[about.covariates[c]]?.toPrecision(4) ?? 0)));
    // On a phone it is a sheet over the foot of the screen, and the map moves up to stay in sight.
    if (opens && getComputedStyle(box).position === "fixed") element("map-frame").scrollIntoView();
  };
}
