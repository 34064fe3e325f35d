package io.fieldstream.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.avro.IncidentRecord;
import io.fieldstream.config.Config;
import io.fieldstream.runtime.notify.StallReporter;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The processors' progress, summed up with all else that says whether things are well. Thread-safe.
 */
final class Health {
  private static final long RATE_MILLIS = 10_000;

  final Incidents incidents;
  final RecentFits fits = new RecentFits();
  final RecentRejections rejections;
  private final Map<Integer, Deque<JsonNode>> partitions = new TreeMap<>();
  private JsonNode merge = NullNode.getInstance();
  private @Nullable String stall;

  Health(Config config) {
    incidents = new Incidents(config.windows());
    rejections = new RecentRejections(config);
  }

  synchronized void status(JsonNode record) {
    if (record.path("stage").asText().equals("merge")) {
      merge = record;
      return;
    }
    Deque<JsonNode> recent =
        partitions.computeIfAbsent(record.path("partition").asInt(), unused -> new ArrayDeque<>());
    recent.addLast(record);
    while (time(record) - time(recent.getFirst()) > RATE_MILLIS) {
      recent.removeFirst();
    }
  }

  /** Takes a stall of this process, which the incidents topic may be unable to bring. */
  synchronized void stall(IncidentRecord incident) {
    stall = incident.getActive() ? incident.getText() : null;
    incidents.incident(incident.getId(), StallReporter.json(incident));
  }

  synchronized ObjectNode summary() {
    ObjectNode summary = JsonNodeFactory.instance.objectNode();
    List<JsonNode> latest = partitions.values().stream().map(Deque::getLast).toList();
    summary.put("readingsPerSecond", partitions.values().stream().mapToDouble(Health::rate).sum());
    summary.put(
        "lag", latest.stream().mapToLong(partition -> partition.path("lag").asLong()).sum());
    summary.put(
        "slowestPartition",
        latest.stream()
            .filter(partition -> !partition.path("ended").asBoolean())
            .min(Comparator.comparing(partition -> partition.path("watermark").asText("")))
            .map(partition -> partition.path("partition").asInt())
            .orElse(null));
    summary.put(
        "lastReading",
        latest.stream()
            .map(partition -> partition.path("lastReading").textValue())
            .filter(Objects::nonNull)
            .max(Comparator.comparing(Instant::parse))
            .orElse(null));
    summary.put("stall", stall);
    summary.set("merge", merge);
    summary.putArray("partitions").addAll(latest);
    summary.set("fits", fits.summary());
    incidents.describe(summary);
    rejections.describe(summary);
    return summary;
  }

  private static double rate(Deque<JsonNode> recent) {
    long millis = System.currentTimeMillis() - time(recent.getFirst());
    boolean stale = System.currentTimeMillis() - time(recent.getLast()) > RATE_MILLIS;
    return millis <= 0 || stale
        ? 0
        : 1000.0
            * (recent.getLast().path("used").asLong() - recent.getFirst().path("used").asLong())
            / millis;
  }

  private static long time(JsonNode status) {
    return Instant.parse(status.path("time").asText()).toEpochMilli();
  }
}
