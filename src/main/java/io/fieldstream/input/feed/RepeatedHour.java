package io.fieldstream.input.feed;

import io.fieldstream.window.Reading;
import io.fieldstream.window.Windows;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/**
 * Tells apart the two passes of the hour that repeats when clocks go back, by the order of a file's
 * rows: a sensor's second pass starts where its local time stops moving on.
 */
final class RepeatedHour {
  private static final long DAY = 86_400_000;

  /** With one value a row, each variable passes through the hour by itself. */
  private record Series(String sensor, BitSet variables, long day) {}

  private record Pass(long time, boolean second, boolean newestFirst) {}

  private final Map<Series, Pass> passes = new HashMap<>();
  private long lastSure = Windows.NONE;

  /**
   * The reading at its true time.
   *
   * @param repeat how much later its local time comes round again, or 0
   */
  Reading resolve(Reading reading, long repeat) {
    long time = reading.time();
    if (repeat == 0) {
      lastSure = time;
      return reading;
    }
    BitSet variables = new BitSet();
    for (int i = 0; i < reading.values().length; i++) {
      variables.set(i, !Double.isNaN(reading.values()[i]));
    }
    Series series = new Series(reading.sensor(), variables, Math.floorDiv(time + DAY / 2, 7 * DAY));
    Pass last = passes.get(series);
    Pass pass =
        last == null
            ? new Pass(time, false, lastSure > time && lastSure < time + 4 * repeat)
            : new Pass(
                time,
                last.second || (last.newestFirst ? time >= last.time : time <= last.time),
                last.newestFirst);
    passes.put(series, pass);
    return pass.second == pass.newestFirst
        ? reading
        : new Reading(reading.sensor(), time + repeat, reading.position(), reading.values());
  }
}
