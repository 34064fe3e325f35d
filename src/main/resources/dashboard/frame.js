// One variable's map of one window, unpacked from its compact form.
import { number, withUnit } from "./format.js";

const ABSENT = 0xffff;
const STATES = ["sound", "flagged", "silent", "forecast"];
const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

function layer({ least, step, steps }) {
  const packed = new DataView(bytes(steps).buffer);
  const values = new Float64Array(packed.byteLength / 2);
  for (let cell = 0; cell < values.length; cell++) {
    const level = packed.getUint16(2 * cell, true);
    values[cell] = level === ABSENT ? NaN : least + step * level;
  }
  return values;
}

export function unpack({ grid, sensors = [], ...rest }) {
  const bits = grid && bytes(grid.supported);
  return {
    ...rest,
    sensors: sensors.map(([id, position, value, expected, state, lower, upper]) => ({ id, position, value, expected, state: STATES[state], lower, upper })),
    grid: grid && {
      shape: grid.shape,
      mean: layer(grid.mean),
      standardError: layer(grid.standardError),
      lower: grid.lower && layer(grid.lower),
      upper: grid.upper && layer(grid.upper),
      above: grid.above?.map(layer),
      supports: (cell) => Boolean(bits[cell >> 3] & (1 << (cell & 7))),
    },
  };
}

/** What lies under every map: the atlas, the named points, and the covariates that the grid's cells were given. */
export function unpackGround({ covariates, points = [], ...atlas }) {
  return { atlas, points, covariates: covariates && { shape: covariates.shape, layers: covariates.layers.map(layer) } };
}

/** Whether a good fit has come ahead of its grid or its sensors. */
export function isLacking({ variable, fit, grid, sensors }, about) {
  const hasSensors = about.outputs.includes("residuals") && about.variables.includes(variable);
  return fit.status === "ok" && ((about.outputs.includes("grid") && !grid) || (hasSensors && !sensors.length));
}

/** A value of `residuals` in its variable's unit: the fixed model gives them on its transform's scale. */
export function inUnit(value, { model, transform }) {
  if (value === null || model === "learn") return value;
  return transform === "log" ? Math.exp(value) : transform === "sqrt" ? Math.max(0, value) ** 2 : value;
}

/** A sensor's value with its unit, in enough digits for the differences that its map shows. It came with seven. */
export function reading(value, { variable, ownScale }, about) {
  const step = Math.min(0.01, (ownScale.upper - ownScale.lower) / 100);
  return withUnit(number(+value.toPrecision(7), step), quantityOf(about, variable).unit);
}

export const isInside = (position, about) => cellAt({ shape: [1, 1, 1] }, position, about) === 0;

/** A longitude on the turn that the bounds are on, or nearest to. */
export function turned(x, about) {
  return about.geographic ? x - 360 * Math.round((x - d3.mean(about.bounds[0])) / 360) : x;
}

/** The cell that holds a position; -1 outside the grid. */
export function cellAt(grid, position, about) {
  let cell = 0;
  for (let axis = position.length - 1; axis >= 0; axis--) {
    const [lower, upper] = about.bounds[axis];
    const share = ((axis ? position[axis] : turned(position[0], about)) - lower) / (upper - lower);
    if (!(share >= 0 && share <= 1)) return -1;
    cell = cell * grid.shape[axis] + Math.min(grid.shape[axis] - 1, Math.floor(share * grid.shape[axis]));
  }
  return cell;
}

/** What the grid says of a position, if anything, in the form of /api/predict. */
export function estimateAt(grid, position, about, ground) {
  const cell = grid ? cellAt(grid, position, about) : -1;
  if (cell < 0 || Number.isNaN(grid.mean[cell])) return undefined;
  const covariates = ground?.covariates?.layers.map((values, c) => [about.covariates[c], values[cellAt(ground.covariates, position, about)]]);
  return { covariates: Object.fromEntries(covariates ?? []), covariatesAssumed: true, mean: grid.mean[cell], standardError: grid.standardError[cell], lower: grid.lower?.[cell], upper: grid.upper?.[cell], supported: grid.supports(cell) };
}

/** A variable's unit, and its full turn if it is a direction. A wind is named for where it comes from. */
export function quantityOf(about, variable) {
  const { unit = "", circular = 0, thresholds = [] } = about.quantities[about.variables.indexOf(variable)] ?? {};
  return { unit, circular, thresholds, isWind: circular > 0 && /wind|^wd|drct/i.test(variable) };
}
