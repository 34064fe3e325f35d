package io.fieldstream.input.background;

import static java.util.Objects.requireNonNull;

import io.fieldstream.window.Windows;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Says which pictures make a window's background, and with what weights. Immutable. */
final class Timeline {
  /** The usual step near a gap is judged from this many gaps on each side. */
  private static final int NEIGHBOURS = 5;

  /** A gap over this many usual steps is not bridged. */
  private static final double LONGEST_GAP = 1.5;

  /** Two pictures alone have no usual step. They are taken to follow each other up to this far. */
  private static final long LONGEST_LONE_GAP = Duration.ofDays(1).toMillis();

  /**
   * A picture's part in a window.
   *
   * @param span how many milliseconds its values stand for
   */
  record Part(Frame frame, double weight, double span) {}

  private final Windows windows;
  private final boolean summed;
  private final boolean marksEnd;
  private final List<Frame> frames;
  private final long[] times;

  /** The longest that any picture bears on times away from its own. */
  private final long reach;

  /** {@code all} may have several pictures of one time. */
  Timeline(Collection<Frame> all, Windows windows, boolean summed, boolean marksEnd) {
    this.windows = windows;
    this.summed = summed;
    this.marksEnd = marksEnd;
    Map<Long, Frame> best = new TreeMap<>();
    all.forEach(frame -> best.merge(frame.time(), frame, BinaryOperator.maxBy(Frame.PRECEDENCE)));
    frames = List.copyOf(best.values());
    times = frames.stream().mapToLong(Frame::time).toArray();
    reach =
        isConstant()
            ? 0
            : IntStream.range(0, times.length)
                .mapToLong(i -> Math.max(times[i] - from(i), to(i) - times[i]))
                .max()
                .orElse(0);
  }

  /** Whether there is one picture, which has no time and holds always. */
  boolean isConstant() {
    return times.length > 0 && times[0] == Source.NONE;
  }

  long reach() {
    return reach;
  }

  List<Frame> frames() {
    return frames;
  }

  /** The lower median of some gaps, each after the picture of its index; 0 if there are none. */
  private long median(int first, int end) {
    long[] gaps =
        IntStream.range(Math.max(0, first), Math.min(times.length - 1, end))
            .mapToLong(i -> times[i + 1] - times[i])
            .sorted()
            .toArray();
    return gaps.length == 0 ? 0 : gaps[(gaps.length - 1) / 2];
  }

  /** Whether nothing is missing after a picture. A forecast's later steps are often longer. */
  private boolean isFollowed(int i) {
    if (i < 0 || i + 1 >= times.length) {
      return false;
    }
    long usual = Math.max(median(i - NEIGHBOURS, i), median(i + 1, i + 1 + NEIGHBOURS));
    return times[i + 1] - times[i] <= (usual == 0 ? LONGEST_LONE_GAP : LONGEST_GAP * usual);
  }

  /** How long a picture without bounds stands for. */
  private long step(int i) {
    int own = marksEnd ? i - 1 : i;
    int other = marksEnd ? i : i - 1;
    int gap = isFollowed(own) ? own : isFollowed(other) ? other : -1;
    long usual =
        gap >= 0
            ? times[gap + 1] - times[gap]
            : times.length > 2 ? median(i - NEIGHBOURS, i + NEIGHBOURS) : 0;
    return usual > 0 ? usual : Math.max(1, windows.advanceMillis());
  }

  private boolean hasBounds(int i) {
    return frames.get(i).stamp().from() != Source.NONE;
  }

  /** Whether a picture stands for a span of time, and not for a moment. */
  private boolean spans(int i) {
    return summed || marksEnd || hasBounds(i);
  }

  private long from(int i) {
    return hasBounds(i) ? frames.get(i).stamp().from() : marksEnd ? times[i] - step(i) : times[i];
  }

  private long to(int i) {
    return hasBounds(i) ? frames.get(i).stamp().to() : marksEnd ? times[i] : times[i] + step(i);
  }

  private int ceiling(long time) {
    int found = Arrays.binarySearch(times, time);
    return found < 0 ? -found - 1 : found;
  }

  /** How many milliseconds a window has. That of all time has as many as the pictures. */
  double length(long window) {
    Instant start = windows.start(window);
    return start == null
        ? isConstant()
            ? 1
            : IntStream.range(0, times.length).mapToDouble(i -> (double) (to(i) - from(i))).sum()
        : (double) Duration.between(start, windows.end(window)).toMillis();
  }

  /** None if the pictures cover under half of the window. */
  List<Part> parts(long window) {
    if (isConstant()) {
      return List.of(new Part(frames.get(0), 1, length(window)));
    }
    Instant begins = windows.start(window);
    if (begins == null) {
      return IntStream.range(0, times.length)
          .mapToObj(
              i -> new Part(frames.get(i), (double) (to(i) - from(i)), (double) (to(i) - from(i))))
          .toList();
    }
    long start = begins.toEpochMilli();
    long end = requireNonNull(windows.end(window)).toEpochMilli();
    List<Part> parts = new ArrayList<>();
    for (int i = ceiling(start - reach); i < times.length && times[i] <= end + reach; i++) {
      long span = to(i) - from(i);
      // A moment belongs to the window that holds it, as a reading does. So does a short total.
      boolean moment = !spans(i) || (!hasBounds(i) && !marksEnd && span <= end - start);
      long share =
          moment
              ? times[i] >= start && times[i] < end ? span : 0
              : Math.min(end, to(i)) - Math.max(start, from(i));
      if (share > 0) {
        parts.add(new Part(frames.get(i), (double) share, (double) span));
      }
    }
    if (!parts.isEmpty()) {
      return parts.stream().mapToDouble(Part::weight).sum() >= (end - start) / 2.0
          ? parts
          : List.of();
    }
    int before = ceiling(start) - 1;
    if (!isFollowed(before) || spans(before) || spans(before + 1)) {
      return List.of();
    }
    // The window is taken at the moment at which the picture before it lay in its own.
    long moment =
        start
            + times[before]
            - requireNonNull(windows.start(windows.last(times[before]))).toEpochMilli();
    double share =
        Math.min(
            1, (double) (moment - times[before]) / (double) (times[before + 1] - times[before]));
    return List.of(
        new Part(frames.get(before), 1 - share, 1), new Part(frames.get(before + 1), share, 1));
  }

  /** The windows that some times' pictures can bear on, also by changing what the usual step is. */
  LongStream near(Collection<Long> changed) {
    BitSet close = new BitSet();
    changed.forEach(
        time ->
            close.set(
                Math.max(0, ceiling(time) - NEIGHBOURS - 2),
                Math.min(times.length, ceiling(time) + NEIGHBOURS + 3)));
    return isConstant()
        ? LongStream.of()
        : close.stream()
            .boxed()
            .flatMapToLong(
                i ->
                    LongStream.rangeClosed(
                        windows.first(from(i)),
                        windows.last(Math.max(to(i), isFollowed(i) ? times[i + 1] : times[i]))));
  }
}
