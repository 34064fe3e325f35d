package io.fieldstream.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.wire.Advice;
import io.fieldstream.wire.Output;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * All that the rejected topic holds, by reason and sensor. It keeps only counts and offsets, and
 * reads the rows when they are asked for. Thread-safe.
 */
final class RejectedRows implements AutoCloseable {
  /** Past this many groups, further sensors are counted together. */
  private static final int MOST_GROUPS = 50_000;

  /** A row may have 100,000 characters, so few are held at once. */
  private static final int PAGE = 250;

  private record Group(String reason, String sensor, int partition) {}

  private static final class Extent {
    long count;
    long first = Long.MAX_VALUE;
    long last = -1;
    long time;
  }

  private final Subscription subscription;
  private final Archive archive;
  private final Map<Group, Extent> groups = new HashMap<>();

  RejectedRows(Subscription subscription) {
    this.subscription = subscription;
    archive = new Archive(subscription.cluster);
  }

  synchronized void add(JsonNode rejection, Follower.Entry entry) {
    Group group =
        new Group(
            rejection.path("reason").asText(),
            rejection.path("sensor").asText(""),
            entry.partition());
    Extent extent =
        groups.computeIfAbsent(
            groups.size() < MOST_GROUPS || groups.containsKey(group)
                ? group
                : new Group(group.reason, "", group.partition),
            unused -> new Extent());
    extent.count++;
    extent.first = Math.min(extent.first, entry.offset());
    extent.last = Math.max(extent.last, entry.offset());
    extent.time = Math.max(extent.time, entry.time());
  }

  synchronized void clear() {
    groups.clear();
  }

  /** The count for each reason and sensor, the largest first. */
  synchronized JsonNode counts(Query query) {
    Map<List<String>, long[]> sums = new HashMap<>();
    groups.forEach(
        (group, extent) -> {
          if (isWanted(query, group.reason, group.sensor)) {
            sums.merge(
                List.of(group.reason, group.sensor),
                new long[] {extent.count, extent.time},
                (a, b) -> new long[] {a[0] + b[0], Math.max(a[1], b[1])});
          }
        });
    ArrayNode list = JsonNodeFactory.instance.arrayNode();
    sums.entrySet().stream()
        .sorted(
            Comparator.<Map.Entry<List<String>, long[]>>comparingLong(sum -> -sum.getValue()[0])
                .thenComparing(sum -> sum.getKey().toString()))
        .limit(query.limit(Integer.MAX_VALUE))
        .forEach(
            sum ->
                list.addObject()
                    .put("reason", sum.getKey().get(0))
                    .put("sensor", sum.getKey().get(1).isEmpty() ? null : sum.getKey().get(1))
                    .put("count", sum.getValue()[0])
                    .put("last", Instant.ofEpochMilli(sum.getValue()[1]).toString())
                    .put("advice", Advice.of(sum.getKey().get(0), subscription.config)));
    return list;
  }

  private static boolean isWanted(Query query, String reason, String sensor) {
    return query.get("reason").stream().allMatch(reason::equals)
        && query.get("sensor").stream().allMatch(sensor::equals);
  }

  /** The rows of a reason and a sensor, if those are asked for; the newest first. */
  synchronized Iterator<JsonNode> rows(Query query) {
    Deque<long[]> stretches = new ArrayDeque<>();
    Map<Integer, long[]> byPartition = new TreeMap<>();
    groups.forEach(
        (group, extent) -> {
          if (isWanted(query, group.reason, group.sensor)
              || (groups.size() >= MOST_GROUPS && group.sensor.isEmpty())) {
            byPartition.merge(
                group.partition,
                new long[] {group.partition, extent.first, extent.last},
                (a, b) -> new long[] {a[0], Math.min(a[1], b[1]), Math.max(a[2], b[2])});
          }
        });
    stretches.addAll(byPartition.values());
    return new Pages(query, stretches);
  }

  /**
   * Reads stretches, each a partition and its first and last offset, backwards a page at a time.
   */
  private final class Pages implements Iterator<JsonNode> {
    private final Query query;
    private final Deque<long[]> stretches;
    private final Deque<JsonNode> page = new ArrayDeque<>();
    private int left;

    Pages(Query query, Deque<long[]> stretches) {
      this.query = query;
      this.stretches = stretches;
      left = query.limit(Integer.MAX_VALUE);
    }

    @Override
    public boolean hasNext() {
      while (left > 0 && page.isEmpty() && !stretches.isEmpty()) {
        long[] stretch = stretches.getFirst();
        long from = Math.max(stretch[1], stretch[2] - PAGE + 1);
        synchronized (archive) {
          archive.read(
              new TopicPartition(
                  Output.REJECTED.topic(subscription.config.name()), (int) stretch[0]),
              from,
              stretch[2],
              this::take);
        }
        stretch[2] = from - 1;
        if (from == stretch[1]) {
          stretches.removeFirst();
        }
      }
      return left > 0 && !page.isEmpty();
    }

    private void take(ConsumerRecord<byte[], byte[]> record) {
      JsonNode row =
          record.value() == null ? NullNode.getInstance() : subscription.json(record.value());
      if (row.isObject()
          && isWanted(query, row.path("reason").asText(), row.path("sensor").asText(""))) {
        page.addFirst(
            ((ObjectNode) row).put("time", Instant.ofEpochMilli(record.timestamp()).toString()));
      }
    }

    @Override
    public JsonNode next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      left--;
      return page.removeFirst();
    }
  }

  @Override
  public void close() {
    synchronized (archive) {
      archive.close();
    }
  }
}
