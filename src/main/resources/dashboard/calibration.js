// How cheap sensors agree with the references, before and after their correction.
import { showPanel } from "./answer.js";
import { scatter } from "./charts.js";
import { count, element, note, number, plural, table, withUnit } from "./format.js";
import { quantityOf } from "./frame.js";

const STATUSES = { reference: "A reference", own: "Its own, from a reference beside it", shared: "What the cheap sensors share", none: "None" };
const brief = (value) => (value === null ? "" : number(+value.toPrecision(3)));

/** `records` gives the answer of the latest records of `calibration`. */
export function calibration(records) {
  return ({ about, view }) => {
    const wanted = about.calibrated.includes(view.variable);
    element("calibration-card").hidden = !wanted;
    if (!wanted) return;
    const { unit } = quantityOf(about, view.variable);
    showPanel("calibration", [records()], [view.variable], (panel, all) => {
      const own = all.filter((one) => one.variable === view.variable);
      const network = own.find((one) => one.sensor === null);
      if (!network) return note(panel, `No window of ${view.variable} has closed yet.`);
      panel.append("p").text(network.description).classed("warning", network.status !== "ok");
      if (!network.pairs) return;
      if (network.gain) panel.append("p").text(`At usual values, the cheap sensors read ${brief(network.gain)} times what a reference would.`);
      const kinds = [["Raw", network.raw], ["Corrected", network.corrected]];
      const beside = panel.append("div").attr("class", "scores");
      const left = beside.append("div").style("flex", "2 1 380px");
      table(left.append("div"), ["Cheap sensors", "Slope", "Intercept", "R²", "RMSE", "Bias"], kinds.map(([name, one]) => [name, ...[one.slope, one.intercept, one.r2, one.rmse, one.bias].map(brief)]));
      note(left, `Each reference is compared with the cheap sensors around it, as corrected without that reference's values. Perfect agreement has a slope of 1, an intercept of 0 and an R² of 1, but distance from the reference lowers the slope and R². RMSE is the root mean square difference${unit ? `, in ${unit}` : ""}.`);
      note(left, `The correction itself may be off by about ${withUnit(brief(network.doubt), unit)} at usual values, and by more at high ones, which every interval includes.`);
      const apart = own.filter((one) => one.sensor !== null && one.status !== "shared");
      const rows = [["All other cheap sensors", network, "shared"], ...apart.map((one) => [one.sensor, one, one.status])];
      const details = left.append("details");
      details.append("summary").text("Each sensor's gain");
      table(details.append("div"), ["Sensor", "Reads this many times the reference", "Correction"], rows.map(([name, one, status]) => [name, brief(one.gain), STATUSES[status]]));
      for (const [name, one] of kinds) {
        const plot = beside.append("div");
        scatter(plot, network.referenceValues.map((value, i) => [value, one.values[i]]), unit, ["reference", name.toLowerCase()]);
        note(plot, `${count(one.values.length)} of the ${plural(network.pairs, "comparison")}.`);
      }
    });
  };
}
