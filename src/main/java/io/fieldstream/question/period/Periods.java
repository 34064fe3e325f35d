package io.fieldstream.question.period;

import static java.util.Objects.requireNonNull;

import io.fieldstream.window.Windows;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;

/**
 * The periods that are wanted. A window belongs to the period that holds its middle.
 *
 * @param sizes from the shortest, which divides all the others
 * @param complete the share of its windows that a period needs
 */
public record Periods(List<Size> sizes, ZoneId zone, double complete, Windows windows) {
  /**
   * One period.
   *
   * @param level which of the sizes it has
   * @param from its first window
   * @param to the first window after it
   */
  public record Span(int level, long number, long from, long to) {}

  /** The period of some size that holds a window. */
  public Span of(int level, long window) {
    return span(level, sizes.get(level).numberAt(middle(window), zone));
  }

  Span span(int level, long number) {
    Size size = sizes.get(level);
    return new Span(
        level,
        number,
        firstFrom(size.start(number, zone)),
        firstFrom(size.start(number + 1, zone)));
  }

  private long middle(long window) {
    return Math.floorDiv(
        requireNonNull(windows.start(window)).toEpochMilli()
            + requireNonNull(windows.end(window)).toEpochMilli(),
        2);
  }

  private long firstFrom(Instant time) {
    long window = windows.last(time.toEpochMilli());
    return middle(window) < time.toEpochMilli() ? window + 1 : window;
  }

  /** The longest of the shorter sizes that a size is made of. */
  int partsOf(int level) {
    int part = level - 1;
    while (!sizes.get(part).divides(sizes.get(level))) {
      part--;
    }
    return part;
  }

  /** Whether some of a period's windows are enough. */
  public boolean isComplete(int windows, Span span) {
    return windows >= complete * (span.to - span.from) - 1e-9;
  }
}
