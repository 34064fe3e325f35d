// The small charts: lines, heat maps and the colour legend.
import { number } from "./format.js";

const WIDTH = 420;
const HEIGHT = 220;
const MARGIN = { top: 10, right: 16, bottom: 36, left: 48 };

/** Draws series of {name, colour, points: [[x, y]]}. `mark` is an x to rule. */
export function lines(panel, series, { xLabel, dates = false, fromZero = false, mark }) {
  const points = series.flatMap((one) => one.points);
  const origin = fromZero ? [0] : [];
  const x = (dates ? d3.scaleUtc() : d3.scaleLinear())
    .domain(d3.extent([...points.map((point) => point[0]), ...(dates ? [] : origin)]))
    .range([MARGIN.left, WIDTH - MARGIN.right]);
  const y = d3.scaleLinear(d3.extent([...points.map((point) => point[1]), ...origin]), [HEIGHT - MARGIN.bottom, MARGIN.top]).nice();
  const svg = panel.append("svg").attr("viewBox", [0, 0, WIDTH, HEIGHT]).attr("role", "img");
  svg.attr("aria-label", `${series.map((one) => one.name).join(", ")} against ${xLabel}`);
  svg.append("g").attr("transform", `translate(0,${HEIGHT - MARGIN.bottom})`).call(d3.axisBottom(x).ticks(5));
  svg.append("g").attr("transform", `translate(${MARGIN.left},0)`).call(d3.axisLeft(y).ticks(5).tickFormat(number));
  svg.append("text").attr("x", WIDTH - MARGIN.right).attr("y", HEIGHT - 4).attr("text-anchor", "end").attr("fill", "#566274").text(xLabel);
  if (mark !== undefined) {
    svg.append("path").attr("d", `M${x(mark)},${MARGIN.top}V${HEIGHT - MARGIN.bottom}`).attr("stroke", "#566274").attr("stroke-dasharray", "3 3");
  }
  const key = panel.append("div").attr("class", "key");
  for (const { name, colour, points: own } of series) {
    const path = d3.line((point) => x(point[0]), (point) => y(point[1]))(own);
    svg.append("path").attr("d", path).attr("fill", "none").attr("stroke", colour).attr("stroke-width", 1.8);
    svg.append("g").attr("fill", colour).selectAll("circle").data(own.length <= 40 ? own : []).join("circle")
      .attr("cx", (point) => x(point[0])).attr("cy", (point) => y(point[1])).attr("r", 2.5)
      .append("title").text((point) => `${name}: ${number(point[1])}`);
    const item = key.append("span");
    item.append("i").style("background", colour);
    item.append("span").text(name);
  }
}

/** A table of cell(row, column) = {text, shade}, with shade from -1 to 1. */
export function heatMap(panel, rows, columns, cell) {
  const table = panel.append("div").attr("class", "scroll").append("table").attr("class", "heat");
  table.append("tr").selectAll("th").data(["", ...columns]).join("th").attr("scope", "col").text((name) => name);
  rows.forEach((name, i) => {
    const row = table.append("tr");
    row.append("th").attr("scope", "row").text(name);
    row.selectAll("td").data(columns.map((_, j) => cell(i, j))).join("td")
      .style("background", ({ shade }) => d3.interpolateRdBu(0.5 - 0.42 * (shade || 0)))
      .style("color", ({ shade }) => (Math.abs(shade) > 0.7 ? "white" : null))
      .text(({ text }) => text);
  });
}

export function legend(panel, colours, title) {
  const [left, right] = [12, 308];
  const x = d3.scaleLinear(colours.domain(), [left, right]);
  const svg = panel.append("svg").attr("viewBox", [0, 0, 320, 46]).attr("role", "img");
  svg.attr("aria-label", `${title}, from ${colours.domain().map(number).join(" to ")}`);
  svg.append("text").attr("x", left).attr("y", 10).text(title);
  svg.selectAll("rect").data(d3.range(left, right, 2)).join("rect")
    .attr("x", (at) => at).attr("y", 15).attr("width", 3).attr("height", 11).attr("fill", (at) => colours(x.invert(at)));
  svg.append("g").attr("transform", "translate(0,26)").call(d3.axisBottom(x).ticks(6).tickFormat(number).tickSizeOuter(0));
}
