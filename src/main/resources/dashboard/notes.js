// The operator's notes: a form on the chosen sensor's panel, and the log.
import { differs, showPanel } from "./answer.js";
import { address } from "./api.js";
import { count, element, note, setOptions, setText, table, time } from "./format.js";

const MOST_SHOWN = 200;
/** For each action: its name, what it does, and whether it is usually about the window that is shown. */
const ACTIONS = {
  mute: ["Mute for maintenance", "Its readings are left out and filled, and no incident starts. Without an end, it lasts until you record the repair."],
  serviced: ["Serviced or repaired", "It is judged afresh from then on. An open incident ends when the next window closes."],
  invalid: ["Its readings are invalid", "They are left out and filled.", true],
  real: ["Its readings are real", "They are believed and mapped. An open incident ends when the next window closes.", true],
  retired: ["Retired", "Its readings are left out, and not filled. An open incident ends when the next window closes."],
  replaced: ["Replaced by another", "The successor takes over its site and its history. An open incident ends when the next window closes."],
};
const MARKUP = `
  <summary>Add a note</summary>
  <form id="note-form" novalidate>
    <label>Action <select id="note-action"></select></label>
    <p id="note-meaning" class="note"></p>
    <label>From <input type="datetime-local" id="note-from" /> <span class="note-zone"></span></label>
    <label>To <input type="datetime-local" id="note-to" /> <span class="note-zone"></span></label>
    <label>Variable <select id="note-variable"></select></label>
    <label>Successor <input type="text" id="note-successor" maxlength="200" autocomplete="off" /></label>
    <label>Text <input type="text" id="note-text" maxlength="2000" autocomplete="off" /></label>
    <button id="note-save">Save the note</button>
  </form>`;
const FIELDS = ["action", "from", "to", "variable", "successor", "text"];

/** The form's times are in the zone in which the page writes all others. */
function clockIn(zone) {
  let format;
  try {
    format = new Intl.DateTimeFormat("sv-SE", { timeZone: zone, dateStyle: "short", timeStyle: "medium" });
  } catch {
    return clockIn("UTC");
  }
  const local = (millis) => format.format(millis).replace(" ", "T");
  const offset = (millis) => new Date(`${local(millis)}Z`) - millis;
  return {
    zone,
    write: (millis) => local(millis).slice(0, 16),
    read(text) {
      const asUtc = +new Date(`${text}Z`);
      if (Number.isNaN(asUtc)) return text;
      return new Date(asUtc - offset(asUtc - offset(asUtc))).toISOString();
    },
  };
}

const period = (one) => `${time(one.from.replace(/\.\d+/, ""), true)}${one.to ? ` to ${time(one.to.replace(/\.\d+/, ""), true)}` : ""}`;
const action = (one) => `${one.action}${one.successor ? ` by ${one.successor}` : ""}${one.variable ? ` (${one.variable})` : ""}`;

export function notes(server, about, page) {
  element("notes-card").hidden = !about.takesNotes;
  if (!about.takesNotes) return () => {};
  element("notes-csv").href = address("notes", { format: "csv" });
  const box = d3.select("#detail").append("div").attr("id", "sensor-notes");
  box.append("ul").attr("id", "own-notes").attr("class", "note");
  const editor = box.append("details").attr("id", "note-editor").html(MARKUP).node();
  box.append("p").attr("id", "note-answer").attr("class", "note").attr("role", "status");
  const clock = clockIn(about.zone);
  const input = (field) => element(`note-${field}`);
  d3.selectAll(".note-zone").text(clock.zone);
  setOptions("note-action", Object.entries(ACTIONS).map(([name, [label]]) => [name, label]), "mute");
  setOptions("note-variable", [["", "All"], ...about.variables.map((name) => [name, name])], "");
  let now;
  let isBusy = false;

  function say(id, text, isWarning = false) {
    setText(id, text);
    element(id).classList.toggle("warning", isWarning);
  }

  /** Suits the form to its action. Where the readings are behind the clock, their own present is offered. */
  function prepare() {
    const name = input("action").value;
    const [, meaning, isOfWindow] = ACTIONS[name];
    const absent = { to: name === "serviced" || name === "replaced", variable: name === "replaced", successor: name !== "replaced" };
    Object.entries(absent).forEach(([field, hidden]) => (input(field).closest("label").hidden = hidden));
    setText("note-meaning", meaning);
    const present = Math.min(+new Date(server.status.value?.time ?? Date.now()), +new Date(now.windows.at(-1)?.windowEnd ?? NaN) || Infinity);
    const shown = isOfWindow && now.current?.windowEnd ? now.current : undefined;
    input("from").value = clock.write(shown?.start ?? present);
    input("to").value = shown ? clock.write(+new Date(shown.windowEnd)) : "";
  }

  async function send(edit, where, done) {
    if (isBusy) return;
    isBusy = true;
    FIELDS.forEach((field) => input(field).removeAttribute("aria-invalid"));
    say(where, "Saving…");
    try {
      const { remarks } = await server.writeNote(edit);
      say(where, [done(), ...remarks].join(" "));
    } catch (problem) {
      say(where, `That was not saved: ${problem.message}.`, true);
      if (FIELDS.includes(problem.field)) input(problem.field).setAttribute("aria-invalid", true), input(problem.field).focus();
    }
    isBusy = false;
    page.draw();
  }

  const withdraw = (one, where) => send({ id: one.id, withdrawn: true }, where, () => "The note is withdrawn.");
  input("action").onchange = prepare;
  editor.ontoggle = () => editor.open && prepare();
  element("note-form").onsubmit = (event) => {
    event.preventDefault();
    const given = FIELDS.filter((field) => !input(field).closest("label").hidden);
    // A time that is half typed has no value, and must not pass for none.
    const value = (field) => (input(field).validity.badInput ? "incomplete" : input(field).type === "datetime-local" && input(field).value ? clock.read(input(field).value) : input(field).value);
    send({ sensor: now.view.sensor, ...Object.fromEntries(given.map((field) => [field, value(field)])) }, "note-answer", () => {
      input("text").value = input("successor").value = "";
      editor.open = false;
      editor.firstElementChild.focus();
      return "The note is saved.";
    });
  };

  function showOwn(sensor) {
    box.property("hidden", sensor === null);
    if (differs("note-form", sensor)) (editor.open = false), say("note-answer", ""), (input("text").value = input("successor").value = "");
    const own = sensor === null ? undefined : server.notes({ sensor }).value;
    if (!differs("own-notes", own)) return;
    const items = d3.select("#own-notes").selectAll("li").data(own?.filter((one) => !one.withdrawn) ?? [], (one) => one.id).join((enter) => enter.append("li").call((li) => (li.append("span"), li.append("button").attr("class", "link").text("Withdraw"))));
    items.select("span").text((one) => `${one.sensor === sensor ? "" : `${one.sensor} `}${action(one)}, ${one.to ? "" : "from "}${period(one)}${one.text ? `: ${one.text}` : ""} `);
    items.select("button").on("click", (_, one) => withdraw(one, "note-answer"));
  }

  return (state) => {
    now = state;
    showOwn(now.view.sensor);
    showPanel("note-log", [server.notes({ limit: MOST_SHOWN })], [], (panel, log) => {
      if (!log.length) return note(panel, "There is none yet. Choose a sensor to mute it, or to record a repair.");
      if (log.length === MOST_SHOWN) note(panel, `These are the newest ${count(MOST_SHOWN)}.`);
      const rows = log.map((one) => [one.sensor, action(one), period(one), one.text, time(one.written.replace(/:\d\d(\.\d+)?Z/, ":00Z"), true), one.withdrawn ? "withdrawn" : ""]);
      const lines = table(panel, ["Sensor", "Action", "From", "Text", "Written", "State"], rows).data(log).classed("withdrawn", (one) => one.withdrawn);
      lines.select("td").text("").append("button").attr("class", "link").text((one) => one.sensor).on("click", (_, one) => (page.choose({ sensor: one.sensor }), element("detail").focus()));
      lines.filter((one) => !one.withdrawn).select("td:last-child").append("button").attr("class", "link").text("Withdraw").on("click", (_, one) => withdraw(one, "log-answer"));
    });
  };
}
