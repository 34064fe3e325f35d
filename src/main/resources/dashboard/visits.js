// The sensors to visit, the worst first, and the chosen sensor's own line of that list.
import { differs, showPanel } from "./answer.js";
import { address } from "./api.js";
import { count, element, note, plural, setText, table, time, withTimes } from "./format.js";

const MOST_SHOWN = 100;

const verdictOf = (visit) => (visit.verdict === "rejected" ? "all rows rejected" : visit.verdict);

/** `showFault({sensor, variable, window, position})` brings a fault on to the map and the plot. */
export function visits(server, about, showFault) {
  element("visits-card").hidden = !about.namesSensors;
  element("visits-csv").href = address("sensors", { format: "csv" });
  const show = (one) => showFault({ ...one, window: one.since });
  const condition = d3.select("#detail-text").select(function () { return this.parentNode; }).append("p").attr("id", "condition").attr("class", "note");
  condition.append("span").attr("id", "condition-text");
  const button = condition.append("button").attr("id", "show-fault").attr("class", "link");

  function showOwn(sensor) {
    const [visit] = (sensor !== null && server.visits({ sensor }).value) || [];
    if (!differs("condition", visit)) return;
    const isTold = Boolean(visit) && (visit.needsVisit || Boolean(visit.evidence));
    condition.property("hidden", !isTold).classed("warning", Boolean(visit?.needsVisit));
    if (!isTold) return;
    const which = visit.faulty.length ? ` in ${visit.verdict === "silent" ? visit.faulty.join(", ") : visit.variable}` : "";
    setText("condition-text", `Now ${verdictOf(visit)}${which}. ${withTimes(visit.evidence)} `);
    button.property("hidden", !visit.since).text(visit.verdict === "silent" ? "Show its last reading" : "Show the fault").on("click", () => show(visit));
  }

  return ({ view }) => {
    if (!about.namesSensors) return;
    showOwn(view.sensor);
    showPanel("visits", [server.visits({ limit: MOST_SHOWN })], [], (panel, list) => {
      const due = list.filter((one) => one.needsVisit);
      if (!due.length) return note(panel, !about.outputs.includes("alerts") ? "Add alerts: {} to the config to have the sensors judged." : "No sensor is known to be faulty or silent now.");
      note(panel, due.length === MOST_SHOWN ? `These are the worst ${MOST_SHOWN}.` : `Something is wrong with ${plural(due.length, "sensor")} now. The worst come first.`);
      const rows = due.map((one) => [one.sensor, verdictOf(one), one.faulty.join(", "), one.since ? time(one.since) : "", one.uptime === null ? "" : `${count(100 * one.uptime)}%`, withTimes(one.evidence)]);
      const lines = table(panel, ["Sensor", "Verdict", "Variable", "Since", "Uptime", "Why"], rows);
      lines.data(due).select("td").text("").append("button").attr("class", "link").text((one) => one.sensor).on("click", (_, one) => show(one));
    });
  };
}
