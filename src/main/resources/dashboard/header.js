// The header: whether the feed is alive, and whatever needs a setting changed.
import { age, count, element, plural, time, words } from "./format.js";

const SHORTEST_QUIET_MILLIS = 300_000;
const SHORTEST_NOTABLE_GRACE_MILLIS = 60_000;

function pill(id, kind, text) {
  Object.assign(element(id), { hidden: !text, className: `badge ${kind}` });
  if (element(id).textContent !== text) element(id).textContent = text;
}

/** Says that the server does not answer, or by the HTTP `status` that it wants the token. */
export function showConnection(status, trouble) {
  pill("connection", "bad", status === 401 ? "You are signed out. What is shown may be old." : trouble);
  Object.assign(element("sign-in"), { hidden: status !== 401, onclick: () => location.reload() });
}

export function header(server) {
  return ({ windows }) => {
    const { value, state, status, text } = server.status;
    showConnection(status, state === "failed" ? "No answer from the server. What is shown may be old." : "");
    if (value) return showStatus(value, windows.at(-1));
    pill("feed", "provisional", state === "failed" ? "" : text);
    ["trouble", "indexing"].forEach((id) => pill(id, "", ""));
    element("notices").replaceChildren();
  };
}

function backgroundNotices({ variable, files, until, refused, refusal, implausible }, latest) {
  const alone = "Where it has nothing, the sensors alone make the map.";
  return [
    refused && [`The background of ${variable} has ${plural(refused, "file")} that cannot be used.`, `${refusal[0].toUpperCase()}${refusal.slice(1)}.`],
    implausible && [`The background of ${variable} is far from the scale that it had, and is set aside.`, "Check the unit of its latest run, and send that again under the same name."],
    !files && !refused && [`The background of ${variable} has no file yet.`, alone],
    until && latest?.windowEnd && new Date(until) < 2 * new Date(latest.window) - new Date(latest.windowEnd) && [`The background of ${variable} ends at ${time(until)}.`, alone],
  ].filter(Boolean);
}

function showStatus(status, latest) {
  const quiet = status.lastReading ? new Date(status.time) - new Date(status.lastReading) : null;
  const length = latest?.windowEnd ? new Date(latest.windowEnd) - new Date(latest.window) : 0;
  const kind = status.activeIncidents["no-data"] ? "bad" : quiet === null || quiet > Math.max(SHORTEST_QUIET_MILLIS, 2 * length) ? "provisional" : "final";
  const rate = status.readingsPerSecond >= 1 ? ` · ${count(status.readingsPerSecond)} a second` : "";
  pill("feed", kind, quiet === null ? "No reading yet" : `Last reading ${age(quiet)} ago${rate}`);
  const incidents = d3.sum(Object.values(status.activeIncidents));
  const seen = status.acknowledgedIncidents;
  pill("trouble", incidents > seen ? "bad" : "provisional", incidents ? `${plural(incidents, "incident")}${seen ? `, ${count(seen)} acknowledged` : ""}` : "");
  pill("indexing", "provisional", status.indexing ? "Reading the history…" : "");
  const notices = [
    ...(status.stall ? [status.stall.replace(/`(.*?)`/g, "“$1”").match(/(.*?\.) (.*)/s).slice(1)] : []),
    ...(status.activeIncidents.webhook ? [["The webhook is failing.", "Incidents are kept, and nobody is told of them until it works. Its incident says why."]] : []),
    ...(status.indexing ? [] : status.backgrounds.flatMap((one) => backgroundNotices(one, latest))),
    ...status.rejecting.map((one) => [`${plural(one.count, one.reason === "bad-note" ? "note" : "reading")} rejected as ${one.reason} in the last 5 minutes.`, one.advice.replace(/`(.*?)`/g, "“$1”")]),
    ...Object.entries(status.fits.notOk).map(([name, one]) => [
      `${count(one.count)} of the last ${plural(status.fits.recent, "fit")}: ${words(name)}.`,
      `The latest is ${one.variable} at ${time(one.window)}. ${one.description}`,
    ]),
  ];
  const grace = 1000 * d3.max(status.partitions, (partition) => partition.graceSeconds);
  if (length && grace > Math.max(SHORTEST_NOTABLE_GRACE_MILLIS, 3 * length)) {
    notices.push([`Windows wait ${age(grace)} for late readings, and so do alerts.`, "A shorter window.grace closes them sooner; window.revise still takes what comes later."]);
  }
  const lines = d3.select("#notices").selectAll("p").data(notices).join((enter) => enter.append("p").call((p) => p.append("b")).call((p) => p.append("span")));
  lines.select("b").text(([what]) => what);
  lines.select("span").text(([, advice]) => ` ${advice}`);
}
