// The dashboard: the page's state, with the server as its source, and the parts that show it.
import { api, pause } from "./api.js";
import { calibration } from "./calibration.js";
import { detail } from "./detail.js";
import { downloads } from "./downloads.js";
import { element } from "./format.js";
import { header, showConnection } from "./header.js";
import { history } from "./history.js";
import { Incidents } from "./incidents.js";
import { notes } from "./notes.js";
import { Page, startOf } from "./page.js";
import { panels } from "./panels.js";
import { rejected } from "./rejected.js";
import { scores } from "./scores.js";
import { onMap, siting } from "./siting.js";
import { search } from "./search.js";
import { Server } from "./server.js";
import { Stage } from "./stage.js";
import { visits } from "./visits.js";

const about = await connect();
const server = new Server(about, () => page.draw());
const page = new Page(about, server);
const stage = new Stage(element("map-card"), about, page.choose);
const incidents = new Incidents(server, page, findIncident);

/** A page that came while the server was starting has not been allowed its street map, so it loads again. */
async function connect() {
  for (let waited = false; ; waited = true) {
    try {
      const answer = await api("about");
      if (waited) location.reload();
      return answer;
    } catch (problem) {
      showConnection(problem.status, problem.status === 503 ? "Waiting for the processor to start…" : "No answer from the server. Trying again…");
      await pause(700);
    }
  }
}

/** Shows a sensor, in the variable and the window of its fault if those are known. */
function showFault({ sensor, variable, window, position }) {
  const isKept = window && server.windows().value?.some((one) => one.start === startOf(window));
  page.choose({ sensor, ...(variable ? { variable } : {}), ...(isKept ? { window } : {}) });
  element("map").scrollIntoView({ block: "nearest" });
  if (position?.length) stage.map.centreOn(position);
}

/** The alerts say where a sensor is. They may be slow, and are dropped if the user has moved on. */
async function findIncident(incident, sensor = incident.sensors[0]) {
  if (sensor === undefined) return element(incident.reason === "rejected" ? "rejected-card" : "health").scrollIntoView({ block: "center" });
  showFault({ sensor, variable: incident.variable, window: incident.onset ?? (incident.active ? incident.windowStart : incident.since) });
  const chosen = page.view;
  const alerts = (await api("alerts").catch(() => [])).filter((one) => one.sensor === sensor && (incident.variable || one.reason === incident.reason));
  const alert = alerts.find((one) => one.variable === chosen.variable) ?? alerts[0];
  if (alert && page.view.sensor === sensor && page.view.variable === chosen.variable) showFault({ sensor, variable: alert.variable, position: alert.position });
}

/** A sensor that is looked for by its name is shown at its fault, if it has one now. */
async function findSensor(sensor) {
  const chosen = page.view;
  const [visit] = about.namesSensors ? await api("sensors", { sensor }).catch(() => []) : [];
  if (visit?.needsVisit && ["sensor", "variable", "latest"].every((name) => page.view[name] === chosen[name])) showFault({ ...visit, window: chosen.latest ? visit.since : null });
}

document.title = `${about.name} · Fieldstream`;
element("name").textContent = about.name;
element("places").hidden = !about.hasPlaces;
page.add(
  header(server),
  (now) => stage.show(now),
  detail(about, page.choose),
  history(server, page.choose),
  (now) => incidents.show(now),
  visits(server, about, showFault),
  notes(server, about, page),
  rejected(server, page.choose),
  calibration(() => server.calibration()),
  siting((variable) => server.siting(variable), onMap(page, stage)),
  scores(page.choose),
  downloads(page.choose),
  panels(server, page.choose),
  search(server, page.choose, (position) => stage.map.centreOn(position), findSensor),
);
page.draw();
server.follow();
