package io.fieldstream.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.window.Windows;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The last record of each alert and incident, and which have been acknowledged. Thread-safe. */
final class Incidents {
  private static final int MAX_ALERTS = 20_000;
  private static final int MAX_LISTED = 1000;

  private final Map<String, JsonNode> alerts = new LinkedHashMap<>();
  private final Map<String, JsonNode> incidents = new LinkedHashMap<>();

  /** When each incident was acknowledged, by id. */
  private final Map<String, String> acknowledged = new HashMap<>();

  /** It starts from the clock, so that it differs after a restart. */
  private long incidentsVersion = 1000 * System.currentTimeMillis();

  /**
   * The sensors that were called silent in each of the latest windows that had any, by its start.
   */
  private final NavigableMap<String, Set<String>> fallen = new TreeMap<>();

  private final Windows windows;

  Incidents(Windows windows) {
    this.windows = windows;
  }

  synchronized void alert(String key, JsonNode record) {
    keep(alerts, key, record);
    if (record.path("reason").asText().equals("silent")) {
      if (record.path("active").asBoolean()) {
        Set<String> sensors =
            fallen.computeIfAbsent(
                record.path("windowStart").asText(), start -> new LinkedHashSet<>());
        if (sensors.size() < MAX_LISTED) {
          sensors.add(record.path("sensor").asText());
        }
        if (fallen.size() > MAX_LISTED) {
          fallen.pollFirstEntry();
        }
      }
      // It may change which of an outage's sensors are back.
      incidentsVersion++;
    }
  }

  synchronized void incident(String id, JsonNode record) {
    keep(incidents, id, record);
    incidentsVersion++;
  }

  synchronized void clear() {
    alerts.clear();
    incidents.clear();
    acknowledged.clear();
    fallen.clear();
    incidentsVersion++;
  }

  synchronized long version() {
    return incidentsVersion;
  }

  synchronized boolean knows(String id) {
    return incidents.containsKey(id);
  }

  /** With no time, it takes the acknowledgement back. */
  synchronized void acknowledge(String id, @Nullable String time) {
    acknowledged.compute(id, (same, before) -> time);
    incidentsVersion++;
  }

  /**
   * The last record of each incident: those in force first and the worst of them first, then the
   * newest.
   */
  synchronized ArrayNode sorted() {
    List<JsonNode> sorted = new ArrayList<>(incidents.values());
    Collections.reverse(sorted);
    sorted.sort(
        Comparator.comparingDouble(
            incident ->
                incident.path("active").asBoolean() ? -incident.path("severity").asDouble() : 1));
    ArrayNode list = JsonNodeFactory.instance.arrayNode();
    for (JsonNode incident : sorted) {
      ObjectNode item =
          list.addObject()
              .<ObjectNode>setAll((ObjectNode) incident)
              .put("acknowledged", acknowledgement(incident));
      if (item.path("id").asText().startsWith("outage/") && item.path("active").asBoolean()) {
        describeOutage(item);
      }
    }
    return list;
  }

  /**
   * Adds the sensors that joined an outage in its second window, and says which of all are back.
   */
  private void describeOutage(ObjectNode outage) {
    Set<String> members = new LinkedHashSet<>();
    outage.path("sensors").forEach(sensor -> members.add(sensor.asText()));
    if (outage.path("since").isTextual()) {
      long first = windows.last(Instant.parse(outage.path("since").asText()).toEpochMilli());
      members.addAll(fallen.getOrDefault(String.valueOf(windows.start(first + 1)), Set.of()));
    }
    Map<String, Boolean> isBack = new HashMap<>();
    for (JsonNode alert : alerts.values()) {
      if (alert.path("reason").asText().equals("silent")
          && members.contains(alert.path("sensor").asText())
          && (alert.path("active").asBoolean()
              || alert.path("windowStart").asText().compareTo(outage.path("since").asText()) > 0)) {
        // An alert that clears with windows still missed was withdrawn, and its sensor has not
        // reported.
        isBack.merge(
            alert.path("sensor").asText(),
            !alert.path("active").asBoolean() && alert.path("windows").asInt() == 0,
            Boolean::logicalAnd);
      }
    }
    members.forEach(outage.putArray("sensors")::add);
    members.stream()
        .filter(sensor -> isBack.getOrDefault(sensor, false))
        .forEach(outage.putArray("back")::add);
  }

  /** When an incident was acknowledged, unless it has told of another fault since. */
  private @Nullable String acknowledgement(JsonNode incident) {
    String time = acknowledged.get(incident.path("id").asText());
    if (time == null
        || !incident.path("active").asBoolean()
        || !incident.path("windowEnd").isTextual()
        || incident.path("windowStart").equals(incident.path("since"))) {
      return time;
    }
    try {
      Instant changed = Instant.parse(incident.path("windowEnd").asText());
      return Instant.parse(time).isBefore(changed) && changed.isBefore(Instant.now()) ? null : time;
    } catch (DateTimeParseException e) {
      return time;
    }
  }

  /** Keeps a key's last record. When there are too many, those no longer in force go first. */
  private static void keep(Map<String, JsonNode> alerts, String key, JsonNode record) {
    alerts.remove(key);
    alerts.put(key, record);
    if (alerts.size() > MAX_ALERTS) {
      alerts.remove(
          alerts.entrySet().stream()
              .filter(alert -> !alert.getValue().path("active").asBoolean())
              .findFirst()
              .orElse(alerts.entrySet().iterator().next())
              .getKey());
    }
  }

  /** The last record of each alert, newest first. */
  synchronized ArrayNode alerts() {
    List<JsonNode> newestFirst = new ArrayList<>(alerts.values());
    Collections.reverse(newestFirst);
    return JsonNodeFactory.instance.arrayNode().addAll(newestFirst);
  }

  synchronized void describe(ObjectNode summary) {
    summary.put(
        "activeAlerts",
        alerts.values().stream().filter(alert -> alert.path("active").asBoolean()).count());
    ObjectNode inForce = summary.putObject("activeIncidents");
    incidents.values().stream()
        .filter(incident -> incident.path("active").asBoolean())
        .map(incident -> incident.path("reason").asText())
        .forEach(reason -> inForce.put(reason, inForce.path(reason).asInt() + 1));
    summary.put(
        "acknowledgedIncidents",
        acknowledged.keySet().stream()
            .map(incidents::get)
            .filter(
                incident ->
                    incident != null
                        && incident.path("active").asBoolean()
                        && acknowledgement(incident) != null)
            .count());
    summary.put("incidentsVersion", incidentsVersion);
  }
}
