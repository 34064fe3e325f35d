// A sensor's or a place's plot, as the dashboard and the report both draw it.
import { lines } from "./charts.js";
import { note } from "./format.js";
import { quantityOf } from "./frame.js";
import { weakLeads } from "./scores.js";

export const when = (record) => new Date(record.time ?? record.windowStart);

/** Each series' points lie in time. `ahead` is what the chosen window forecasts: {windowStart, mean, lower, upper} by lead. */
export function plot(panel, now, series, ahead, choose) {
  const { about, view, windows, current, frame } = now;
  const { unit, circular } = quantityOf(about, view.variable);
  const forecast = d3.sort(ahead, when);
  const all = [
    ...series,
    { name: "forecast's 95% interval", colour: "var(--ahead)", band: true, points: forecast.map((one) => [when(one), one.lower ?? null, one.upper ?? null]) },
    { name: "forecast", colour: "var(--ahead)", dashed: true, points: forecast.map((one) => [when(one), one.mean]) },
  ];
  const onPick = (date) => {
    const nearest = d3.least([...windows, ...forecast.map((one) => ({ start: +when(one), lead: one.lead })).filter((one) => one.start > windows.at(-1).start)], (one) => Math.abs(one.start - date));
    choose(nearest.lead ? { lead: nearest.lead } : { window: nearest.window });
  };
  const mark = new Date(frame.value?.target ?? current.start);
  lines(panel, circular ? unwound(all, circular) : all, { yLabel: unit || view.variable, turn: circular, dates: true, mark, onPick });
  if (forecast.length && weakLeads(now)) note(panel, weakLeads(now)).classed("warning", true);
}

/** Directions, each moved by whole turns to lie near their mean, so that a line through north does not jump. */
function unwound(series, turn) {
  const angles = series.flatMap((one) => one.points).flatMap(([, value]) => (value === null ? [] : [(2 * Math.PI * value) / turn]));
  const middle = (turn * Math.atan2(d3.sum(angles, Math.sin), d3.sum(angles, Math.cos))) / (2 * Math.PI);
  const moved = ([date, lower, ...upper]) => {
    if (lower === null) return [date, lower, ...upper];
    const widths = upper.map((end) => (end < lower ? end + turn : end) - lower);
    const start = lower - turn * Math.round((lower + (widths[0] ?? 0) / 2 - middle) / turn);
    return [date, start, ...widths.map((width) => start + width)];
  };
  return series.map((one) => ({ ...one, points: one.points.map(moved) }));
}

export function placeSeries(cells) {
  return [
    { name: "95% interval", colour: "var(--accent)", band: true, points: cells.map((one) => [when(one), one.lower ?? null, one.upper ?? null]) },
    { name: "the map's value", colour: "var(--accent)", points: cells.map((one) => [when(one), one.mean]) },
  ];
}

/** From a sensor's records of `residuals` and of `filled`; either will do. Its line breaks at those of the `starts` in which it gave nothing. */
export function sensorSeries(residuals, filled, starts) {
  const given = filled.filter((one) => one.measured || one.flaggedValue !== null);
  const own = residuals.length ? residuals : given.map((one) => ({ windowStart: one.windowStart, value: one.flaggedValue ?? one.corrected ?? one.value, expected: null, flagged: !one.measured }));
  const heard = new Set(own.map((one) => one.windowStart));
  const [first, last] = d3.extent(own, when);
  const gaps = starts.filter((start) => !heard.has(start)).map((start) => new Date(start)).filter((date) => date > first && date < last);
  const broken = (field) => d3.sort([...own.map((one) => [when(one), one[field]]), ...gaps.map((date) => [date, null])], ([date]) => date);
  const raw = filled.some((one) => one.measured && (one.corrected ?? one.value) !== one.value) ? filled.map((one) => [when(one), one.measured ? one.value : one.flaggedValue]) : [];
  const fills = (replaced) => filled.filter((one) => !one.measured && (one.flaggedValue !== null) === replaced).map((one) => [when(one), one.value]);
  return [
    { name: "95% interval", colour: "var(--second)", band: true, points: filled.map((one) => [when(one), one.reading?.lower ?? null, one.reading?.upper ?? null]) },
    { name: "expected", colour: "var(--soft)", dashed: true, points: broken("expected") },
    { name: "raw", colour: "var(--river)", points: raw },
    { name: raw.length ? "corrected" : "measured", colour: "var(--accent)", points: broken("value") },
    { name: "filled", colour: "var(--second)", dots: true, points: fills(false) },
    { name: "not believed", colour: "var(--bad)", dots: true, points: own.filter((one) => one.flagged).map((one) => [when(one), one.value]) },
    { name: "replaced by", colour: "var(--second)", dots: true, hollow: true, points: fills(true) },
  ];
}
