// The links that take away what the map shows.
import { address } from "./api.js";
import { forecastFor } from "./detail.js";
import { element, setText, time } from "./format.js";
import { period } from "./period.js";

const DOWNLOADS = [
  ["Map", "grid", ["geotiff", "netcdf", "csv", "geojson"]],
  ["Sensors", "residuals", ["csv", "geojson"]],
  ["Sensors, gaps filled", "filled", ["csv", "geojson"]],
  ["Forecasts", "forecasts", ["csv", "geojson"]],
  ["Points", "predictions", ["csv", "geojson"]],
  ["Fits", "fits", ["csv"]],
  ["Covariances", "covariance", ["csv"]],
  ["Incidents", "incidents", ["csv"]],
];
const FORMATS = { csv: "CSV", geojson: "GeoJSON", geotiff: "GeoTIFF", netcdf: "NetCDF" };

/** Whether the chosen window is known to have anything to put in an output's file. */
function holds(output, { view, current, frame: { value: frame } }) {
  if (view.lead && output !== "grid" && output !== "forecasts") return false;
  if (output === "covariance") return current.outputs.includes(output);
  if (output === "grid") return frame?.grid;
  if (output === "residuals" || output === "filled") return frame?.sensors.length && current.outputs.includes(output);
  return frame && current.outputs.includes(output);
}

export function downloads(choose) {
  element("every").onchange = ({ target }) => choose({ every: target.checked });
  const showPeriod = period(choose, (link, layout, chosen) => (link.href = address("complete", { ...chosen, layout })));
  return (now) => {
    const { about, view, windows, current, frame } = now;
    element("complete-card").hidden = !about.outputs.includes("filled");
    showPeriod(now);
    element("every").checked = view.every;
    const link = ([output, format]) => {
      if (output === "incidents") return address(output, { format });
      const every = view.every && format !== "geotiff";
      if (!every && !(current && holds(output, now))) return null;
      const variable = output === "covariance" ? {} : { variable: view.variable };
      const lead = view.lead && (output === "grid" || output === "forecasts") ? { lead: view.lead } : {};
      return address(output, { window: every ? "every" : current.window, ...variable, ...lead, ...(format === "geotiff" ? { slice: view.slice } : {}), format });
    };
    setText("downloads-of", windows.length ? `${view.variable}, ${view.every ? "every window" : `${view.lead ? forecastFor(now) : time(view.window)}. ${frame.text ?? ""}`}` : "There is nothing yet.");
    const offered = DOWNLOADS.filter(([, output]) => windows.length && about.outputs.includes(output));
    const rows = d3.select("#downloads").selectAll("p").data(offered, ([name]) => name).join((enter) => enter.append("p").call((p) => p.append("span").text(([name]) => name)));
    rows.selectAll("a").data(([name, output, formats]) => formats.map((format) => [output, format, name]))
      .join((enter) => enter.append("a").attr("class", "button").attr("role", "link").attr("id", ([output, format]) => `${output}-${format}`).text(([, format]) => FORMATS[format]))
      .attr("aria-label", ([, format, name]) => `${name} as ${FORMATS[format]}`).attr("href", link).attr("aria-disabled", (one) => !link(one));
  };
}
