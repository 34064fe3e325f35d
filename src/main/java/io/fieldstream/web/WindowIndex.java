package io.fieldstream.web;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Topics;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/**
 * Which windows the topics hold, and where their records lie. It holds no record. Thread-safe.
 *
 * <p>Two readers fill it at once: one follows the topics' ends, and one reads what is older.
 */
final class WindowIndex {
  static final String ALL = "all";

  /** The outputs whose keys go on with a layer, and which each pass publishes whole. */
  private static final Set<String> LAYERED =
      Set.of(
          "grid",
          "residuals",
          "filled",
          "predictions",
          "forecasts",
          "areas",
          "periods",
          Topics.FIT_INPUTS);

  private static final int BYTES_PER_TRAIL = 400;

  /** Some offsets of a partition, as in {@link Trail#runs}. */
  record Stretch(int partition, long[] runs) {}

  /** Where records lie, the older first. The version changes when they may have. */
  record Location(long version, List<Stretch> stretches) {}

  private record Source(String output, String layer, int partition, boolean older) {}

  private static final class Window {
    final Map<Source, Trail> trails = new HashMap<>(8);
    final Map<String, Boolean> finals = new HashMap<>(4);
    final Map<String, Long> versions = new HashMap<>(8);
    String end = "";
    int revision;
    long version;
    long written;
  }

  private final NavigableMap<String, Window> windows =
      new TreeMap<>(Comparator.comparing(WindowIndex::instant));
  private final Map<Source, Source> sources = new HashMap<>();
  private final long mostTrails;
  private long trails;

  /** It starts from the clock, so that it goes on rising after a restart. */
  private long version = 1000 * System.currentTimeMillis();

  private String lastStart = "";
  private Window last = new Window();

  WindowIndex(long budgetBytes) {
    mostTrails = budgetBytes / BYTES_PER_TRAIL;
  }

  static Instant instant(String start) {
    return start.equals(ALL) ? Instant.MIN : Instant.parse(start);
  }

  /** The layer that a key goes on with. Each size of period is published by itself. */
  static String layer(String output, String rest) {
    int end = rest.indexOf('/');
    end = output.equals("periods") && end >= 0 ? rest.indexOf('/', end + 1) : end;
    return end < 0 ? rest : rest.substring(0, end);
  }

  /** Notes a record, whose key starts with its window. */
  synchronized void note(String output, Follower.Entry entry, boolean older) {
    String[] parts = entry.key().split("/", 2);
    if (!parts[0].equals(lastStart)) {
      last = windows.computeIfAbsent(parts[0], start -> new Window());
      lastStart = parts[0];
    }
    Window window = last;
    window.version = ++version;
    window.versions.put(output, version);
    window.written = Math.max(window.written, entry.time());
    boolean layered = LAYERED.contains(output);
    Source source =
        sources.computeIfAbsent(
            new Source(output, layered ? layer(output, parts[1]) : "", entry.partition(), older),
            same -> same);
    Trail trail = window.trails.get(source);
    if (trail == null) {
      // Patches finish in any order, so two rounds of their inputs may lack one of them.
      // Hindsight may publish a filled value twice more, by itself.
      int rounds =
          output.equals("filled")
              ? 4
              : output.equals(Topics.FIT_INPUTS)
                  ? 3
                  : layered || output.equals("source-values") ? 2 : 0;
      trail = new Trail(entry.key(), rounds);
      window.trails.put(source, trail);
      trails++;
    }
    trail.add(entry.offset(), entry.key(), entry.value() == null);
    while (trails > mostTrails && windows.size() > 1) {
      trails -= requireNonNull(windows.pollFirstEntry()).getValue().trails.size();
      lastStart = "";
    }
  }

  /** Notes what a record that sums up a window says of it. */
  synchronized void mark(String output, JsonNode record, boolean older) {
    Window window = windows.get(record.path("windowStart").asText(ALL));
    if (window != null) {
      window.version = ++version;
      window.end = record.path("windowEnd").asText("");
      window.revision = Math.max(window.revision, record.path("revision").asInt());
      if (!older || !window.trails.containsKey(new Source(output, "", 0, false))) {
        window.finals.put(output, record.path("final").asBoolean());
      }
    }
  }

  /** Forgets the windows whose records the topics no longer keep, but never the last. */
  synchronized void expire(Duration retention) {
    if (!windows.isEmpty()) {
      long oldest = System.currentTimeMillis() - retention.plusHours(2).toMillis();
      windows.headMap(windows.lastKey()).values().removeIf(window -> window.written < oldest);
      trails = windows.values().stream().mapToLong(window -> window.trails.size()).sum();
      lastStart = "";
    }
  }

  synchronized void clear() {
    windows.clear();
    trails = 0;
    lastStart = "";
    version++;
  }

  /**
   * The limit for the latest window that has an output: the clock's time, since a window that has
   * not begun has only the readings of fast clocks. If there is no other, there is no limit.
   */
  synchronized String present(String output) {
    String now = Instant.now().toString();
    return starts(output, ALL, now, 1).isEmpty() ? Instant.MAX.toString() : now;
  }

  synchronized int size() {
    return windows.size();
  }

  /** Changes whenever anything does. */
  synchronized long version() {
    return version;
  }

  /** The last so many of the windows that have changed since a version, in order. */
  synchronized ArrayNode list(long since, int most) {
    ArrayNode list = JsonNodeFactory.instance.arrayNode();
    List<Map.Entry<String, Window>> changed =
        windows.entrySet().stream().filter(entry -> entry.getValue().version > since).toList();
    for (Map.Entry<String, Window> entry :
        changed.subList(Math.max(0, changed.size() - most), changed.size())) {
      Window window = entry.getValue();
      ArrayNode outputs =
          list.addObject()
              .put("window", entry.getKey())
              .put("windowEnd", window.end.isEmpty() ? null : window.end)
              .put("final", !window.finals.isEmpty() && !window.finals.containsValue(false))
              .put("revision", window.revision)
              .put("version", window.version)
              .putArray("outputs");
      window.versions.keySet().stream()
          .flatMap(name -> Output.named(name).stream())
          .sorted()
          .forEach(output -> outputs.add(output.toString()));
    }
    return list;
  }

  /** The starts of the last so many windows that have an output, within inclusive limits. */
  synchronized List<String> starts(String output, String from, String to, int most) {
    List<String> starts = new ArrayList<>();
    if (!instant(from).isAfter(instant(to))) {
      windows.subMap(from, true, to, true).descendingMap().entrySet().stream()
          .filter(entry -> entry.getValue().versions.containsKey(output))
          .limit(most)
          .forEach(entry -> starts.add(entry.getKey()));
    }
    Collections.reverse(starts);
    return starts;
  }

  /** Where a window's records of an output lie; an empty layer stands for all of them. */
  synchronized Location locate(String output, String start, String layer) {
    Window window = windows.getOrDefault(start, new Window());
    List<Stretch> stretches = new ArrayList<>();
    window.trails.entrySet().stream()
        .sorted(Comparator.comparing(entry -> !entry.getKey().older))
        .forEach(
            entry -> {
              Source source = entry.getKey();
              Trail newer =
                  window.trails.get(new Source(output, source.layer, source.partition, false));
              if (source.output.equals(output)
                  && (layer.isEmpty() || source.layer.isEmpty() || source.layer.equals(layer))
                  && !(source.older && newer != null && newer.isWhole())) {
                stretches.add(new Stretch(source.partition, entry.getValue().runs()));
              }
            });
    return new Location(window.versions.getOrDefault(output, 0L), stretches);
  }
}
