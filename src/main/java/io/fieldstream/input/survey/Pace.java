package io.fieldstream.input.survey;

import io.fieldstream.config.Durations;
import io.fieldstream.window.Windows;
import java.time.Duration;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** How often sensors report, and the windows that follow from it. */
final class Pace {
  private static final int SENSORS_FOLLOWED = 3000;
  private static final int TIMES_KEPT = 48;
  private static final int HOURS_KEPT = 500_000;
  private static final long HOUR = 3_600_000;
  private static final List<String> SIZES =
      List.of(
          "1s", "10s", "1m", "5m", "10m", "15m", "30m", "1h", "3h", "6h", "12h", "1d", "7d", "1mo",
          "1y");

  /** Windows under an hour are chosen only while there are no more than this. */
  private static final int SHORT_WINDOWS = 36;

  /** The sensors that a typical window should have, if the network has twice as many. */
  private static final int SENSORS_IN_A_MAP = 15;

  private static final class Sensor {
    final NavigableSet<Long> earliest = new TreeSet<>();
    final LongSummaryStatistics times = new LongSummaryStatistics();
    long last = Windows.NONE;

    /** The median time between its first readings. */
    long gap() {
      List<Long> own = List.copyOf(earliest);
      long[] gaps =
          IntStream.range(1, own.size())
              .mapToLong(i -> own.get(i) - own.get(i - 1))
              .sorted()
              .toArray();
      return gaps[(gaps.length - 1) / 2];
    }

    /** About how many windows of a length it reports in. */
    double windows(long length) {
      long distinct = earliest.size() < TIMES_KEPT ? earliest.size() : times.getCount();
      return Math.min((double) distinct, (double) (times.getMax() - times.getMin()) / length + 1);
    }
  }

  private final Map<String, Sensor> sensors = new HashMap<>();

  /** The readings in each hour. */
  private final Map<Long, Long> hours = new HashMap<>();

  private final LongSummaryStatistics all = new LongSummaryStatistics();

  void add(String id, long time) {
    if (time == Windows.NONE) {
      return;
    }
    all.accept(time);
    Sensor sensor =
        sensors.size() < SENSORS_FOLLOWED
            ? sensors.computeIfAbsent(id, unused -> new Sensor())
            : sensors.get(id);
    if (sensor == null || sensor.last == time) {
      return;
    }
    sensor.last = time;
    sensor.times.accept(time);
    if (sensor.earliest.size() < TIMES_KEPT || time < sensor.earliest.last()) {
      sensor.earliest.add(time);
      if (sensor.earliest.size() > TIMES_KEPT) {
        sensor.earliest.pollLast();
      }
    }
    if (hours.size() < HOURS_KEPT) {
      hours.merge(Math.floorDiv(time, HOUR), 1L, Long::sum);
    }
  }

  /** The median time between a sensor's readings; empty if most sensors have only one. */
  Optional<Duration> interval() {
    long[] gaps =
        sensors.values().stream()
            .filter(one -> one.earliest.size() > 1)
            .mapToLong(Sensor::gap)
            .sorted()
            .toArray();
    return gaps.length < Math.max(1, sensors.size() / 2)
        ? Optional.empty()
        : Optional.of(Duration.ofMillis(gaps[gaps.length / 2]));
  }

  /** The shortest window that has a reading of enough sensors, and is not one of hundreds a day. */
  Optional<String> window() {
    return interval()
        .map(
            interval ->
                SIZES.stream()
                    .filter(size -> length(size) >= 0.9 * interval.toMillis())
                    .filter(
                        size ->
                            length(size) >= HOUR
                                || (count(size) <= SHORT_WINDOWS && span() > 4 * length(size)))
                    .filter(
                        size -> sensorsIn(size) >= Math.min(SENSORS_IN_A_MAP, sensors.size() / 2.0))
                    .findFirst()
                    .orElse("1y"));
  }

  /**
   * For each sensor's latest reading, where a few are over a month old: the shortest window that
   * holds most of them, so that the old ones stay out of its map.
   */
  Optional<String> windowOfLatest() {
    long total = hours.values().stream().mapToLong(Long::longValue).sum();
    return Stream.of("1d", "7d")
        .filter(size -> span() > length("1mo") && inLastWindow(length(size)) >= 0.6 * total)
        .findFirst();
  }

  private long inLastWindow(long length) {
    return hours.entrySet().stream()
        .filter(
            hour ->
                Math.floorDiv(hour.getKey() * HOUR, length) == Math.floorDiv(all.getMax(), length))
        .mapToLong(Map.Entry::getValue)
        .sum();
  }

  /** From the first time to the last, in milliseconds. */
  long span() {
    return all.getCount() == 0 ? 0 : all.getMax() - all.getMin();
  }

  private double sensorsIn(String size) {
    long length = length(size);
    return sensors.values().stream().mapToDouble(one -> one.windows(length)).sum() / count(size);
  }

  /** About how many windows of a size have readings. */
  long count(String size) {
    long length = length(size);
    return length < HOUR
        ? span() / length + 1
        : hours.keySet().stream()
            .map(hour -> Math.floorDiv(hour * HOUR, length))
            .distinct()
            .count();
  }

  static long length(String size) {
    return Durations.parse(size.equals("1mo") ? "30.44d" : size.equals("1y") ? "365.25d" : size)
        .toMillis();
  }

  static String inWords(Duration interval) {
    return interval.toDays() > 1
        ? interval.toDays() + " days"
        : interval.toString().substring(2).toLowerCase(Locale.ROOT);
  }

  /**
   * A sentence on the few readings whose times lie years from all the others', if there are any.
   */
  Optional<String> strays() {
    NavigableMap<Long, Long> sorted = new TreeMap<>(hours);
    long total = sorted.values().stream().mapToLong(Long::longValue).sum();
    long few = Math.max(1, total / 20);
    if (total < Column.TELLING_ROWS) {
      return Optional.empty();
    }
    long first = hourAfter(sorted, few);
    long last = hourAfter(sorted.descendingMap(), few);
    long reach = Math.max(length("1y") / HOUR, 3 * (last - first));
    NavigableMap<Long, Long> bulk = sorted.subMap(first - reach, true, last + reach, true);
    long strays = total - bulk.values().stream().mapToLong(Long::longValue).sum();
    if (strays == 0) {
      return Optional.empty();
    }
    LocalDate from = dayOf(bulk.firstKey());
    LocalDate to = dayOf(bulk.lastKey());
    return Optional.of(
        String.format(
            Locale.ROOT,
            "Nearly all times lie from %s to %s, but %,d far from there, such as on %s. That may be"
                + " a clock that was not set. Replay with --from %s --to %s to leave them out.",
            from,
            to,
            strays,
            dayOf(sorted.firstKey() < bulk.firstKey() ? sorted.firstKey() : sorted.lastKey()),
            from.minusDays(1),
            to.plusDays(2)));
  }

  private static long hourAfter(NavigableMap<Long, Long> hours, long readings) {
    long passed = 0;
    for (Map.Entry<Long, Long> hour : hours.entrySet()) {
      passed += hour.getValue();
      if (passed > readings) {
        return hour.getKey();
      }
    }
    return hours.lastKey();
  }

  private static LocalDate dayOf(long hour) {
    return LocalDate.ofEpochDay(Math.floorDiv(hour, 24));
  }
}
