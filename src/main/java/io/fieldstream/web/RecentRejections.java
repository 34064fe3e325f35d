package io.fieldstream.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.config.Config;
import io.fieldstream.wire.Advice;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The rejections by reason, in all and lately, and the last few of them. Thread-safe. */
final class RecentRejections {
  private static final int RECENT_REJECTIONS = 20;
  private static final long MINUTE = 60_000;
  private static final int RECENT_MINUTES = 5;

  private final Config config;
  private final Map<String, Long> rejections = new TreeMap<>();
  private final Deque<JsonNode> recentRejections = new ArrayDeque<>();

  /** The rejections of each recent minute, by reason. */
  private final NavigableMap<Long, Map<String, Long>> byMinute = new TreeMap<>();

  RecentRejections(Config config) {
    this.config = config;
  }

  /** Takes a rejection. One that is {@code older} than those taken before is only counted. */
  synchronized void add(ObjectNode record, long time, boolean older) {
    rejections.merge(record.path("reason").asText(), 1L, Long::sum);
    if (older) {
      return;
    }
    byMinute
        .computeIfAbsent(time / MINUTE, minute -> new TreeMap<>())
        .merge(record.path("reason").asText(), 1L, Long::sum);
    byMinute.headMap(time / MINUTE - RECENT_MINUTES).clear();
    recentRejections.addFirst(record.without("content"));
    if (recentRejections.size() > RECENT_REJECTIONS) {
      recentRejections.removeLast();
    }
  }

  synchronized void describe(ObjectNode summary) {
    summary.set("rejecting", rejecting());
    rejections.forEach(summary.putObject("rejected")::put);
    summary.putArray("recentRejections").addAll(recentRejections);
  }

  /**
   * The reasons for which readings were rejected lately, the commonest first, each with what would
   * help.
   */
  private ArrayNode rejecting() {
    Map<String, Long> counts = new TreeMap<>();
    byMinute
        .tailMap(System.currentTimeMillis() / MINUTE - RECENT_MINUTES)
        .values()
        .forEach(
            minute -> minute.forEach((reason, count) -> counts.merge(reason, count, Long::sum)));
    ArrayNode list = JsonNodeFactory.instance.arrayNode();
    counts.entrySet().stream()
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .forEach(
            entry ->
                list.addObject()
                    .put("reason", entry.getKey())
                    .put("count", entry.getValue())
                    .put("advice", Advice.of(entry.getKey(), config)));
    return list;
  }
}
