// The panels below the map.
import { absent, differs, showPanel } from "./answer.js";
import { heatMap, lines } from "./charts.js";
import { clear, count, element, note, number, setOptions, table, time } from "./format.js";
import { span } from "./history.js";

const COURSE_WINDOWS = 200;
const COLOURS = ["var(--accent)", "var(--second)"];

const squared = (about, v) => (about.quantities[v].unit ? `(${about.quantities[v].unit})²` : "");

export function panels(server, choose) {
  element("kernel").onchange = ({ target }) => choose({ kernel: Number(target.value) });
  return (now) => {
    const { about, view, current, frame } = now;
    const v = Math.max(0, about.variables.indexOf(view.variable));
    const ask = (output, get = () => server.records(output, current)) => {
      if (!about.outputs.includes(output)) return absent(`Add ${output} to the config to see this.`);
      if (view.lead) return absent("A forecast has none of this.");
      const answer = current ? get() : frame.state === "absent" ? absent("There is no window to show.") : frame;
      return answer.value?.length === 0 ? absent("Nothing for this window yet.") : answer;
    };
    const kernels = ask("covariance");
    const history = ask("covariance", () => {
      const [query, options] = span(now, COURSE_WINDOWS);
      return current.window === "all" ? absent("There is only one window.") : server.ask("covariance", { window: "every", ...query }, options);
    });
    if (kernels.value) setOptions("kernel", d3.sort(kernels.value, (one) => one.kernel).map((one) => [one.kernel, one.label]), view.kernel);
    element("kernel").hidden = !element("kernel").options.length;
    showPanel("variogram", [kernels], [v], (panel, records) => showVariogram(panel, about, records, v));
    showPanel("course", [history], [v, current?.window], (panel, records) => showCourse(panel, about, records, v, current.window));
    showPanel("matrix", [kernels], [view.kernel], (panel, records) => showMatrix(panel, records.find((one) => one.kernel === view.kernel)));
    showPanel("sources", [ask("sources")], [], (panel, [record]) => showSources(panel, record));
    if (differs("health", server.status)) showHealth(server.status);
  };
}

function showVariogram(panel, about, kernels, v) {
  const filled = d3.sort(kernels.filter((kernel) => kernel.semivariance), (kernel) => kernel.distance);
  if (!filled.length) return note(panel, "No kernel joins two sensors yet.");
  // Kernels along different directions are different curves.
  const directions = d3.groups(filled, (kernel) => kernel.label.match(/ along .*/)?.[0] ?? "");
  const series = directions.flatMap(([direction, own]) => [
    { name: `semivariance of ${about.variables[v]}${direction}`, points: own.map((kernel) => [kernel.distance, kernel.semivariance[v][v]]) },
    { name: `covariance${direction}`, points: own.map((kernel) => [kernel.distance, (kernel.lcov[v][v] * kernel.n) / kernel.weight]) },
  ]);
  series.forEach((one, i) => (one.colour = COLOURS[i] ?? d3.schemeTableau10[i % 10]));
  lines(panel, series, { xLabel: about.distanceUnit ? `distance (${about.distanceUnit})` : "distance", yLabel: squared(about, v), fromZero: true });
}

function showCourse(panel, about, history, v, current) {
  const byKernel = d3.sort(d3.groups(history.filter((one) => one.semivariance && one.windowStart), (one) => one.kernel), ([kernel]) => kernel);
  if (!byKernel.length) return note(panel, "No kernel joins two sensors yet.");
  const series = byKernel.map(([, own], i) => ({
    name: own[0].label,
    colour: d3.interpolateViridis(0.25 + (0.65 * i) / Math.max(1, byKernel.length - 1)),
    points: own.map((one) => [new Date(one.windowStart), one.semivariance[v][v]]),
  }));
  lines(panel, series, { yLabel: `${about.variables[v]} ${squared(about, v)}`, dates: true, fromZero: true, mark: new Date(current) });
}

function showMatrix(panel, kernel) {
  if (!kernel) return note(panel, "Choose a kernel.");
  const { lcov, variables, n, weight, incomplete } = kernel;
  if (!weight) return note(panel, "This kernel holds no pair.");
  heatMap(panel, variables, variables, (i, j) => ({
    text: number((lcov[i][j] * n) / weight, Infinity),
    shade: Math.max(-1, Math.min(1, lcov[i][j] / Math.sqrt(Math.abs(lcov[i][i] * lcov[j][j])))),
  }));
  note(panel, `It comes from ${count(n)} samples. ${count(incomplete)} more lack a variable.`);
}

function showSources(panel, sources) {
  const { mixing, variables, track, trackSign, strength, signals, status } = sources;
  if (!mixing) return note(panel, `No sources in this window: ${status.replaceAll("-", " ")}.`);
  if (signals !== null) panel.append("p").text(`${signals} of ${variables.length} sources have spatial structure.`);
  const ranks = d3.sort(d3.range(track.length), (rank) => track[rank]);
  const names = ranks.map((rank) => `source-${track[rank]}${signals !== null && rank >= signals ? " (noise)" : ""}`);
  heatMap(panel, names, [...variables, "strength"], (row, v) => {
    const rank = ranks[row];
    if (v === variables.length) return { text: number(strength[rank]), shade: 0 };
    const loading = (trackSign[rank] * mixing[v][rank]) / Math.hypot(...mixing[v]);
    return { text: loading.toFixed(2), shade: loading };
  });
}

function showHealth({ value: status, text }) {
  const [panel, below] = [clear("figures"), clear("rejections")];
  element("partitions").hidden = !status;
  if (!status) return note(panel, text);
  const rejected = Object.entries(status.rejected);
  const figures = [
    [count(status.readingsPerSecond), "readings a second"],
    [count(status.lag), "messages behind"],
    [count(status.merge?.waiting ?? 0), "windows awaiting fits"],
    [count(d3.sum(rejected, ([, n]) => n)), "rejected"],
  ];
  const figure = panel.append("div").attr("class", "figures").selectAll("p").data(figures).join("p");
  figure.append("b").text(([value]) => value);
  figure.append("span").attr("class", "note").text(([, name]) => name);
  const uneven = new Set(status.partitions.map((one) => one.watermark)).size > 1;
  const rows = status.partitions.map((one) => {
    const holding = uneven && one.partition === status.slowestPartition;
    const state = one.ended ? "ended" : holding ? "holds time back" : one.idle ? "quiet, following" : "in step";
    return [one.partition, count(one.used), number(one.lag), one.watermark ? time(one.watermark) : "–", state];
  });
  table(d3.select("#partitions"), ["Partition", "Readings", "Lag", "Closed up to", "State"], rows);
  if (rejected.length) below.append("p").text(`Rejected: ${rejected.map(([reason, n]) => `${count(n)} ${reason}`).join(", ")}`);
}
