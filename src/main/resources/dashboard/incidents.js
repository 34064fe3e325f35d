// The incidents, worst first, with their filters and acknowledgements.
import { differs } from "./answer.js";
import { api } from "./api.js";
import { count, element, setOptions, setText, time, withTimes, words } from "./format.js";

const MOST_SHOWN = 200;
/** A click this soon after the list has moved was meant for what was there before. */
const SETTLE_MILLIS = 600;
const STATES = {
  open: (one) => one.active && !one.acknowledged,
  acknowledged: (one) => one.active && one.acknowledged,
  ended: (one) => !one.active,
  all: () => true,
};

/** The sensors that were in trouble by a window, and still are. */
export function troubledBy(incidents, window) {
  const known = (one) => window && one.active && one.reason !== "silent" && (!one.since || window.window === "all" || new Date(one.since) <= window.start);
  return new Set(incidents.filter(known).flatMap((one) => one.sensors));
}

const clock = (iso) => time(iso.replace(/\.\d+/, ""));

function heading(one) {
  // One that has told of a further fault has that one's reason, but its own start.
  const isRetold = one.active && one.windowStart && one.since !== one.windowStart && one.id.startsWith("sensor/");
  if (isRetold) return `${words(one.reason)}, open since ${clock(one.since)}`;
  const began = one.reason === "silent" || one.since === one.windowStart || !one.active ? (one.onset ?? one.since) : one.since;
  if (one.active) return `${words(one.reason)}${began ? ` since ${clock(began)}` : ""}`;
  return `Ended${one.windowStart && !one.history ? ` ${clock(one.windowStart)}` : ""}: ${words(one.reason)}${began ? ` from ${clock(began)}` : ""}`;
}

async function testWebhook() {
  setText("webhook-answer", "Sending…");
  const problem = await api("test-webhook", {}, { method: "POST" }).then(() => null, (failure) => failure.message);
  setText("webhook-answer", problem ? `It failed: ${problem}.` : "The webhook took it.");
  element("webhook").classList.toggle("warning", Boolean(problem));
}

export class Incidents {
  #server;
  #page;
  #onChoice;
  /** The acknowledgement that the list does not show yet. */
  #saving = null;
  #refusal = "";
  #movedAt = -Infinity;

  constructor(server, page, onChoice) {
    this.#server = server;
    this.#page = page;
    this.#onChoice = onChoice;
    element("test-webhook").onclick = testWebhook;
    for (const [id, name] of [["incident-state", "incidents"], ["incident-reason", "reason"], ["incident-text", "filter"]]) {
      element(id).oninput = element(id).onchange = ({ target }) => page.choose({ [name]: target.value });
    }
  }

  /** A click's `detail` counts the clicks in a row, and is 0 for a key. */
  #isMeant(click) {
    return click.detail === 0 || (click.detail === 1 && performance.now() - this.#movedAt > SETTLE_MILLIS);
  }

  async #acknowledge(incident) {
    if (this.#saving) return;
    this.#saving = { id: incident.id, isSaved: false };
    this.#refusal = "";
    this.#page.draw();
    try {
      await this.#server.acknowledge(incident.id, Boolean(incident.acknowledged));
      this.#saving.isSaved = true;
    } catch (problem) {
      this.#saving = null;
      this.#refusal = `That was not saved: ${problem.message}.`;
    }
    this.#page.draw();
  }

  show({ about, view }) {
    const answer = this.#server.incidents();
    element("webhook").hidden = !about.hasWebhook;
    const isDone = this.#saving?.isSaved && !answer.outdated;
    if (isDone) (this.#saving = null), (this.#movedAt = performance.now());
    if (!differs("incidents", answer.value, answer.text, view.incidents, view.reason, view.filter, this.#saving, this.#refusal)) return;
    const all = answer.value ?? [];
    const names = { open: "Open", acknowledged: "Acknowledged", ended: "Ended", all: "All" };
    const [state, reason, text] = [Object.hasOwn(names, view.incidents) ? view.incidents : "open", view.reason, view.filter.toLowerCase()];
    setOptions("incident-state", Object.entries(names).map(([one, name]) => [one, answer.value ? `${name} (${count(all.filter(STATES[one]).length)})` : name]), state);
    setOptions("incident-reason", d3.sort(new Set(["", reason, ...all.map((one) => one.reason)])).map((one) => [one, words(one) || "Any reason"]), reason);
    element("incident-text").value = view.filter;
    const mentions = (one) => [one.text, ...one.sensors].some((part) => part.toLowerCase().includes(text));
    const found = all.filter((one) => STATES[state](one) && (!reason || one.reason === reason) && mentions(one));
    const remark = !about.outputs.includes("incidents")
      ? "Add alerts: {} to the config to be told of faulty sensors."
      : found.length > MOST_SHOWN
        ? `These are the worst ${MOST_SHOWN} of ${count(found.length)}.`
        : found.length ? "" : state === "open" && !reason && !text ? "Nothing needs attention." : "None fits this filter.";
    setText("incident-note", this.#refusal || (answer.text ?? remark));
    element("incident-note").classList.toggle("warning", Boolean(this.#refusal) || answer.state === "failed");
    // Keyed, so that an update does not take the keyboard's focus away.
    const items = d3.select("#incidents").selectAll("li").data(found.slice(0, MOST_SHOWN), (one) => one.id).join((enter) => {
      const item = enter.append("li");
      const open = item.append("button").attr("class", "open");
      open.append("b");
      open.append("span");
      item.append("button").attr("class", "acknowledge");
      item.filter((one) => one.id.startsWith("outage/")).append("details").call((box) => (box.append("summary"), box.append("p")));
      return item;
    });
    items.attr("class", (one) => (one.active ? (one.acknowledged ? "seen" : one.reason) : "ended"));
    items.select(".open").on("click", (click, one) => this.#isMeant(click) && this.#onChoice(one));
    items.select("b").text(heading);
    items.select("span").text((one) => withTimes(one.text));
    this.#showMembers(items.select("details"));
    items.select(".acknowledge").property("hidden", (one) => !one.active)
      .text((one) => (one.id === this.#saving?.id ? "Saving…" : one.acknowledged ? "Reopen" : "Acknowledge"))
      .on("click", (click, one) => this.#isMeant(click) && this.#acknowledge(one));
    if (isDone && document.activeElement === document.body) element("incident-state").focus({ preventScroll: true });
  }

  /** An outage's sensors, those that are still silent first. */
  #showMembers(boxes) {
    boxes.select("summary").text((one) => (one.back ? `${count(one.back.length)} of its ${count(one.sensors.length)} sensors are back` : `Its ${count(one.sensors.length)} sensors`));
    const members = (incident) => d3.sort(incident.sensors.map((sensor) => ({ incident, sensor, isBack: incident.back?.includes(sensor) })), (one) => one.isBack);
    boxes.select("p").selectAll("button").data(members, (one) => one.sensor).join("button")
      .attr("class", (one) => `link${one.isBack ? " back" : ""}`).text((one) => `${one.sensor}${one.isBack ? " (back)" : ""}`)
      .on("click", (_, one) => this.#onChoice(one.incident, one.sensor));
  }
}
