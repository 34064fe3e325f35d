package io.fieldstream.input.feed;

import io.fieldstream.config.Cleaning;
import io.fieldstream.config.Config;
import io.fieldstream.config.Counting;
import io.fieldstream.window.Layout;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Windows;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongPredicate;

/**
 * Turns running totals into their increases, whatever the order in which they come.
 *
 * <p>A reading's increase is counted from its sensor's total before it. One that comes late, or
 * corrects a total, also changes the increase of the reading after it, which is then passed on
 * again.
 */
public final class Counters {
  /** An increase over a longer silence than both of these belongs to no one window. */
  private static final long LONGEST_GAP_MILLIS = Duration.ofDays(1).toMillis();

  private static final int LONGEST_GAP_WINDOWS = 3;

  /** A counter's state at a time, and where its sensor then was. */
  public record Total(long time, double value, double[] position) {}

  /** The totals of one variable at one sensor. */
  public interface Totals {
    /** The last before a time. */
    Optional<Total> before(long time);

    /** The first after a time. */
    Optional<Total> after(long time);

    /** Adds one, in place of any with its time. */
    void put(Total total);

    void remove(long time);
  }

  /** Where the totals are kept. */
  public interface Ledger {
    Totals of(String sensor, int variable);
  }

  private final Ledger ledger;
  private final Layout layout;
  private final Cleaning cleaning;
  private final boolean counting;
  private final long longestGap;

  public Counters(Config config, Ledger ledger) {
    this.ledger = ledger;
    layout = config.layout();
    cleaning = config.input().cleaning();
    counting = cleaning.hasCounters();
    Instant start = config.windows().start(0);
    longestGap =
        start == null
            ? Long.MAX_VALUE
            : Math.max(
                LONGEST_GAP_MILLIS,
                LONGEST_GAP_WINDOWS * Duration.between(start, config.windows().end(0)).toMillis());
  }

  /** Counters that keep their totals on the heap. */
  public static Counters onHeap(Config config) {
    record Name(String sensor, int variable) {}
    Map<Name, Totals> all = new HashMap<>();
    return new Counters(
        config,
        (sensor, variable) ->
            all.computeIfAbsent(new Name(sensor, variable), unused -> new HeapTotals()));
  }

  /**
   * Passes on a reading with increases in place of totals, unless that leaves it no variable, and
   * any correction of a later one. Without counters in the config, that is the reading itself.
   *
   * @param isOpen whether a reading of some time can still come; older totals are let go
   */
  public void add(Reading reading, LongPredicate isOpen, Consumer<Reading> sink) {
    if (!counting || reading.time() == Windows.NONE) {
      sink.accept(reading);
      return;
    }
    double[] values = reading.values().clone();
    for (int v = 0; v < layout.variables(); v++) {
      Counting way = cleaning.counters().get(v);
      if (way == Counting.NONE || Double.isNaN(values[v])) {
        continue;
      }
      Totals totals = ledger.of(reading.sensor(), v);
      Total own = new Total(reading.time(), values[v], reading.position().clone());
      values[v] =
          totals.before(own.time).map(earlier -> increase(way, earlier, own)).orElse(Double.NaN);
      Total later = totals.after(own.time).orElse(null);
      if (later != null && !Double.isNaN(increase(way, own, later))) {
        double[] corrected = Layout.absent(layout.width());
        corrected[v] = increase(way, own, later);
        sink.accept(new Reading(reading.sensor(), later.time, later.position.clone(), corrected));
      }
      totals.put(own);
      forget(totals, isOpen);
    }
    if (layout.present(values, 0) > 0) {
      sink.accept(new Reading(reading.sensor(), reading.time(), reading.position(), values));
    }
  }

  /** The newest total that is closed stays, since the next increase is counted from it. */
  private static void forget(Totals totals, LongPredicate isOpen) {
    Total oldest = totals.after(Windows.NONE).orElseThrow();
    for (int turn = 0; turn < 2 && !isOpen.test(oldest.time); turn++) {
      Total next = totals.after(oldest.time).orElse(null);
      if (next == null || isOpen.test(next.time)) {
        return;
      }
      totals.remove(oldest.time);
      oldest = next;
    }
  }

  /**
   * A fall to under half is a restart from zero. A smaller one is a gauge's noise, or its drift.
   */
  private double increase(Counting way, Total earlier, Total later) {
    if (later.time - earlier.time > longestGap) {
      return Double.NaN;
    }
    boolean restarted =
        later.value < earlier.value / 2
            || way.restartsBetween(earlier.time, later.time, cleaning.zone());
    // In decimals, 103.4 less 103.2 is 0.2, as it is for every other tip of the same bucket.
    return Math.max(
        0,
        restarted
            ? later.value
            : BigDecimal.valueOf(later.value)
                .subtract(BigDecimal.valueOf(earlier.value))
                .doubleValue());
  }

  private static final class HeapTotals implements Totals {
    private final NavigableMap<Long, Total> byTime = new TreeMap<>();

    @Override
    public Optional<Total> before(long time) {
      return Optional.ofNullable(byTime.lowerEntry(time)).map(Map.Entry::getValue);
    }

    @Override
    public Optional<Total> after(long time) {
      return Optional.ofNullable(byTime.higherEntry(time)).map(Map.Entry::getValue);
    }

    @Override
    public void put(Total total) {
      byTime.put(total.time, total);
    }

    @Override
    public void remove(long time) {
      byTime.remove(time);
    }
  }
}
