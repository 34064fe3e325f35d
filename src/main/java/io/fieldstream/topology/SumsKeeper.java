package io.fieldstream.topology;

import io.fieldstream.config.Config;
import io.fieldstream.window.Readings;
import io.fieldstream.window.SampleTable;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * Brings a shard's sums up to date with its samples, a slice at a time.
 *
 * <p>A sample costs its neighbours, and in a crowded city those may be tens of thousands. Slices
 * that adapt to their cost keep such a window from holding the stream thread, or its transaction,
 * for long.
 */
final class SumsKeeper {
  /**
   * Taking out a value this many times larger than the rest would leave a rounding error that
   * shows.
   */
  private static final double WILD = 1e3;

  private static final int LEAST_SLICE = 64;
  private static final int GREATEST_SLICE = 1 << 20;

  private final Config config;
  private final SampleTable table;
  private final Function<Readings, long[]> ranks;
  private final long sliceNanos;

  /** The samples that the sums do not yet hold as they now stand. */
  private final BitSet pending = new BitSet();

  /** The samples as the sums hold them, by number. */
  private Readings counted;

  private ShardSums sums;
  private boolean subtracted;
  private int slice;

  /** A replay has no one waiting, so it takes large slices, which are faster. */
  SumsKeeper(Wiring wiring, SampleTable table, Function<Readings, long[]> ranks) {
    config = wiring.config();
    this.table = table;
    this.ranks = ranks;
    slice = wiring.live() ? 1 << 12 : 1 << 18;
    sliceNanos = Duration.ofMillis(wiring.live() ? 150 : 10_000).toNanos();
    counted = new Readings(config.layout());
    sums = new ShardSums(config);
  }

  ShardSums sums() {
    return sums;
  }

  void note(BitSet changed) {
    pending.or(changed);
  }

  /**
   * Sums afresh if anything was or would be subtracted, so that a final carries no trace of what
   * was taken out.
   */
  void prepareFinal() {
    if (subtracted || (!pending.isEmpty() && pending.nextSetBit(0) < counted.size())) {
      startOver();
    }
  }

  /** Works for at least one slice, and returns whether nothing is pending. */
  boolean catchUp(BooleanSupplier hasTimeLeft) {
    while (!pending.isEmpty()) {
      long start = System.nanoTime();
      int[] numbers = pending.stream().limit(slice).toArray();
      count(numbers);
      long took = System.nanoTime() - start;
      slice =
          took > sliceNanos
              ? Math.max(LEAST_SLICE, slice / 2)
              : took < sliceNanos / 3 && numbers.length == slice
                  ? Math.min(GREATEST_SLICE, 2 * slice)
                  : slice;
      if (!hasTimeLeft.getAsBoolean()) {
        break;
      }
    }
    return pending.isEmpty();
  }

  /**
   * The numbers rise, so those already counted come first, and the new ones follow on without a
   * gap.
   */
  private void count(int[] numbers) {
    Readings fresh = table.samples(numbers);
    Readings old = new Readings(config.layout());
    Arrays.stream(numbers)
        .filter(number -> number < counted.size())
        .forEach(number -> old.add(counted, number));
    if (hasWildValue(old, fresh)) {
      startOver();
      return;
    }
    subtracted |= old.size() > 0;
    sums.change(old, ranks.apply(old), -1);
    sums.change(fresh, ranks.apply(fresh), 1);
    int width = config.layout().width();
    for (int i = 0; i < numbers.length; i++) {
      if (i < old.size()) {
        System.arraycopy(fresh.values(), i * width, counted.values(), numbers[i] * width, width);
      } else {
        counted.add(fresh, i);
      }
    }
    pending.clear(0, numbers[numbers.length - 1] + 1);
  }

  private void startOver() {
    sums = new ShardSums(config);
    counted = new Readings(config.layout(), table.size());
    subtracted = false;
    pending.set(0, table.size());
  }

  /**
   * Compares with the new value and with two other samples, so that a correction to zero is not
   * taken for one.
   */
  private boolean hasWildValue(Readings old, Readings fresh) {
    for (int i = 0; i < old.size(); i++) {
      for (int v = 0; v < config.variables().size(); v++) {
        double usual =
            size(fresh.value(i, v))
                + size(counted.value(counted.size() / 2, v))
                + size(counted.value(counted.size() / 3, v));
        if (Math.abs(old.value(i, v)) > WILD * (1 + usual)) {
          return true;
        }
      }
    }
    return false;
  }

  private static double size(double value) {
    return Double.isNaN(value) ? 0 : Math.abs(value);
  }
}
