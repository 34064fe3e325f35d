package io.fieldstream.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.DoubleNode;
import java.time.Instant;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/**
 * The Prometheus text format. Label values are the product's own words and numbers, never users'
 * text.
 */
final class Metrics {
  private final StringBuilder text = new StringBuilder();
  private String family = "";

  private Metrics() {}

  static String render(JsonNode health, Map<String, Double> instance) {
    Metrics metrics = new Metrics();
    metrics.byPartition(
        health, "readings_used_total", "Readings passed on.", status -> status.path("used"));
    metrics.byPartition(
        health,
        "readings_skipped_total",
        "Readings with no wanted value.",
        status -> status.path("skipped"));
    metrics.byPartition(
        health,
        "readings_awaiting_location",
        "Readings that wait for their sensor's location.",
        status -> status.path("waiting"));
    metrics.byPartition(
        health, "input_lag_messages", "Messages not yet read.", status -> status.path("lag"));
    metrics.byPartition(
        health,
        "input_watermark_delay_seconds",
        "How far the partition's promise is behind the wall clock.",
        Metrics::delay);
    health
        .path("rejected")
        .properties()
        .forEach(
            reason ->
                metrics.add(
                    "rejected_total",
                    "Records on the rejected topic.",
                    "{reason=\"" + reason.getKey().replaceAll("[^a-z-]", "") + "\"}",
                    reason.getValue()));
    metrics.add(
        "readings_per_second",
        "Readings passed on, over the last ten seconds.",
        "",
        health.path("readingsPerSecond"));
    metrics.add(
        "watermark_delay_seconds",
        "How far the last closed window's end is behind the wall clock.",
        "",
        delay(health.path("merge")));
    metrics.add(
        "windows_awaiting_fit",
        "Closed windows whose fits are not yet out.",
        "",
        health.path("merge").path("waiting"));
    metrics.add("active_alerts", "Alerts raised and not cleared.", "", health.path("activeAlerts"));
    new TreeMap<>(instance)
        .forEach(
            (name, value) ->
                metrics.add(name, "Measured in this instance.", "", DoubleNode.valueOf(value)));
    return metrics.text.toString();
  }

  private static JsonNode delay(JsonNode status) {
    JsonNode watermark = status.path("watermark");
    return watermark.isTextual()
        ? DoubleNode.valueOf(
            (System.currentTimeMillis() - Instant.parse(watermark.asText()).toEpochMilli())
                / 1000.0)
        : watermark;
  }

  private void byPartition(
      JsonNode health, String name, String help, UnaryOperator<JsonNode> value) {
    health
        .path("partitions")
        .forEach(
            status ->
                add(
                    name,
                    help,
                    "{partition=\"" + status.path("partition").asInt() + "\"}",
                    value.apply(status)));
  }

  /** What is unknown is left out. */
  private void add(String name, String help, String labels, JsonNode value) {
    if (!value.isNumber()) {
      return;
    }
    String full = "fieldstream_" + name;
    if (!family.equals(name)) {
      family = name;
      text.append("# HELP ")
          .append(full)
          .append(' ')
          .append(help)
          .append("\n# TYPE ")
          .append(full)
          .append(name.endsWith("_total") ? " counter\n" : " gauge\n");
    }
    text.append(full).append(labels).append(' ').append(value.asText()).append('\n');
  }
}
