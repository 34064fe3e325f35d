package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.fieldstream.config.Config;
import io.fieldstream.output.report.Attendance;
import io.fieldstream.output.report.SensorRecords;
import io.fieldstream.output.report.Visit;
import io.fieldstream.output.report.VisitList;
import io.fieldstream.window.Windows;
import java.io.OutputStreamWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The live list of sensors to visit, from what the topics bring. Thread-safe. */
final class Visits {
  /** The list looks back over this time, and at least so many windows. */
  private static final Duration LOOK_BACK = Duration.ofDays(7);

  private static final int LEAST_WINDOWS = 30;

  /** With more sensors than this, the list does without their errors. */
  private static final int MOST_MEASURED = 5000;

  private final Config config;
  private final Health health;
  private final NoteLog notes;
  private final boolean wanted;
  private Attendance attendance;
  private SensorRecords records;

  /** The error of each variable's latest fit, which stands for a sound sensor's noise. */
  private final Map<String, Double> usualNoise = new HashMap<>();

  private long lastClosed = Windows.NONE;
  private String lastStart = "";
  private long lastWindow;

  Visits(Config config, Health health, NoteLog notes) {
    this.config = config;
    this.health = health;
    this.notes = notes;
    wanted = !config.input().sensor().isEmpty();
    attendance = new Attendance(config.windows());
    records = new SensorRecords(config, attendance);
  }

  private long window(String start) {
    if (!start.equals(lastStart)) {
      lastWindow =
          start.equals(WindowIndex.ALL)
              ? 0
              : config.windows().last(Instant.parse(start).toEpochMilli());
      lastStart = start;
    }
    return lastWindow;
  }

  /**
   * Takes a residual. Its key has its window, variable and sensor, so the record is read only if it
   * is {@code recent} and the network small.
   */
  synchronized void residual(String key, Optional<Supplier<JsonNode>> recent) {
    String[] parts = key.split("/", 4);
    if (wanted && parts.length == 4 && window(parts[0]) >= horizon()) {
      attendance.add(parts[2].replace("%2F", "/").replace("%25", "%"), window(parts[0]));
      recent
          .filter(unused -> attendance.size() <= MOST_MEASURED)
          .ifPresent(record -> records.addResidual(record.get(), false));
    }
  }

  synchronized void fit(JsonNode fit) {
    long window = window(fit.path("windowStart").asText(WindowIndex.ALL));
    if ((fit.path("final").asBoolean() || fit.path("windowStart").isNull())
        && window >= lastClosed) {
      lastClosed = window;
      if (fit.path("looRmse").isNumber()) {
        usualNoise.put(fit.path("variable").asText(), fit.path("looRmse").asDouble());
      }
    }
  }

  synchronized void alert(JsonNode alert) {
    if (wanted) {
      records.addAlert(alert);
    }
  }

  synchronized void rejection(JsonNode rejection, boolean older) {
    records.addRejection(rejection, !older);
  }

  private long horizon() {
    return lastClosed == Windows.NONE
        ? Windows.NONE
        : lastClosed
            + 1
            - Math.max(
                LEAST_WINDOWS,
                LOOK_BACK.toMillis() / Math.max(1, config.windows().advanceMillis()));
  }

  synchronized void expire() {
    records.forget(horizon());
  }

  synchronized void clear() {
    attendance = new Attendance(config.windows());
    records = new SensorRecords(config, attendance);
    lastClosed = Windows.NONE;
  }

  /** The sensors that a window lacks because they are silent, with their last positions. */
  synchronized Map<String, List<Double>> silentIn(String start, String variable) {
    return records.silentIn(window(start), variable);
  }

  /** Whether a sensor is known to have reported lately; empty if nothing is known of any. */
  synchronized Optional<Boolean> knows(String sensor) {
    return attendance.isEmpty() ? Optional.empty() : Optional.of(attendance.has(sensor));
  }

  /** A note counts at once, though results follow it only from the next window that closes. */
  private synchronized List<Visit> list() {
    expire();
    return new VisitList(
            records,
            horizon(),
            lastClosed,
            notes.standing().inForce(present()),
            health
                .incidents
                .sorted()
                .valueStream()
                .flatMap(VisitList::erring)
                .collect(Collectors.toSet()),
            usualNoise)
        .visits();
  }

  /** The window that it is now for the feed: the clock's, unless the readings are behind it. */
  synchronized long present() {
    long byClock = config.windows().last(System.currentTimeMillis());
    return lastClosed == Windows.NONE
        ? byClock
        : Math.min(byClock, Math.max(lastClosed, attendance.last()) + 1);
  }

  Reply answer(Query query) {
    if (!wanted) {
      throw new Refusal(404, "the list of sensors needs input.sensor in the config");
    }
    List<Visit> visits =
        list().stream()
            .filter(visit -> query.get("sensor").stream().allMatch(visit.sensor()::equals))
            .limit(query.limit(Integer.MAX_VALUE))
            .toList();
    return switch (query.get("format").orElse("json")) {
      case "json" ->
          Reply.json(
              JsonNodeFactory.instance
                  .arrayNode()
                  .addAll(visits.stream().map(Visit::toJson).toList()));
      case "csv" ->
          Reply.csv(out -> Visit.write(visits, new OutputStreamWriter(out, UTF_8)))
              .asFile(config.name() + "-sensors.csv");
      default -> throw new Refusal(400, "format must be json or csv");
    };
  }
}
