// Numbers and times in words. Users' text only ever reaches the page through .text().

export const count = d3.format(",.0f");

export function number(value) {
  if (value === null || value === undefined) return "–";
  const size = Math.abs(value);
  return d3.format(size !== 0 && (size < 1e-3 || size >= 1e7) ? ".3~e" : size >= 1000 ? ",.0f" : ".4~r")(value);
}

export function time(iso) {
  if (!iso || iso === "all") return "all time";
  return iso.endsWith("T00:00:00Z") ? iso.slice(0, 10) : iso.replace("T", " ").replace(/(:00)?Z$/, " UTC");
}

/** Empties a panel, and returns it. */
export function clear(id) {
  const panel = d3.select(`#${id}`);
  panel.selectChildren().remove();
  return panel;
}

export function note(panel, text) {
  panel.append("p").attr("class", "note").text(text);
}
