package io.fieldstream.input.background;

import static java.util.Objects.requireNonNull;

import io.fieldstream.config.BackgroundConfig;
import io.fieldstream.config.Config;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Slice;
import io.fieldstream.window.Windows;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One variable's background, from snapshots that come in any order. It keeps the newest run's for
 * each time, and gives the slices that their files would give together. Not thread-safe.
 */
public final class SnapshotSeries {
  /** Whether a picture bears on a window depends on fewer than this many pictures to each side. */
  private static final int AROUND = 14;

  private static final int KEPT_SLICES = 16;

  /** Where snapshots lie, by their times. The heap has only their short index entries. */
  public interface Shelf {
    void put(long time, byte[] entry, byte[] snapshot);

    byte[] snapshot(long time);

    void remove(long time);
  }

  /**
   * What a snapshot has changed: some of the windows from one to another, both included.
   *
   * @param bearsOn which of them. It holds until the series next changes.
   */
  public record Change(long first, long last, LongPredicate bearsOn) {}

  private record Entry(Snapshot.Label label, long checksum, long arrival) {
    /** Its checksum stands for its file, so that other values make another frame. */
    Frame frame() {
      return new Frame(Path.of(Long.toHexString(checksum)), 0, label.stamp(), label.stamp().run());
    }
  }

  private final Windows windows;
  private final boolean summed;
  private final boolean marksEnd;
  private final Shelf shelf;
  private final NavigableMap<Long, Entry> entries = new TreeMap<>();
  private final Map<Long, Slice> slices = new LinkedHashMap<>(16, 0.75f, true);

  public SnapshotSeries(Config config, BackgroundConfig wanted, Shelf shelf) {
    this.shelf = shelf;
    windows = config.windows();
    summed = config.quantities().get(config.variables().indexOf(wanted.variable())).summed();
    marksEnd = wanted.marksEnd();
  }

  /** Takes back an entry that the shelf was given. */
  public void restore(byte[] entry) {
    Bytes.Reader in = new Bytes.Reader(entry);
    Entry known = new Entry(Snapshot.Label.read(in), in.getLong(), in.getLong());
    entries.put(known.label.stamp().time(), known);
  }

  /** Takes a snapshot that came at some time. A repeat, or an older run's, changes nothing. */
  public Optional<Change> add(Snapshot snapshot, long arrival) {
    Source.Stamp stamp = snapshot.label.stamp();
    long time = stamp.time();
    Entry old = entries.get(time);
    if (old != null
        && time != Source.NONE
        && Snapshot.Label.PRECEDENCE.compare(snapshot.label, old.label) < 0) {
      return Optional.empty();
    }
    Entry entry = new Entry(snapshot.label, snapshot.checksum(), arrival);
    entries.put(time, entry);
    shelf.put(
        time,
        entry.label.write().putLong(entry.checksum).putLong(arrival).toBytes(),
        snapshot.toBytes());
    if (old != null && old.checksum == entry.checksum) {
      return Optional.empty();
    }
    slices.clear();
    if (time == Source.NONE) {
      return Optional.of(new Change(Windows.NONE, Windows.END, window -> true));
    }
    List<Frame> near = around(time, time);
    long from = near.get(0).time();
    long to = near.get(near.size() - 1).time();
    long reach = Math.max(timeline(near).reach(), timeline(before(near, time, old)).reach());
    return Optional.of(
        new Change(
            windows.first(from - reach),
            windows.last(to + reach),
            window -> differs(window, time, old)));
  }

  /** Whether a window had other parts while a time had another entry, or none. */
  private boolean differs(long window, long time, @Nullable Entry old) {
    List<Frame> now = around(window);
    return !timeline(now).parts(window).equals(timeline(before(now, time, old)).parts(window));
  }

  private static List<Frame> before(List<Frame> now, long time, @Nullable Entry old) {
    return Stream.concat(
            now.stream().filter(frame -> frame.time() != time),
            Stream.ofNullable(old).map(Entry::frame))
        .toList();
  }

  private List<Frame> around(long window) {
    Instant start = windows.start(window);
    return start == null
        ? around(Source.NONE + 1, Long.MAX_VALUE)
        : around(start.toEpochMilli(), requireNonNull(windows.end(window)).toEpochMilli());
  }

  /** The frames from one time to another, and some more to each side, in order. */
  private List<Frame> around(long from, long to) {
    return Stream.of(
            entries.subMap(Source.NONE, false, from, false).descendingMap().values().stream()
                .limit(AROUND),
            entries.subMap(from, true, to, true).values().stream(),
            entries.tailMap(to, false).values().stream().limit(AROUND))
        .flatMap(some -> some)
        .map(Entry::frame)
        .sorted(Comparator.comparingLong(Frame::time))
        .toList();
  }

  private Timeline timeline(List<Frame> frames) {
    return new Timeline(frames, windows, summed, marksEnd);
  }

  /**
   * A window's slice, or {@link Slice#NONE}. A snapshot without a time serves where no other does.
   */
  public Slice at(long window) {
    Slice slice =
        slices.computeIfAbsent(
            window,
            unused ->
                combine(around(window), window)
                    .or(
                        () ->
                            combine(
                                Stream.ofNullable(entries.get(Source.NONE))
                                    .map(Entry::frame)
                                    .toList(),
                                window))
                    .orElse(Slice.NONE));
    if (slices.size() > KEPT_SLICES) {
      slices.remove(slices.keySet().iterator().next());
    }
    return slice;
  }

  private Optional<Slice> combine(List<Frame> frames, long window) {
    return Combination.of(
        timeline(frames),
        window,
        summed,
        frame -> Snapshot.of(shelf.snapshot(frame.time())).picture,
        frame -> requireNonNull(entries.get(frame.time())).label.isRate());
  }

  /** Drops the snapshots that are of a time before some moment, and also came before it. */
  public void forget(long before) {
    List<Long> old =
        entries.subMap(Source.NONE, false, before, false).entrySet().stream()
            .filter(entry -> entry.getValue().arrival < before)
            .map(Map.Entry::getKey)
            .toList();
    for (long time : old) {
      entries.remove(time);
      shelf.remove(time);
      slices.clear();
    }
  }
}
