// How well the model has predicted values that it had not seen, beside a plain method.
import { showPanel } from "./answer.js";
import { scatter } from "./charts.js";
import { count, element, leadName, named, note, number, setOptions, table, time } from "./format.js";
import { quantityOf } from "./frame.js";

const TASKS = { place: "A site left out", gap: "One value left out", "long-gap": "The end of a real gap" };
const brief = (value) => number(+value.toPrecision(3));
const keyOf = (score) => (score.lead ? `${score.task}-${score.lead}` : score.task);
const nameOf = (about, score) => TASKS[score.task] ?? `Forecast, ${leadName(about, score.lead)} ahead`;

function ownOf({ about, view, scores }) {
  const isMade = (score) => !score.lead || about.leads.some((one) => one.lead === score.lead);
  return d3.sort((scores.value ?? []).filter((one) => one.variable === view.variable && isMade(one)), (one) => one.lead, (one) => Object.keys(TASKS).indexOf(one.task));
}

/** A warning about the chosen variable's forecasts, or about one lead's; empty if they beat the plain method. */
export function weakLeads(now, lead = 0) {
  const weak = ownOf(now).filter((one) => one.lead && !one.better && (!lead || one.lead === lead));
  const which = weak.map((one) => `${leadName(now.about, one.lead)} ahead (${one.plain})`);
  return weak.length ? `So far the forecast has done no better than a plain method ${new Intl.ListFormat("en-GB").format(which)}.` : "";
}

export function scores(choose) {
  element("score").onchange = ({ target }) => choose({ score: target.value });
  return (now) => {
    const { about, view } = now;
    const own = ownOf(now);
    const chosen = own.find((one) => keyOf(one) === view.score) ?? own[0];
    setOptions("score", own.map((one) => [keyOf(one), nameOf(about, one)]), chosen && keyOf(chosen));
    element("score").hidden = !chosen;
    const { unit, circular } = quantityOf(about, view.variable);
    showPanel("score-table", [now.scores], [view.variable], (panel) => {
      if (!chosen) return note(panel, `No value of ${view.variable} has been scored yet.`);
      const period = chosen.windowStart ? ` from ${time(d3.min(own, (one) => one.windowStart))} to ${time(d3.max(own, (one) => one.windowEnd))}` : "";
      note(panel, `Errors in ${named(view.variable, unit)}${period}, on measured values that the model had not seen. MAE is the mean absolute error, and RMSE the root mean square one.`);
      const verdict = (one) => (one.better ? `${d3.format(".2~p")(1 - one.mae / one.plainMae)} less error than ${one.plain}` : `No better than ${one.plain}${one.mae > 1.05 * one.plainMae && one.plainMae > 0 ? `: ${d3.format(".2~p")(one.mae / one.plainMae - 1)} more error` : ""}`);
      const rows = own.map((one) => [nameOf(about, one), brief(one.mae), brief(one.plainMae), brief(one.bias), brief(one.rmse), d3.format(".1%")(one.coverage), count(one.n), verdict(one)]);
      table(panel.append("div"), ["Task", "MAE", "Plain method's MAE", "Bias", "RMSE", "Inside the 95% interval", "Values", "Verdict"], rows).classed("weak", (_, row) => !own[row].better);
    });
    element("score-plot").hidden = !chosen;
    showPanel("score-plot", [now.scores], [chosen], (panel) => {
      if (!chosen) return;
      // A direction is drawn on the turn that is nearest to what was measured.
      const near = (value, to) => (circular ? value - circular * Math.round((value - to) / circular) : value);
      scatter(panel, chosen.measured.map((value, i) => [value, near(chosen.predicted[i], value)]), unit);
      note(panel, `${count(chosen.measured.length)} of the ${count(chosen.n)} values. Perfect predictions would lie on the line.`);
    });
  };
}
