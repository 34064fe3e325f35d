package io.fieldstream.output.raster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.config.Config;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** All that one variable's map shows of one window, gathered from its records as JSON. */
public final class Frame {
  enum State {
    SOUND(0),
    FLAGGED(1),
    SILENT(2),
    FORECAST(3);

    /** As the page knows it. */
    private final int code;

    State(int code) {
      this.code = code;
    }
  }

  /** NaN stands for a value that is not known. A fill or a forecast has an interval. */
  record Sensor(
      String id,
      double[] position,
      double value,
      double expected,
      State state,
      double lower,
      double upper) {}

  final String window;
  final String variable;
  final List<Sensor> sensors = new ArrayList<>();
  JsonNode fit = NullNode.getInstance();
  private @Nullable Raster raster;

  public Frame(String window, String variable) {
    this.window = window;
    this.variable = variable;
  }

  public String variable() {
    return variable;
  }

  public void setFit(JsonNode record) {
    fit = record;
  }

  public boolean isFinal() {
    return fit.path("final").asBoolean();
  }

  /** Whether it is carried on from earlier windows: a forecast, or a window without readings. */
  boolean isCarried() {
    return fit.path("status").asText().equals("no-readings")
        || sensors.stream().anyMatch(sensor -> sensor.state == State.FORECAST);
  }

  public void addBlock(JsonNode block) {
    Raster whole = raster == null ? new Raster(block) : raster;
    whole.add(block);
    raster = whole;
  }

  /** The fit must have been set, since it says what scale the record is on. */
  public void addResidual(JsonNode record) {
    add(
        record,
        inUnit(record.path("value").asDouble()),
        inUnit(record.path("expected").asDouble(Double.NaN)),
        record.path("flagged").asBoolean() ? State.FLAGGED : State.SOUND);
  }

  /** The fixed model's residuals are on its transform's scale, and the map is not. */
  private double inUnit(double residual) {
    return switch (fit.path("model").asText().equals("learn")
        ? ""
        : fit.path("transform").asText()) {
      case "log" -> Math.exp(residual);
      case "sqrt" -> Math.pow(Math.max(0, residual), 2);
      default -> residual;
    };
  }

  /** Keeps every flagged sensor, and about one in so many of the rest: the same in each window. */
  public void thinSensors(int stride) {
    sensors.removeIf(
        sensor ->
            sensor.state != State.FLAGGED
                && new SplittableRandom(
                            sensor.id.hashCode() + 31L * Arrays.hashCode(sensor.position))
                        .nextInt(stride)
                    != 0);
  }

  /** Takes a record of {@code filled}, if its sensor was silent. */
  public void addFilled(JsonNode record) {
    if (!record.path("measured").asBoolean() && !record.path("flaggedValue").isNumber()) {
      add(record, Double.NaN, record.path("value").asDouble(), State.SILENT);
    }
  }

  /** Whether it has no sensor at all. */
  public boolean isEmpty() {
    return sensors.isEmpty();
  }

  /** Takes silent sensors, by their last positions, for which it has no filled value. */
  public void addSilent(Map<String, List<Double>> positions) {
    Map<String, List<Double>> lacking = new TreeMap<>(positions);
    sensors.forEach(sensor -> lacking.remove(sensor.id));
    lacking.forEach(
        (id, position) ->
            sensors.add(
                new Sensor(
                    id,
                    position.stream().mapToDouble(Double::doubleValue).toArray(),
                    Double.NaN,
                    Double.NaN,
                    State.SILENT,
                    Double.NaN,
                    Double.NaN)));
  }

  /** Takes a record of {@code forecasts}, if it is a sensor's at this lead. */
  public void addForecast(JsonNode record, int lead) {
    if (record.path("lead").asInt() == lead && record.path("sensor").isTextual()) {
      add(record, record.path("reading").path("mean").asDouble(), Double.NaN, State.FORECAST);
    }
  }

  private void add(JsonNode record, double value, double expected, State state) {
    double[] position =
        record.path("position").valueStream().mapToDouble(JsonNode::asDouble).toArray();
    sensors.add(
        new Sensor(
            record.path("sensor").asText(),
            position,
            value,
            expected,
            state,
            record.path("reading").path("lower").asDouble(Double.NaN),
            record.path("reading").path("upper").asDouble(Double.NaN)));
  }

  public Optional<Raster> raster() {
    return Optional.ofNullable(raster);
  }

  /** Whether it has anything to colour. */
  public boolean hasValues() {
    return raster != null || sensors.stream().anyMatch(sensor -> sensor.state != State.SILENT);
  }

  /**
   * The compact form that the page draws from.
   *
   * @param mostCells a larger grid is thinned to about this many
   */
  public ObjectNode toJson(Config config, int mostCells) {
    ObjectNode json =
        JsonNodeFactory.instance.objectNode().put("window", window).put("variable", variable);
    json.set("fit", fit);
    raster().ifPresent(grid -> pack(grid, config, mostCells, json.putObject("grid")));
    ArrayNode list = json.putArray("sensors");
    for (Sensor sensor : sensors) {
      ArrayNode row = list.addArray().add(sensor.id);
      Arrays.stream(sensor.position).forEach(row.addArray()::add);
      row.add(brief(sensor.value)).add(brief(sensor.expected)).add(sensor.state.code);
      if (!Double.isNaN(sensor.lower)) {
        row.add(brief(sensor.lower)).add(brief(sensor.upper));
      }
    }
    return json;
  }

  private static @Nullable Float brief(double value) {
    return Float.isFinite((float) value) ? (float) value : null;
  }

  private void pack(Raster grid, Config config, int mostCells, ObjectNode json) {
    Packing packing = new Packing(grid.shape, mostCells);
    packing.describe(json);
    json.set("mean", packing.layer(cell -> grid.mean[cell]));
    json.set("standardError", packing.layer(cell -> grid.standardError[cell]));
    json.set("lower", packing.layer(cell -> grid.lower[cell]));
    json.set("upper", packing.layer(cell -> grid.upper[cell]));
    grid.chances(config, variable)
        .values()
        .forEach(
            chances -> json.withArrayProperty("above").add(packing.layer(cell -> chances[cell])));
    json.put("supported", packing.bits(cell -> grid.supported[cell]));
  }
}
