// Numbers and times in words. Users' text only ever reaches the page through .text().

export const count = d3.format(",.0f");

/** Four digits, or as many more as show a `step`, so that 1,013.25 keeps what tells it from 1,013. */
export function number(value, step = 0.01) {
  if (value === null || value === undefined || Number.isNaN(value)) return "–";
  const size = Math.abs(value);
  const digits = Math.max(4, Math.min(10, 1 + Math.floor(Math.log10(size || 1)) - Math.floor(Math.log10(step))));
  return d3.format(size !== 0 && (size < 1e-3 || size >= 1e10) ? `.${digits - 1}~e` : `,.${digits}~r`)(value);
}

/** How to write the ticks of a scale, so that no two read the same. */
export function tickText(scale) {
  const step = Math.abs(d3.tickStep(...scale.domain(), 5)) || 1;
  return (value) => number(value, step);
}

/** A number to the precision that its uncertainty allows. */
export function rounded(value, error) {
  if (!(error > 0) || !Number.isFinite(value)) return number(value);
  const places = 1 - Math.floor(Math.log10(error));
  return places > 6 ? number(value, error / 10) : d3.format(`,.${Math.max(0, places)}f`)(value);
}

export const withUnit = (text, unit) => (unit ? `${text}${unit === "°" ? "" : " "}${unit}` : text);
/** A heading with its unit, unless a column's own name has it already. */
export const named = (name, unit) => (unit && !name.endsWith(`(${unit})`) ? `${name} (${unit})` : name);
export const plural = (n, noun) => `${count(n)} ${noun}${n === 1 ? "" : "s"}`;
export const words = (code) => code.replaceAll("-", " ");
/** A lead, which counts windows, as a length of time. */
export const leadName = (about, lead) => about.leads.find((one) => one.lead === lead)?.name ?? plural(lead, "window");
export const element = (id) => document.getElementById(id);

export function age(millis) {
  const seconds = Math.max(0, millis / 1000);
  const [size, name] = seconds < 100 ? [1, "s"] : seconds < 6000 ? [60, "min"] : seconds < 172800 ? [3600, "h"] : [86400, "days"];
  return `${count(seconds / size)} ${name}`;
}

/** An axis is named as the feed names its column. */
export const axisName = (about, axis) => about.axes[axis]?.replace(/^\/(.*\/)?(?=\D)/, "") ?? "xyz"[axis];

export function place(position, about) {
  const decimals = (axis) => Math.max(0, Math.min(8, 3 - Math.floor(Math.log10(about.bounds[axis][1] - about.bounds[axis][0]))));
  const parts = position.map((at, axis) => at.toFixed(decimals(axis)));
  if (!about.geographic) return parts.map((at, axis) => `${axisName(about, axis)} ${at}`).join(", ");
  const east = position[0] - 360 * Math.round(position[0] / 360);
  const side = (at, axis, names) => `${Math.abs(at).toFixed(decimals(axis))}°${names[at < 0 ? 1 : 0]}`;
  return [side(position[1], 1, "NS"), side(east, 0, "EW"), ...parts.slice(2)].join(", ");
}

let local;

/** Has times written in the network's zone. They stay in UTC if the browser does not know it. */
export function useZone(zone = "UTC") {
  try {
    local = zone === "UTC" ? undefined : { zone, format: new Intl.DateTimeFormat("sv-SE", { timeZone: zone, dateStyle: "short", timeStyle: "medium" }) };
  } catch {
    local = undefined;
  }
}

export const zoneName = () => local?.zone ?? "UTC";

/** The date that reads in UTC as the network's clock does at an instant. */
export const onClock = (date) => (local ? new Date(+new Date(`${local.format.format(date).replace(" ", "T")}Z`) + date.getUTCMilliseconds()) : date);

/** The way back. A time that the clock skips gives one beside it. */
export function offClock(clock) {
  const guess = new Date(2 * clock - onClock(clock));
  return new Date(+guess + (clock - onClock(guess)));
}

/** Midnight is its date alone, unless the clock is asked for. */
export function time(iso, clock = false) {
  if (!iso || iso === "all") return "all time";
  if (!/^\d{4}-.*T.*Z$/.test(iso)) return iso;
  if (local) {
    const text = local.format.format(new Date(iso));
    return !clock && text.endsWith(" 00:00:00") ? text.slice(0, 10) : `${text.replace(/:00$/, "")} ${local.zone}`;
  }
  return !clock && iso.endsWith("T00:00:00Z") ? iso.slice(0, 10) : iso.replace("T", " ").replace(/(:00)?Z$/, " UTC");
}

/** A text with its ISO times written as the page writes them. */
export const withTimes = (text) => text.replace(/\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z/g, (iso) => time(iso.replace(/\.\d+/, "")));

/** Leaves the same text alone, or a screen reader would say it again. */
export function setText(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

/** Empties a panel, and returns it. */
export function clear(id) {
  const panel = d3.select(`#${id}`);
  panel.selectChildren().remove();
  return panel;
}

export function note(panel, text) {
  return panel.append("p").attr("class", "note").text(text);
}

/** A table of texts under a header, or new texts for the panel's table. It scrolls, by keyboard too. */
export function table(panel, header, rows) {
  const child = (parent, tag) => parent.selectChildren(tag).data([0]).join(tag);
  const grid = child(child(panel, "div").attr("class", "scroll").attr("tabindex", 0), "table");
  child(child(grid, "thead"), "tr").selectAll("th").data(header).join("th").attr("scope", "col").text((name) => name);
  const lines = child(grid, "tbody").selectAll("tr").data(rows).join("tr");
  lines.selectAll("td").data((row) => row).join("td").attr("data-label", (_, column) => header[column]).text((text) => text);
  return lines;
}

/** Gives a select its [value, name] options and its choice. What is the same is left alone, since the list may be open. */
export function setOptions(id, options, chosen) {
  const select = element(id);
  if (String(Array.from(select.options, (one) => [one.value, one.text])) !== String(options)) {
    d3.select(select).selectAll("option").data(options).join("option").attr("value", ([value]) => value).text(([, name]) => name);
  }
  if (select.value !== String(chosen)) select.value = chosen;
}
