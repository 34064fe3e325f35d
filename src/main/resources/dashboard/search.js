// Finding a sensor by its id, or a point or a town by its name.
import { differs } from "./answer.js";
import { element, place } from "./format.js";
import { isInside } from "./frame.js";

const MOST_SHOWN = 8;
const SHORT = { saint: "st", sankt: "st", sint: "st", sainte: "ste", fort: "ft", mount: "mt" };
const LETTERS = { ß: "ss", ø: "o", ł: "l", æ: "ae", œ: "oe", đ: "d", ð: "d", ı: "i", þ: "th" };
const COUNTRIES = new Intl.DisplayNames(["en"], { type: "region" });

/** A name without its case, accents and punctuation. */
const plain = (text) => text.normalize("NFD").toLowerCase().replace(/[\p{M}'’ʻ]/gu, "").replace(/[^ -~]/g, (letter) => LETTERS[letter] ?? letter).replace(/[^\p{L}\p{N}]+/gu, " ").trim();
const short = (text) => text.split(" ").map((word) => (Object.hasOwn(SHORT, word) ? SHORT[word] : word)).join(" ");

/** How well a candidate fits what was typed: 0 is best, and -1 is not at all. A town's region may follow its name. */
function fit({ name, where = "" }, typed, text) {
  if (name.toLowerCase() === typed.toLowerCase()) return 0;
  const whole = plain(name);
  const pairs = text ? [[whole, text], [short(whole), short(text)]] : [];
  const tests = [(one, part) => one === part, (one, part) => one.startsWith(part), (one, part) => one.includes(part), (one, part) => where.split(", ").some((area) => `${one} ${short(plain(area))}`.startsWith(part))];
  const rank = tests.findIndex((test) => pairs.some((pair) => test(...pair)));
  return rank < 0 && name.includes(typed) ? tests.length : rank;
}

function candidates({ about, frame, ground }, incidents) {
  const sensors = new Map(incidents.flatMap((one) => one.sensors).map((id) => [id, undefined]));
  frame.value?.sensors.forEach((one) => sensors.set(one.id, one.position));
  const towns = (ground.value?.atlas.towns ?? []).map(([x, y, , name, region, country]) => {
    const position = [x, y, ...about.bounds.slice(2).map((range) => d3.mean(range))];
    return { name, position, where: [region, country && COUNTRIES.of(country)].filter(Boolean).join(", "), isOutside: !isInside(position, about) };
  });
  return [...Array.from(sensors, ([name, position]) => ({ name, position, isSensor: true })), ...(ground.value?.points ?? []).map((one) => ({ ...one, where: "point" })), ...towns];
}

function remark(one, found, about) {
  if (one.isSensor) return "sensor";
  const hasTwin = found.some((other) => other !== one && other.name === one.name && other.where === one.where);
  return [one.where || "town", hasTwin && place(one.position, about), one.isOutside && "off the map"].filter(Boolean).join(" · ");
}

export function search(server, choose, centreOn, onSensor) {
  const box = element("search");
  const list = d3.select("#found");
  let now;
  const pick = (one) => {
    box.value = "";
    show();
    if (matchMedia("(pointer: coarse)").matches) box.blur();
    else box.focus();
    choose(one.isSensor ? { sensor: one.name } : { at: one.position });
    if (one.position && !one.isOutside) centreOn(one.position);
    if (one.isSensor) onSensor(one.name);
  };
  function show() {
    const typed = box.value.trim();
    const text = plain(typed);
    const fitting = typed ? candidates(now, server.incidents().value ?? []).map((one) => ({ ...one, rank: fit(one, typed, text) })).filter((one) => one.rank >= 0) : [];
    const found = d3.sort(fitting, (one) => Boolean(one.isOutside), (one) => one.rank).slice(0, MOST_SHOWN);
    list.property("hidden", !typed).selectChildren().remove();
    const buttons = list.selectAll("button").data(found).join("button").text((one) => `${one.name} `).on("click", (_, one) => pick(one));
    buttons.append("span").attr("class", "note").text((one) => remark(one, found, now.about));
    if (typed && !found.length) list.append("button").text(`Look for the sensor “${typed}” in other windows`).on("click", () => pick({ name: typed, isSensor: true }));
  }
  box.oninput = show;
  element("finder").onkeydown = (event) => {
    const stops = [box, ...list.selectAll("button")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops[stops.indexOf(event.target) + step]?.focus();
    else if (event.key === "Enter" && event.target === box) stops[1]?.click();
    else if (event.key === "Escape") (box.value = ""), show(), box.focus();
    else return;
    event.preventDefault();
  };
  document.addEventListener("keydown", (event) => {
    if (event.key === "/" && !event.target.matches("input")) event.preventDefault(), box.focus();
  });
  return (state) => {
    now = state;
    if (differs("search", now.ground.value, Boolean(now.frame.value)) && document.activeElement === box) show();
  };
}
