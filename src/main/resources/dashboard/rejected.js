// The rejected rows, by reason and sensor, with their content.
import { showPanel } from "./answer.js";
import { address } from "./api.js";
import { count, element, note, plural, setText, table, time } from "./format.js";

const MOST_GROUPS = 500;
const MOST_ROWS = 100;
const LONGEST_CONTENT = 600;
const clock = (iso) => time(iso.replace(/\.\d+/, ""), true);

export function rejected(server, choose) {
  element("rejected-all").onclick = () => choose({ rejected: null, rejectedOf: null });
  return ({ view }) => {
    const total = server.rejectedCount();
    element("rejected-card").hidden = !total;
    if (!total) return;
    const filter = view.rejected === null ? {} : { reason: view.rejected, sensor: view.rejectedOf ?? "" };
    const options = { version: total, rest: 5000 };
    const groups = server.ask("rejected-counts", { limit: MOST_GROUPS }, options);
    const isChosen = (one) => one.reason === filter.reason && (one.sensor ?? "") === filter.sensor;
    element("rejected-csv").href = address("rejected", { ...filter, format: "csv" });
    element("rejected-all").hidden = view.rejected === null;
    const chosen = groups.value?.find(isChosen);
    const size = view.rejected === null ? total : (chosen?.count ?? 0);
    const which = view.rejected === null ? "" : ` as ${view.rejected}${view.rejectedOf ? ` from ${view.rejectedOf}` : ", with no sensor that could be read"}`;
    setText("rejected-of", `${plural(size, "row")}${which}.${size > MOST_ROWS ? ` These are the newest ${MOST_ROWS}, and the download has all.` : ""} ${chosen?.advice.replace(/`(.*?)`/g, "“$1”") ?? ""}`);
    showPanel("rejected-groups", [groups], [view.rejected, view.rejectedOf], (panel, list) => {
      if (list.length === MOST_GROUPS) note(panel, `These are the largest ${MOST_GROUPS} groups.`);
      const lines = table(panel, ["Reason", "Sensor", "Rows", "Latest"], list.map((one) => [one.reason, one.sensor ?? "not known", count(one.count), clock(one.last)]));
      lines.data(list).classed("chosen", isChosen).select("td").text("").append("button").attr("class", "link").text((one) => one.reason).on("click", (_, one) => choose({ rejected: one.reason, rejectedOf: one.sensor }));
    });
    showPanel("rejected-rows", [server.ask("rejected", { ...filter, limit: MOST_ROWS }, options)], [], (panel, rows) => {
      const content = (one) => `${one.encoding === "text" ? "" : "In Base64: "}${one.content.slice(0, LONGEST_CONTENT)}${one.content.length > LONGEST_CONTENT ? "…" : ""}`;
      table(panel, ["Origin", "Why", "Row"], rows.map((one) => [one.origin, `${one.reason}: ${one.detail}`, content(one)]));
    });
  };
}
