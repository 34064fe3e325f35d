package io.fieldstream.runtime.replay;

import io.fieldstream.input.feed.Outcome;
import io.fieldstream.runtime.publish.Feed;
import io.fieldstream.runtime.publish.Period;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Source;
import java.util.OptionalLong;
import java.util.function.BiConsumer;
import java.util.stream.LongStream;

/**
 * How early the readings still to come may be, at each point of a feed, from reading it once ahead.
 * It lets a replay close windows as it goes, whatever the order of the rows.
 */
public final class EarliestTimes {
  /** For a feed that cannot be read twice: any time may still come. */
  public static final EarliestTimes UNKNOWN = new EarliestTimes(new long[0]);

  public static final int BLOCK_ROWS = 1 << 14;

  /** The earliest time in each block of rows and in all the blocks after it. */
  private final long[] earliest;

  private EarliestTimes(long[] earliest) {
    this.earliest = earliest;
  }

  /** Reads a feed to its end, and notes the times of the readings in a period. */
  public static EarliestTimes of(Feed feed, Period period) {
    LongStream.Builder blocks = LongStream.builder();
    var scan =
        new BiConsumer<Outcome, Source>() {
          long rows;
          long least = Long.MAX_VALUE;

          @Override
          public void accept(Outcome outcome, Source source) {
            if (outcome instanceof Outcome.Located) {
              // A location may move readings of any time.
              least = Windows.NONE;
            } else if (outcome instanceof Outcome.Used used
                && period.contains(used.reading().time())) {
              least = Math.min(least, used.reading().time());
            }
            if (++rows % BLOCK_ROWS == 0) {
              blocks.add(least);
              least = Long.MAX_VALUE;
            }
          }
        };
    feed.read(scan);
    long[] earliest = blocks.add(scan.least).build().toArray();
    for (int block = earliest.length - 2; block >= 0; block--) {
      earliest[block] = Math.min(earliest[block], earliest[block + 1]);
    }
    return new EarliestTimes(earliest);
  }

  /**
   * A time that no reading after so many rows is before. Empty if it is unknown, or if no reading
   * is left.
   */
  public OptionalLong earliestAfter(long rows) {
    long block = rows / BLOCK_ROWS;
    long time = block < earliest.length ? earliest[(int) block] : Windows.NONE;
    return time == Windows.NONE || time == Long.MAX_VALUE
        ? OptionalLong.empty()
        : OptionalLong.of(time);
  }
}
