package io.fieldstream.output.report;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Reason;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.output.results.AlertRecords;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * What results have said of each sensor: its errors, its alerts and its rejected rows. Not
 * thread-safe.
 */
public final class SensorRecords {
  /** A sensor's rejected rows, and the last of them. */
  static final class Rejections {
    long count;

    /** Those that passed as usable, and were rejected only later. */
    long afterUse;

    String reason = "";
    String detail = "";
  }

  final Config config;
  final Attendance attendance;
  final Map<String, Map<String, VariableRecord>> variables = new HashMap<>();
  final Map<String, Rejections> rejections = new HashMap<>();

  public SensorRecords(Config config, Attendance attendance) {
    this.config = config;
    this.attendance = attendance;
  }

  private VariableRecord of(String sensor, String variable) {
    return variables
        .computeIfAbsent(sensor, unused -> new TreeMap<>())
        .computeIfAbsent(variable, unused -> new VariableRecord());
  }

  Quantity quantity(String variable) {
    return config.quantities().get(Math.max(0, config.variables().indexOf(variable)));
  }

  /** Takes what a sensor read in a window, once, beside what was expected of it. */
  void addError(String sensor, String variable, long window, double value, double expected) {
    if (attendance.has(sensor)) {
      VariableRecord record = of(sensor, variable);
      double error = quantity(variable).difference(value, expected);
      record.addError(error);
      record.recent.add(window, error);
    }
  }

  /** Takes a sample's residual. Only a replay's are sure to come once. */
  public void addResidual(JsonNode residual, boolean once) {
    String sensor = residual.path("sensor").asText();
    String variable = residual.path("variable").asText();
    double value = residual.path("value").asDouble();
    JsonNode expected = residual.path("expected");
    if (expected.isNumber() && once) {
      addError(sensor, variable, window(residual), value, expected.asDouble());
    } else if (expected.isNumber() && attendance.has(sensor)) {
      of(sensor, variable)
          .recent
          .add(window(residual), quantity(variable).difference(value, expected.asDouble()));
    }
  }

  private long window(JsonNode record) {
    return record.path("windowStart").isTextual()
        ? config.windows().last(Instant.parse(record.path("windowStart").asText()).toEpochMilli())
        : 0;
  }

  /** Takes an alert. They must come in the order of their windows. */
  public void addAlert(JsonNode alert) {
    String sensor = alert.path("sensor").asText();
    if (variables.size() >= Attendance.MAX_SENSORS && !variables.containsKey(sensor)) {
      return;
    }
    String variable = alert.path("variable").asText();
    VariableRecord record = of(sensor, variable);
    String reason = alert.path("reason").asText();
    long window = window(alert);
    record.position = alert.path("position").valueStream().map(JsonNode::asDouble).toList();
    if (alert.path("active").asBoolean()) {
      if (reason.equals("outlier")) {
        record.addOutlier(
            window,
            quantity(variable)
                .difference(alert.path("value").asDouble(), alert.path("expected").asDouble()));
      }
      record.raise(
          reason,
          new VariableRecord.Standing(
              AlertRecords.firstWindow(reason, window, alert.path("windows").asInt()),
              window,
              Math.abs(alert.path("bias").asDouble()),
              alert.path("evidence").asText(),
              alert.path("correction").isNumber()
                  ? OptionalDouble.of(alert.path("correction").asDouble())
                  : OptionalDouble.empty()));
    } else if (record.standing.containsKey(reason)) {
      record.end(reason, window);
    }
  }

  /**
   * Takes a record of {@code rejected}.
   *
   * @param isLatest whether it is later than those taken before
   */
  public void addRejection(JsonNode rejection, boolean isLatest) {
    String sensor = rejection.path("sensor").asText("");
    if (sensor.isEmpty()
        || (rejections.size() >= Attendance.MAX_SENSORS && !rejections.containsKey(sensor))) {
      return;
    }
    Rejections own = rejections.computeIfAbsent(sensor, unused -> new Rejections());
    String reason = rejection.path("reason").asText();
    own.afterUse += reason.equals(Reason.NO_LOCATION.toString()) ? 1 : 0;
    if (own.count++ == 0 || isLatest) {
      String detail = rejection.path("detail").asText();
      own.reason = reason;
      own.detail = detail.substring(0, Math.min(detail.length(), 300));
    }
  }

  /**
   * The last position of each sensor that a window lacks, under an alert for a variable's silence.
   */
  public Map<String, List<Double>> silentIn(long window, String variable) {
    Map<String, List<Double>> silent = new TreeMap<>();
    variables.forEach(
        (sensor, own) -> {
          VariableRecord record = own.get(variable);
          if (record != null && record.isSilentIn(window)) {
            silent.put(sensor, record.position);
          }
        });
    return silent;
  }

  /** Forgets what was over before a window. */
  public void forget(long before) {
    attendance.forget(before);
    variables.values().forEach(own -> own.values().removeIf(record -> record.forget(before)));
    variables.values().removeIf(Map::isEmpty);
  }

  /** The median of the sensors' noise in a variable; zero if none is known. */
  double usualNoise(String variable) {
    return median(variable, VariableRecord::noise);
  }

  /** The same of their latest windows' scatter. */
  double usualScatter(String variable) {
    return median(variable, record -> record.recent.scatter());
  }

  private double median(String variable, Function<VariableRecord, OptionalDouble> measure) {
    double[] noise =
        variables.values().stream()
            .map(own -> own.get(variable))
            .filter(Objects::nonNull)
            .flatMapToDouble(record -> measure.apply(record).stream())
            .sorted()
            .toArray();
    return noise.length == 0 ? 0 : noise[noise.length / 2];
  }
}
