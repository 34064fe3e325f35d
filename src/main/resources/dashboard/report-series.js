// A report's plots and downloads. They come from the complete table if the report holds it, and else from its maps.
import { LOADING, absent, ready, showPanel } from "./answer.js";
import { clear, note } from "./format.js";
import { estimateAt, unpack } from "./frame.js";
import { period } from "./period.js";
import { placeSeries, plot, sensorSeries } from "./plot.js";

const PLOTTED_WINDOWS = 200;
const WITHOUT_TABLE = ready({});
const [START, VARIABLE, FINAL, SENSOR, VALUE, MARK, LOWER, UPPER, REPORTED] = d3.range(9);
/** A name as the table has it, where a spreadsheet would take it for a formula. */
const guarded = (text) => (/^(\s*[=+@-]|[\t\r])/.test(text) ? `'${text}` : text);

async function readTable(zipped) {
  const bytes = Uint8Array.from(atob(zipped), (letter) => letter.charCodeAt(0));
  const [header, ...rows] = d3.csvParseRows(await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text());
  return { header, rows };
}

/** As the replay's own wide table: a sensor with several values in a window has them in further rows. */
function widened(header, rows) {
  const sensors = [...new Set(rows.map((row) => row[SENSOR]))].sort();
  const lines = [[...header.slice(0, SENSOR), ...sensors.flatMap((sensor) => [sensor, `${sensor} mark`])]];
  for (const [start, variable, final, own] of d3.flatGroup(rows, (row) => row[START], (row) => row[VARIABLE], (row) => row[FINAL])) {
    const bySensor = d3.group(own, (row) => row[SENSOR]);
    for (const k of d3.range(d3.max(bySensor.values(), (values) => values.length))) {
      lines.push([start, variable, final, ...sensors.flatMap((sensor) => bySensor.get(sensor)?.[k]?.slice(VALUE, MARK + 1) ?? ["", ""])]);
    }
  }
  return lines;
}

function save(name, lines) {
  const href = URL.createObjectURL(new Blob([`${d3.csvFormatRows(lines)}\n`], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function fillOf(row) {
  const reading = row[LOWER] ? { lower: +row[LOWER], upper: +row[UPPER] } : null;
  const corrected = row[MARK] === "corrected" ? { value: +row[REPORTED], corrected: +row[VALUE] } : {};
  return { windowStart: row[START], value: +row[VALUE], measured: !["filled", "replaced"].includes(row[MARK]), flaggedValue: row[MARK] === "replaced" ? +row[REPORTED] : null, reading, ...corrected };
}

function fillsOnMap({ window, sensors }, id) {
  return sensors.filter((one) => one.id === id).map(({ value, expected, state, lower, upper }) => ({
    windowStart: window,
    value: state === "sound" ? value : expected,
    measured: state === "sound",
    flaggedValue: state === "flagged" ? value : null,
    reading: lower === undefined ? null : { lower, upper },
  }));
}

/** The parts that show the complete table and the chosen sensor's or place's plot. */
export function series(data, page) {
  const { zipped, files = [], filled } = data.complete;
  let table = null;
  const reading = zipped && readTable(zipped);
  if (zipped) reading.then((read) => ((table = ready(read)), page.draw()));
  const ofVariable = (list, variable) => list.filter((one) => one.variable === variable);

  function ofSensor({ view: { variable, sensor }, current }, rows) {
    const own = rows?.filter((row) => row[SENSOR] === guarded(sensor) && row[VARIABLE] === guarded(variable));
    if (!own?.length) {
      const maps = ofVariable(data.frames, variable).map(({ window, sensors }) => unpack({ window, sensors: sensors.filter(([id]) => id === sensor) }));
      return sensorSeries([], maps.flatMap((map) => fillsOnMap(map, sensor)), maps.map((map) => map.window));
    }
    const at = d3.bisector((row) => +new Date(row[START])).left(own, current.start);
    const end = Math.min(own.length, Math.max(PLOTTED_WINDOWS, at + PLOTTED_WINDOWS / 2));
    return sensorSeries([], own.slice(Math.max(0, end - PLOTTED_WINDOWS), end).map(fillOf), [...new Set(rows.map((row) => row[START]))]);
  }

  function cellOf({ about, view }, packed) {
    const { grid } = unpack({ grid: packed.grid });
    const cell = estimateAt(grid, view.at, about);
    return cell ? [{ ...cell, windowStart: packed.target ?? packed.window, lead: packed.lead }] : [];
  }

  function showPlot(now) {
    const { view: { variable, sensor, at, lead }, current } = now;
    if (sensor === null && !at) return;
    const answer = !current || current.window === "all" ? absent("") : zipped && !at ? (table ?? LOADING) : WITHOUT_TABLE;
    showPanel("detail-chart", [answer], [current, variable, sensor, at, lead], (panel, { rows }) => {
      const issued = ofVariable(data.forecasts, variable).filter((one) => one.window === current.window);
      const forecast = (packed) => unpack({ sensors: packed.sensors }).sensors.filter((one) => one.id === sensor).map((one) => ({ ...one, mean: one.value, windowStart: packed.target, lead: packed.lead }));
      const past = at ? placeSeries(ofVariable(data.frames, variable).flatMap((packed) => cellOf(now, packed))) : ofSensor(now, rows);
      if (!past.some((one) => one.points.length)) return note(panel, "It has no history of this variable.");
      plot(panel, now, past, issued.flatMap((packed) => (at ? cellOf(now, packed) : forecast(packed))), page.choose);
    });
  }

  if (!zipped) {
    const panel = clear("complete");
    note(panel, files.length ? "It is too large for this report, and lies beside it:" : filled ? "It is filled.parquet, beside this report." : "Set field.fill: true in the config to have every gap filled.");
    panel.append("div").attr("class", "controls").selectAll("a").data(files).join("a").attr("class", "button").attr("href", (name) => name).text((name) => name);
    return [showPlot];
  }
  const showPeriod = period(page.choose, (link, layout, { from, to }) => {
    link.href = "#";
    link.onclick = async (event) => {
      event.preventDefault();
      if (!link.hasAttribute("href")) return;
      const { header, rows } = await reading;
      const own = rows.filter((row) => !(from && new Date(row[START]) < new Date(from)) && !(to && new Date(row[START]) > new Date(to)));
      save(`${data.about.name}-complete${layout === "wide" ? "-wide" : ""}.csv`, layout === "wide" ? widened(header, own) : [header, ...own]);
    };
  });
  return [showPlot, (now) => showPeriod(now, data.first, data.last)];
}
