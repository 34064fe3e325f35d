// The panels around the map. Each takes records as the API gives them, and says so when it has none.
import { heatMap, lines } from "./charts.js";
import { clear, count, note, number, time } from "./format.js";

const COLOURS = ["#1d6f8a", "#c8620a"];
const MAX_ALERTS = 100;

function lacking(panel, about, output, section) {
  note(panel, about.outputs.includes(output) ? "Nothing for this window yet." : `Add ${section} to the config to see this.`);
}

export function showVariogram(about, kernels, v) {
  const panel = clear("variogram");
  const filled = d3.sort(kernels.filter((kernel) => kernel.semivariance), (kernel) => kernel.distance);
  if (!filled.length) return kernels.length ? note(panel, "No kernel joins two sensors yet.") : lacking(panel, about, "covariance", "covariance");
  // Kernels along different directions are different curves.
  const directions = d3.groups(filled, (kernel) => kernel.label.match(/ along .*/)?.[0] ?? "");
  const series = directions.flatMap(([direction, own]) => [
    { name: `semivariance of ${about.variables[v]}${direction}`, points: own.map((kernel) => [kernel.distance, kernel.semivariance[v][v]]) },
    { name: `covariance${direction}`, points: own.map((kernel) => [kernel.distance, (kernel.lcov[v][v] * kernel.n) / kernel.weight]) },
  ]);
  series.forEach((one, i) => (one.colour = COLOURS[i] ?? d3.schemeTableau10[i % 10]));
  lines(panel, series, { xLabel: about.distance === "great-circle" ? "distance over the globe" : "distance", fromZero: true });
}

export function showCourse(about, history, v, current) {
  const panel = clear("course");
  const byKernel = d3.sort(d3.groups(history.filter((one) => one.semivariance && one.windowStart), (one) => one.kernel), ([kernel]) => kernel);
  if (!byKernel.length) return current === "all" ? note(panel, "There is only one window.") : lacking(panel, about, "covariance", "covariance");
  const series = byKernel.map(([, own], i) => ({
    name: own[0].label,
    colour: d3.interpolateViridis((0.85 * i) / Math.max(1, byKernel.length - 1)),
    points: own.map((one) => [new Date(one.windowStart), one.semivariance[v][v]]),
  }));
  lines(panel, series, { xLabel: "window", dates: true, fromZero: true, mark: new Date(current) });
}

export function showMatrix(about, kernel) {
  const panel = clear("matrix");
  if (!kernel) return lacking(panel, about, "covariance", "covariance");
  const { lcov, variables, n, weight, incomplete } = kernel;
  if (!weight) return note(panel, "This kernel holds no pair.");
  heatMap(panel, variables, variables, (i, j) => ({
    text: number((lcov[i][j] * n) / weight),
    shade: Math.max(-1, Math.min(1, lcov[i][j] / Math.sqrt(Math.abs(lcov[i][i] * lcov[j][j])))),
  }));
  note(panel, `The mean covariance of a pair in this kernel, from ${count(n)} samples. ${count(incomplete)} more lack a variable.`);
}

export function showSources(about, sources) {
  const panel = clear("sources");
  if (!sources) return lacking(panel, about, "sources", "sources");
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
  note(panel, "Each loading is the correlation of a variable with a source.");
}

export function showAlerts(about, alerts, onChoice) {
  const active = alerts.filter((alert) => alert.active);
  d3.select("#alert-count").text(alerts.length ? `${count(active.length)} active` : "");
  const panel = d3.select("#alerts");
  panel.selectAll("p").remove();
  if (!alerts.length) note(panel, about.outputs.includes("alerts") ? "No sensor looks faulty." : "Add alerts: {} to the config to be told of faulty sensors.");
  // Keyed, so that an update does not take the keyboard's focus away.
  const shown = [...d3.sort(active, (alert) => alert.reason === "silent"), ...alerts.filter((alert) => !alert.active)].slice(0, MAX_ALERTS);
  const buttons = panel.selectAll("button").data(shown, (alert) => JSON.stringify([alert.sensor, alert.variable, alert.reason])).join((enter) => {
    const button = enter.append("button");
    button.append("b");
    button.append("span").attr("class", "note");
    return button;
  });
  buttons.classed("cleared", (alert) => !alert.active).on("click", (_, alert) => onChoice(alert));
  buttons.select("b").text((alert) => `${alert.sensor} · ${alert.variable} · ${alert.reason}${alert.active ? "" : ", cleared"}`);
  buttons.select("span").text((alert) => `${time(alert.windowStart)}. ${alert.evidence}`);
}

export function showSensor(about, selected, residuals, current) {
  const panel = clear("sensor-chart");
  if (!selected) return;
  panel.append("p").text(`Sensor ${selected.sensor}`);
  if (!residuals.length) return lacking(panel, about, "residuals", "field.residuals: true");
  if (current === "all") return note(panel, `It reads ${number(residuals[0].value)}, and its neighbours imply ${number(residuals[0].expected)}.`);
  const points = (field) => residuals.filter((one) => one[field] !== null).map((one) => [new Date(one.time ?? one.windowStart), one[field]]);
  const series = [
    { name: `its ${residuals[0].variable}`, colour: "#b3261e", points: points("value") },
    { name: "what its neighbours imply", colour: COLOURS[0], points: points("expected") },
  ];
  lines(panel, series, { xLabel: "window", dates: true });
}

export function showHealth(status) {
  const panel = clear("health");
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
  const table = panel.append("div").attr("class", "scroll").append("table");
  table.append("tr").selectAll("th").data(["Partition", "Readings", "Lag", "Closed up to", "State"]).join("th").text((name) => name);
  const uneven = new Set(status.partitions.map((one) => one.watermark)).size > 1;
  for (const one of status.partitions) {
    const holding = uneven && one.partition === status.slowestPartition;
    const state = one.ended ? "ended" : holding ? "holds time back" : one.idle ? "quiet, following" : "in step";
    const row = table.append("tr");
    row.append("th").text(one.partition);
    row.selectAll("td").data([count(one.used), number(one.lag), one.watermark ? time(one.watermark) : "–", state]).join("td").text((text) => text);
  }
  if (rejected.length) panel.append("p").text(`Rejected: ${rejected.map(([reason, n]) => `${count(n)} ${reason}`).join(", ")}`);
  for (const { origin, detail } of status.recentRejections.slice(0, 3)) note(panel, `${origin}: ${detail}`);
}
