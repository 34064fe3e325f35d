// Where the next sensors should go, and which would be missed least.
import { showPanel } from "./answer.js";
import { element, note, place, table } from "./format.js";

const OVER = { people: "where people live", areas: "over the areas", grid: "over the whole map", points: "at the named points" };
const percent = (change) => (Math.abs(change) < 0.0005 ? "under 0.1%" : d3.format(".1%")(Math.abs(change)));

/** The sensors as dots, the picks as numbers and the spare sensors as crosses. */
function sketch(panel, about, sensors, adds, spares) {
  const [across, up] = about.bounds;
  const narrowing = about.geographic ? Math.cos((d3.mean(up) * Math.PI) / 180) : 1;
  const [width, edge] = [300, 12];
  const height = Math.max(80, Math.min(380, (width * (up[1] - up[0])) / ((across[1] - across[0]) * narrowing)));
  const [x, y] = [d3.scaleLinear(across, [edge, width - edge]), d3.scaleLinear(up, [height - edge, edge])];
  const svg = panel.append("svg").attr("class", "chart").attr("viewBox", [0, 0, width, height]).attr("role", "img").attr("aria-label", "the sensors and the places of the two tables");
  const marks = (some, tag) => svg.append("g").selectAll(tag).data(some).join(tag).attr("transform", ({ position }) => `translate(${x(position[0])},${y(position[1])})`);
  svg.append("rect").attr("class", "rule").attr("fill", "none").attr("width", width).attr("height", height);
  marks(sensors, "circle").attr("r", 1.8).style("fill", "var(--soft)");
  marks(spares, "path").attr("d", "M-4,-4L4,4M-4,4L4,-4").style("stroke", "var(--bad)").attr("stroke-width", 2);
  marks(adds, "circle").attr("r", 8).style("fill", "var(--accent)");
  marks(adds, "text").attr("text-anchor", "middle").attr("dy", "0.35em").style("fill", "var(--halo)").text((one) => one.rank);
  note(panel, "Dots are sensors, numbers are the places to add, and crosses are the sensors that would be missed least.");
}

/** `advice` gives the answer of a variable's rows. `show` takes a row to the map. */
export function siting(advice, show) {
  return ({ about, view, frame }) => {
    const wanted = about.learns && about.variables.includes(view.variable);
    element("siting-card").hidden = !wanted;
    if (!wanted) return;
    showPanel("siting", [advice(view.variable)], [view.variable, Boolean(frame.value)], (panel, all) => {
      const rows = d3.group(all.filter((one) => one.variable === view.variable), (one) => one.kind);
      const [adds, spares] = ["add", "spare"].map((kind) => rows.get(kind) ?? []);
      if (!adds.length) return note(panel, `No recent window shows how ${view.variable} varies from place to place.`);
      note(panel, `The change in the map's usual error in ${view.variable}, ${OVER[adds[0].over]}. Each row includes the rows above it.`);
      const beside = panel.append("div").attr("class", "scores");
      const list = (title, some, header) => {
        const part = beside.append("div");
        part.append("h3").text(title);
        const name = (one) => `${one.rank}. ${one.id || place(one.position, about)}`;
        table(part.append("div"), header, some.map((one) => [name(one), percent(one.change)])).data(some).select("td").text("")
          .append("button").attr("class", "link").text(name).on("click", (_, one) => show(one));
      };
      list("Add a sensor here", adds, ["Place", "Error falls by"]);
      if (spares.length) list("These would be missed least", spares, ["Sensor", "Error grows by"]);
      if (about.bounds.length === 2) sketch(beside.append("div"), about, frame.value?.sensors ?? [], adds, spares);
    });
  };
}

/** Chooses a row's sensor or place, and brings the map into view. */
export const onMap = (page, stage) => (row) => {
  page.choose(row.kind === "spare" ? { sensor: row.id } : { at: row.position });
  stage.map.centreOn(row.position);
  element("map-frame").scrollIntoView();
};
