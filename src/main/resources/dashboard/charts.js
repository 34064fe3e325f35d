// The small charts: lines, heat maps and the colour legend.
import { offClock, onClock, tickText, zoneName } from "./format.js";

const WIDTH = 420;
const HEIGHT = 220;
const MARGIN = { top: 22, right: 28, bottom: 36, left: 48 };

/**
 * Draws series of {name, colour, points: [[x, y]]}. A y of null is a gap. A series may be `dashed`, or only `dots`, which may be `hollow`, or a
 * `band` of [x, lower, upper]. `mark` is an x to rule, and `onPick` is told of the x that is clicked. Directions have a full `turn`.
 */
export function lines(panel, series, { dates = false, xLabel = zoneName(), yLabel = "", fromZero = false, turn = 0, mark, onPick }) {
  const shown = series.filter((one) => one.points.some((point) => point[1] !== null));
  const points = shown.flatMap((one) => one.points);
  const origin = fromZero ? [0] : [];
  const y = d3.scaleLinear(d3.extent([...points.flatMap((point) => point.slice(1)), ...origin]), [HEIGHT - MARGIN.bottom, MARGIN.top]).nice();
  const yText = (value) => tickText(y)(turn ? value - turn * Math.floor(value / turn) : value);
  const left = Math.max(MARGIN.left, 12 + 6.5 * (d3.max(y.ticks(5), (value) => yText(value).length) ?? 0));
  const x = (dates ? d3.scaleUtc() : d3.scaleLinear()).domain(d3.extent([...points.map((point) => point[0]), ...(dates ? [] : origin)])).range([left, WIDTH - MARGIN.right]);
  const svg = panel.append("svg").attr("class", "chart").attr("viewBox", [0, 0, WIDTH, HEIGHT]).attr("role", "img");
  svg.attr("aria-label", `${shown.map((one) => one.name).join(", ")} against ${xLabel}`);
  svg.append("g").attr("transform", `translate(0,${HEIGHT - MARGIN.bottom})`).call(d3.axisBottom(x).ticks(5).tickValues(dates ? roundTimes(x.domain()) : null).tickFormat(dates ? tick : null).tickSizeOuter(0));
  svg.append("g").attr("transform", `translate(${left},0)`).call(d3.axisLeft(y).ticks(5).tickFormat(yText).tickSizeOuter(0));
  svg.append("text").attr("x", WIDTH - MARGIN.right).attr("y", HEIGHT - 4).attr("text-anchor", "end").text(xLabel);
  svg.append("text").attr("x", 2).attr("y", 11).text(yLabel);
  if (mark >= x.domain()[0] && mark <= x.domain()[1]) svg.append("path").attr("class", "rule").attr("d", `M${x(mark)},${MARGIN.top}V${HEIGHT - MARGIN.bottom}`);
  if (onPick) svg.classed("pickable", true).on("click", (event) => onPick(x.invert(d3.pointer(event)[0])));
  const key = panel.append("div").attr("class", "key");
  const known = (point) => point[1] !== null;
  for (const { name, colour, points: own, dashed, dots, hollow, band } of shown) {
    const at = (point) => x(point[0]);
    if (band) {
      const area = d3.area(at, (point) => y(point[1]), (point) => y(point[2])).defined(known);
      svg.append("path").attr("d", area(own)).style("fill", colour).style("stroke", colour).attr("stroke-width", 3).attr("opacity", 0.22);
    } else {
      const path = dots ? null : d3.line(at, (point) => y(point[1])).defined(known)(own);
      svg.append("path").attr("d", path).attr("fill", "none").style("stroke", colour).attr("stroke-width", 1.8).attr("stroke-linecap", "round").attr("stroke-dasharray", dashed ? "4 4" : null);
      svg.append("g").style("fill", hollow ? "var(--card)" : colour).style("stroke", hollow ? colour : null).selectAll("circle").data(dots || own.length <= 40 ? own.filter(known) : []).join("circle")
        .attr("cx", at).attr("cy", (point) => y(point[1])).attr("r", dots && own.length <= 10 ? 3.5 : 2)
        .append("title").text((point) => `${name}: ${yText(point[1])}`);
    }
    const item = key.append("span");
    item.append("i").classed("dot", dots).classed("band", band).style("background", hollow ? null : colour).style("outline", hollow ? `1px solid ${colour}` : null);
    item.append("span").text(name);
  }
}

/** Draws pairs of [measured, predicted] on equal axes, with the line on which the two agree. */
export function scatter(panel, pairs, unit, [across, up] = ["measured", "predicted"]) {
  const [size, left, bottom, edge] = [300, 52, 36, 22];
  const x = d3.scaleLinear(d3.extent(pairs.flat()), [left, size - edge]).nice();
  const y = x.copy().range([size - bottom, edge]);
  const named = (name) => (unit ? `${name} (${unit})` : name);
  const svg = panel.append("svg").attr("class", "chart").attr("viewBox", [0, 0, size, size]).attr("role", "img").attr("aria-label", `${up} against ${across}`);
  svg.append("g").attr("transform", `translate(0,${size - bottom})`).call(d3.axisBottom(x).ticks(4).tickFormat(tickText(x)).tickSizeOuter(0));
  svg.append("g").attr("transform", `translate(${left},0)`).call(d3.axisLeft(y).ticks(4).tickFormat(tickText(x)).tickSizeOuter(0));
  svg.append("text").attr("x", size - edge).attr("y", size - 4).attr("text-anchor", "end").text(named(across));
  svg.append("text").attr("x", 2).attr("y", 11).text(named(up));
  svg.append("path").attr("class", "rule").attr("d", d3.line()(x.domain().map((end) => [x(end), y(end)])));
  svg.append("g").style("fill", "var(--accent)").attr("fill-opacity", 0.55).selectAll("circle").data(pairs).join("circle")
    .attr("cx", ([measured]) => x(measured)).attr("cy", ([, predicted]) => y(predicted)).attr("r", 2.5);
}

/** The instants between two at which the network's clock shows a round time. */
function roundTimes([first, last]) {
  if (!(last >= first)) return [];
  const clocks = d3.scaleUtc([onClock(first), onClock(last)], [0, 1]).ticks(5);
  return clocks.filter((clock) => +onClock(offClock(clock)) === +clock).map(offClock).filter((date) => date >= first && date <= last);
}

/** A time on an axis, in the network's zone and on the 24-hour clock. */
function tick(instant) {
  const date = onClock(instant);
  const format = d3.utcMinute(date) < date ? "%H:%M:%S" : d3.utcDay(date) < date ? "%H:%M" : d3.utcMonth(date) < date ? "%-d %b" : "%b %Y";
  return d3.utcFormat(format)(date);
}

/** A table of cell(row, column) = {text, shade}, with shade from -1 to 1. */
export function heatMap(panel, rows, columns, cell) {
  const fill = (shade) => d3.interpolateRdBu(0.5 - 0.42 * (shade || 0));
  const table = panel.append("div").attr("class", "scroll").attr("tabindex", 0).append("table").attr("class", "heat");
  table.append("tr").call((row) => row.append("td")).selectAll("th").data(columns).join("th").attr("scope", "col").text((name) => name);
  rows.forEach((name, i) => {
    const row = table.append("tr");
    row.append("th").attr("scope", "row").text(name);
    row.selectAll("td").data(columns.map((_, j) => cell(i, j))).join("td")
      .style("background", ({ shade }) => fill(shade))
      .style("color", ({ shade }) => (d3.lab(fill(shade)).l < 49.5 ? "white" : "black"))
      .text(({ text }) => text);
  });
}

export function legend(panel, colours, title) {
  const [left, right] = [22, 298];
  const x = d3.scaleLinear(colours.domain(), [left, right]);
  const svg = panel.append("svg").attr("viewBox", [0, 0, 320, 46]).attr("role", "img");
  svg.attr("aria-label", `${title}, from ${colours.domain().map(tickText(x)).join(" to ")}`);
  svg.append("text").attr("x", left).attr("y", 10).text(title);
  svg.selectAll("rect").data(d3.range(left, right, 2)).join("rect")
    .attr("x", (at) => at).attr("y", 15).attr("width", 3).attr("height", 11).attr("fill", (at) => colours(x.invert(at)));
  svg.append("g").attr("transform", "translate(0,26)").call(d3.axisBottom(x).ticks(d3.max(x.ticks(5), (value) => tickText(x)(value).length) > 6 ? 3 : 5).tickFormat(tickText(x)).tickSize(4).tickSizeOuter(0));
}
