package io.fieldstream.output.report;

import io.fieldstream.window.Windows;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** One sensor's errors in its latest windows, which may come in any order and more than once. */
final class RecentErrors {
  private static final int WINDOWS = 24;

  /** The median change between two normal errors, in their standard deviations. */
  private static final double MEDIAN_CHANGE = 0.954;

  private final long[] windows = new long[WINDOWS];
  private final float[] errors = new float[WINDOWS];
  private long latest = Windows.NONE;

  RecentErrors() {
    Arrays.fill(windows, Windows.NONE);
  }

  void add(long window, double error) {
    int slot = Math.floorMod(window, WINDOWS);
    if (window >= windows[slot]) {
      windows[slot] = window;
      errors[slot] = (float) error;
      latest = Math.max(latest, window);
    }
  }

  /** The last window with an error; {@link Windows#NONE} if there is none. */
  long latest() {
    return latest;
  }

  /**
   * The standard deviation of its errors, from their changes, so that neither a bias nor a few
   * spikes count. It is empty unless half of the windows have an error.
   */
  OptionalDouble scatter() {
    double[] known =
        latest == Windows.NONE
            ? new double[0]
            : LongStream.rangeClosed(latest - WINDOWS + 1, latest)
                .filter(window -> windows[Math.floorMod(window, WINDOWS)] == window)
                .mapToDouble(window -> errors[Math.floorMod(window, WINDOWS)])
                .toArray();
    return known.length < WINDOWS / 2
        ? OptionalDouble.empty()
        : IntStream.range(1, known.length)
            .mapToDouble(i -> Math.abs(known[i] - known[i - 1]) / MEDIAN_CHANGE)
            .sorted()
            .skip((known.length - 1) / 2)
            .findFirst();
  }
}
