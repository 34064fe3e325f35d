// The map: the field as an image, borders and sensors on top. On a line it is a curve with its interval.
import { number } from "./format.js";

const PADDING = 14;
const HOVER_PIXELS = 9;

/** Above this many sensors, they are drawn as plain squares, which is several times faster. */
const MANY = 2000;

export class FieldMap {
  #canvas = document.getElementById("map");
  #readout = d3.select("#readout");
  #transform = d3.zoomIdentity;
  #zoom = d3.zoom().scaleExtent([0.4, 200]);
  #scene = { sensors: [] };
  #image = document.createElement("canvas");
  #borders = null;
  #frame = 0;
  #about;
  #x;
  #y;

  constructor(about, onSensor) {
    this.#about = about;
    this.#zoom.on("zoom", ({ transform }) => {
      this.#transform = transform;
      this.#redraw();
    });
    d3.select(this.#canvas)
      .call(this.#zoom)
      .on("pointermove", (event) => this.#describe(d3.pointer(event)))
      .on("pointerleave blur", () => this.#readout.attr("hidden", true))
      .on("click", (event) => onSensor(this.#sensorAt(d3.pointer(event))?.sensor))
      .on("keydown", (event) => this.#key(event));
    new ResizeObserver(() => this.#redraw()).observe(this.#canvas);
    if (about.geographic) this.#loadBorders();
  }

  get #isLine() {
    return this.#about.bounds.length === 1;
  }

  /** Shows {grid, values, colours, slice, sensors, sensorColour, alerted, selected}; the grid may be absent. */
  show(scene) {
    this.#scene = scene;
    if (scene.grid && !this.#isLine) this.#paintImage(scene);
    this.#redraw();
  }

  centreOn(position) {
    this.#fit();
    const canvas = d3.select(this.#canvas);
    if (this.#isLine) return;
    this.#zoom.scaleTo(canvas, Math.max(2, this.#transform.k));
    this.#zoom.translateTo(canvas, this.#x(position[0]), this.#y(position[1]));
  }

  async #loadBorders() {
    const path = new Path2D();
    for (const steps of (await d3.json("borders.json")).lines) {
      let [x, y] = steps;
      path.moveTo(x / 100, y / 100);
      for (let i = 2; i < steps.length; i += 2) path.lineTo((x += steps[i]) / 100, (y += steps[i + 1]) / 100);
    }
    this.#borders = path;
    this.#redraw();
  }

  #paintImage({ grid, values, colours, slice }) {
    const [width, height] = grid.shape;
    Object.assign(this.#image, { width, height });
    const pixels = new ImageData(width, height);
    const palette = d3.range(256).map((i) => d3.rgb(colours.interpolator()(i / 255)));
    const shade = d3.scaleLinear(colours.domain(), [0, 255]).clamp(true);
    for (let cell = 0; cell < width * height; cell++) {
      const colour = palette[Math.round(shade(values[slice * width * height + cell]))];
      const at = 4 * ((height - 1 - Math.floor(cell / width)) * width + (cell % width));
      if (colour) pixels.data.set([colour.r, colour.g, colour.b, 255], at);
    }
    this.#image.getContext("2d").putImageData(pixels, 0, 0);
  }

  /** Sets the scales that fit the bounds to the canvas before any zoom. */
  #fit() {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    const [across, up] = this.#about.bounds;
    if (this.#isLine) {
      this.#x = d3.scaleLinear(across, [60, width - PADDING]);
      this.#y = d3.scaleLinear(this.#lineRange(), [height - 30, PADDING]);
      return;
    }
    const squeeze = this.#about.geographic ? Math.max(0.2, Math.cos((d3.mean(up) * Math.PI) / 180)) : 1;
    const spans = [(across[1] - across[0]) * squeeze, up[1] - up[0]];
    const scale = Math.min((width - 2 * PADDING) / spans[0], (height - 2 * PADDING) / spans[1]);
    this.#x = d3.scaleLinear(across, [(width - scale * spans[0]) / 2, (width + scale * spans[0]) / 2]);
    this.#y = d3.scaleLinear(up, [(height + scale * spans[1]) / 2, (height - scale * spans[1]) / 2]);
  }

  #band(cell) {
    const { grid, values } = this.#scene;
    const margin = values === grid.mean ? 1.96 * grid.standardError[cell] : 0;
    return [values[cell] - margin, values[cell] + margin];
  }

  #lineRange() {
    const { grid, sensors } = this.#scene;
    return d3.extent([...d3.range(grid?.shape[0] ?? 0).flatMap((cell) => this.#band(cell)), ...sensors.map((sensor) => sensor.value)]);
  }

  #scales() {
    return [this.#transform.rescaleX(this.#x), this.#isLine ? this.#y : this.#transform.rescaleY(this.#y)];
  }

  #redraw() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#draw());
  }

  #draw() {
    const canvas = this.#canvas;
    Object.assign(canvas, { width: canvas.clientWidth * devicePixelRatio, height: canvas.clientHeight * devicePixelRatio });
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    this.#fit();
    const [x, y] = this.#scales();
    if (this.#isLine) {
      this.#drawCurve(context, x, y);
    } else if (this.#scene.grid) {
      const [across, up] = this.#about.bounds;
      context.drawImage(this.#image, x(across[0]), y(up[1]), x(across[1]) - x(across[0]), y(up[0]) - y(up[1]));
    }
    if (this.#borders) this.#drawBorders(context, x, y);
    if (!this.#about.geographic) this.#drawTicks(context, x, y);
    this.#drawSensors(context, x, y);
  }

  #drawCurve(context, x, y) {
    const { grid, values } = this.#scene;
    if (!grid) return;
    const cells = d3.range(grid.shape[0]);
    const centre = d3.scaleLinear([-0.5, cells.length - 0.5], this.#about.bounds[0]);
    const at = (cell) => x(centre(cell));
    context.fillStyle = "#1d6f8a40";
    context.fill(new Path2D(d3.area(at, (cell) => y(this.#band(cell)[0]), (cell) => y(this.#band(cell)[1]))(cells)));
    Object.assign(context, { strokeStyle: "#1d6f8a", lineWidth: 2 });
    context.stroke(new Path2D(d3.line(at, (cell) => y(values[cell]))(cells)));
  }

  #drawTicks(context, x, y) {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    Object.assign(context, { fillStyle: "#1b2430", strokeStyle: "white", lineWidth: 3, font: "11px sans-serif" });
    const label = (text, left, top) => {
      context.strokeText(text, left, top);
      context.fillText(text, left, top);
    };
    for (const tick of d3.ticks(x.invert(40), x.invert(width), width / 110)) label(String(tick), x(tick) - 6, height - 3);
    for (const tick of d3.ticks(y.invert(height - 20), y.invert(0), 5)) label(String(tick), 3, y(tick) + 4);
  }

  #drawBorders(context, x, y) {
    const path = new Path2D();
    for (const turn of [-360, 0, 360]) {
      if (x(turn + 180) > 0 && x(turn - 180) < this.#canvas.clientWidth) {
        path.addPath(this.#borders, new DOMMatrix([x(1) - x(0), 0, 0, y(1) - y(0), x(turn), y(0)]));
      }
    }
    Object.assign(context, { strokeStyle: "#1b2430b0", lineWidth: 1 });
    context.stroke(path);
  }

  #pixel(sensor, x, y) {
    return [x(sensor.position[0]), y(this.#isLine ? sensor.value : sensor.position[1])];
  }

  #drawSensors(context, x, y) {
    const { sensors, sensorColour, alerted, selected } = this.#scene;
    const circle = (sensor, radius, strokeStyle, lineWidth) => {
      Object.assign(context, { strokeStyle, lineWidth });
      context.beginPath();
      context.arc(...this.#pixel(sensor, x, y), radius, 0, 2 * Math.PI);
      context.stroke();
    };
    for (const sensor of sensors) {
      context.fillStyle = sensor.colour ??= sensorColour(sensor);
      if (sensors.length > MANY) {
        const [left, top] = this.#pixel(sensor, x, y);
        context.fillRect(left - 1.5, top - 1.5, 3, 3);
      } else {
        circle(sensor, 3.4, "white", 2);
        context.fill();
      }
    }
    for (const sensor of sensors.filter((one) => one.flagged || alerted.has(one.sensor))) circle(sensor, 8, "#ff3b30", 2.5);
    if (selected && (!this.#isLine || selected.value !== undefined)) {
      circle(selected, 14, "white", 6);
      circle(selected, 14, "#1b2430", 2.5);
    }
  }

  #sensorAt([left, top]) {
    const [x, y] = this.#scales();
    const distance = (sensor) => {
      const pixel = this.#pixel(sensor, x, y);
      return Math.hypot(pixel[0] - left, pixel[1] - top);
    };
    const nearest = d3.least(this.#scene.sensors, distance);
    return nearest && distance(nearest) <= HOVER_PIXELS ? nearest : undefined;
  }

  #describe(pixel) {
    const { grid, slice } = this.#scene;
    const position = this.#scales().slice(0, this.#about.bounds.length).map((scale, axis) => scale.invert(pixel[axis]));
    const lines = [];
    const indices = position.map((at, axis) => Math.floor(d3.scaleLinear(this.#about.bounds[axis], [0, grid?.shape[axis] ?? 0])(at)));
    if (grid && indices.every((index, axis) => index >= 0 && index < grid.shape[axis])) {
      const cell = (slice * (grid.shape[1] ?? 1) + (indices[1] ?? 0)) * grid.shape[0] + indices[0];
      lines.push(`${number(grid.mean[cell])} ± ${number(grid.standardError[cell])} at ${position.map(d3.format(".6~r")).join(", ")}`);
    }
    const sensor = this.#sensorAt(pixel);
    if (sensor) lines.push(`Sensor ${sensor.sensor} reads ${number(sensor.value)}; its neighbours imply ${number(sensor.expected)}`);
    this.#readout.attr("hidden", lines.length ? null : true).text(lines.join("\n"));
  }

  #key(event) {
    const canvas = d3.select(this.#canvas);
    const step = 40 / this.#transform.k;
    const pan = { ArrowLeft: [step, 0], ArrowRight: [-step, 0], ArrowUp: [0, step], ArrowDown: [0, -step] }[event.key];
    const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
    if (pan) this.#zoom.translateBy(canvas, ...pan);
    else if (factor) this.#zoom.scaleBy(canvas, factor);
    else if (event.key === "0") this.#zoom.transform(canvas, d3.zoomIdentity);
    else return;
    event.preventDefault();
    this.#describe([this.#canvas.clientWidth / 2, this.#canvas.clientHeight / 2]);
  }
}
