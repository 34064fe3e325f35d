package io.fieldstream.runtime.direct;

import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Counters;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.runtime.publish.Feed;
import io.fieldstream.runtime.publish.Period;
import io.fieldstream.runtime.publish.RowCounts;
import io.fieldstream.window.Location;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Readings;
import io.fieldstream.window.SampleTable;
import io.fieldstream.window.Snapping;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Result;
import io.fieldstream.wire.Source;
import io.fieldstream.wire.Unpacker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Reads a feed once, and sorts its readings into their windows on disk. */
final class Spool implements AutoCloseable {
  /** Readings wait on the heap until they take this much. */
  private static final long HELD_BYTES = 24_000_000;

  /** What a window's list of waiting readings takes beside them. */
  private static final int LIST_BYTES = 250;

  private static final int UNPLACED_AT_ONCE = 4096;

  private final Config config;
  private final Windows windows;
  private final Period period;
  private final RowCounts counts;
  private final Consumer<Result> rejections;
  private final Snapping snapping;
  private final Counters counters;
  private final Map<String, List<double[]>> sites = new HashMap<>();
  private final Map<String, NavigableMap<Long, Location>> locations = new HashMap<>();
  private final Pile byWindow;

  /**
   * The readings without a position, and their origins. They wait until every location is known.
   */
  private final Pile unplaced;

  private Packer waiting = new Packer();
  private int waitingCount;
  private final Map<Long, Readings> held = new HashMap<>();
  private long heldBytes;

  Spool(Config config, Period period, Path scratch, Consumer<Result> rejections) {
    this.config = config;
    this.period = period;
    this.rejections = rejections;
    windows = config.windows();
    counts = new RowCounts(config);
    snapping = new Snapping(config.space().metric(), config.input().snap());
    counters = Counters.onHeap(config);
    byWindow = new Pile(scratch);
    unplaced = new Pile(scratch);
  }

  /** Reads the whole feed, and returns what became of its rows. */
  RowCounts read(Feed feed) {
    feed.read(this::accept);
    flushUnplaced();
    unplaced.forEach(
        0,
        bytes -> {
          Unpacker in = new Unpacker(bytes);
          while (in.getInt() > 0) {
            place(in.getReading(), in.getText());
          }
        });
    flush();
    return counts;
  }

  private void accept(Outcome outcome, Source source) {
    Reading reading =
        outcome instanceof Outcome.Used used
            ? used.reading()
            : source.spare().reading().orElse(null);
    if (!counts.count(outcome, source, reading == null || period.contains(reading.time()))) {
      return;
    }
    if (outcome instanceof Outcome.Rejected rejected) {
      rejections.accept(Result.rejection(rejected, source));
    } else if (outcome instanceof Outcome.Located located) {
      Location location = located.location();
      locations
          .computeIfAbsent(location.sensor(), unused -> new TreeMap<>())
          .put(location.since(), location);
    } else if (outcome instanceof Outcome.Used used) {
      counters.add(
          snapped(used.reading()),
          time -> true,
          counted -> {
            if (counted.isPlaced()) {
              add(counted);
            } else {
              hold(counted, source.origin());
            }
          });
    }
  }

  private Reading snapped(Reading reading) {
    return snapping.distance() == 0 || !reading.isPlaced()
        ? reading
        : snapping.snap(
            reading,
            sites.computeIfAbsent(reading.sensor(), unused -> new ArrayList<>(1)),
            () -> {});
  }

  private void hold(Reading reading, String origin) {
    waiting.putInt(1).putReading(reading).putText(origin);
    if (++waitingCount == UNPLACED_AT_ONCE) {
      flushUnplaced();
    }
  }

  private void flushUnplaced() {
    unplaced.add(0, waiting.putInt(0).toBytes());
    waiting = new Packer();
    waitingCount = 0;
  }

  /** Gives a reading the location that held at its time. One without a time takes the newest. */
  private void place(Reading reading, String origin) {
    Map.Entry<Long, Location> location =
        locations
            .getOrDefault(reading.sensor(), Collections.emptyNavigableMap())
            .floorEntry(reading.time() == Windows.NONE ? Long.MAX_VALUE : reading.time());
    if (location != null) {
      add(location.getValue().place(reading, config.layout()));
      return;
    }
    Outcome.Rejected rejected = Outcome.Rejected.unplaced(reading);
    counts.rejectLater(rejected.reason().toString(), origin, rejected.detail());
    rejections.accept(
        Result.rejection(rejected, Source.of(reading, config.valueNames(), () -> origin)));
  }

  private void add(Reading reading) {
    long last = windows.last(reading.time());
    for (long window = windows.first(reading.time()); window <= last; window++) {
      Readings own = held.computeIfAbsent(window, unused -> new Readings(config.layout()));
      heldBytes += own.size() == 0 ? LIST_BYTES : -own.bytes();
      own.add(reading);
      heldBytes += own.bytes();
    }
    if (heldBytes > HELD_BYTES) {
      flush();
    }
  }

  private void flush() {
    held.forEach(
        (window, readings) -> byWindow.add(window, new Packer().putReadings(readings).toBytes()));
    held.clear();
    heldBytes = 0;
  }

  /** The windows that have readings. */
  NavigableSet<Long> windows() {
    return byWindow.lists();
  }

  /** A window's samples, with repeats and corrections resolved. */
  Readings samples(long window, Path scratch) {
    try (SampleTable table =
        new SampleTable(config.layout(), config.quantities(), config.samples(), scratch)) {
      byWindow.forEach(
          window, bytes -> table.add(new Unpacker(bytes).getReadings(config.layout())));
      return table.samples(IntStream.range(0, table.size()).toArray());
    }
  }

  @Override
  public void close() throws IOException {
    try (unplaced) {
      byWindow.close();
    }
  }
}
