package io.fieldstream.question.period;

import io.fieldstream.kriging.Quantity;
import io.fieldstream.kriging.Transform;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Moments;
import io.fieldstream.model.posterior.Figure;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * One subject's values over some windows.
 *
 * <p>Lasting errors add up as they are. For the passing ones it keeps the variance of their sum,
 * and what they have in common with a window just before and just after. That is all it takes to
 * join two runs of windows exactly, as long as the {@link Persistence} is the same.
 */
public final class Sums {
  private static final int COUNT = 0;
  private static final int FIRST = 1;
  private static final int LAST = 2;
  private static final int MEASURED = 3;
  private static final int SUPPORTED = 4;
  private static final int SKEW = 5;
  private static final int SINE = 6;

  /** The field's five numbers start here, and the reading's there. */
  private static final int FIELD = 7;

  private static final int READING = 12;
  private static final int LASTING = 1;
  private static final int PASSING = 2;
  private static final int HEAD = 3;
  private static final int TAIL = 4;

  /**
   * The shorter periods that were counted; then for each threshold, those above and the chances.
   */
  private static final int COUNTED = 17;

  private static final List<Transform> BY_SKEW =
      List.of(Transform.NONE, Transform.SQRT, Transform.LOG);

  private double[] numbers;
  private double[] position;

  private Sums(double[] numbers, double[] position) {
    this.numbers = numbers;
    this.position = position;
  }

  /**
   * One window's value.
   *
   * @param share that of the passing error's variance which other windows have a part in
   */
  public static Sums of(
      long window,
      double[] position,
      Figure figure,
      Transform shape,
      double share,
      Quantity quantity) {
    Sums sums = new Sums(new double[READING], position);
    sums.numbers[COUNT] = 1;
    sums.numbers[FIRST] = (double) window;
    sums.numbers[LAST] = (double) window;
    sums.numbers[SKEW] = BY_SKEW.indexOf(shape);
    sums.put(FIELD, figure, share);
    if (quantity.isCircular()) {
      double angle = 2 * Math.PI * figure.mean() / quantity.period();
      sums.numbers[FIELD] = Math.cos(angle);
      sums.numbers[SINE] = Math.sin(angle);
    }
    return sums;
  }

  private void put(int at, Figure figure, double share) {
    numbers[at] = figure.mean();
    numbers[at + LASTING] = figure.lasting();
    numbers[at + PASSING] = figure.passing() * figure.passing();
    numbers[at + HEAD] = figure.passing() * Math.sqrt(share);
    numbers[at + TAIL] = numbers[at + HEAD];
  }

  /** Notes of one window whether it was measured, and how much of the place was supported. */
  public Sums noting(boolean measured, double supported) {
    numbers[MEASURED] = measured ? 1 : 0;
    numbers[SUPPORTED] = supported;
    return this;
  }

  /** Notes of one window what a sensor would have read. */
  public Sums withReading(Figure reading, double share) {
    widen(COUNTED);
    put(READING, reading, share);
    return this;
  }

  private void widen(int length) {
    numbers = numbers.length < length ? Arrays.copyOf(numbers, length) : numbers;
  }

  Sums copy() {
    return new Sums(numbers.clone(), position);
  }

  /** Adds the windows that follow these. */
  void add(Sums later, double decay) {
    double[] other = later.numbers;
    widen(other.length);
    for (int at = FIELD; at <= READING && at < numbers.length; at += READING - FIELD) {
      if (numbers[at + TAIL] > 0) {
        double head = at < other.length ? other[at + HEAD] : 0;
        numbers[at + PASSING] +=
            2 * numbers[at + TAIL] * head * fade(decay, other[FIRST] - numbers[LAST]);
        numbers[at + TAIL] *= fade(decay, other[LAST] - numbers[LAST]);
      }
      if (at < other.length) {
        numbers[at] += other[at];
        numbers[at + LASTING] += other[at + LASTING];
        numbers[at + PASSING] += other[at + PASSING];
        numbers[at + HEAD] +=
            other[at + HEAD] > 0
                ? other[at + HEAD] * fade(decay, other[FIRST] - numbers[FIRST])
                : 0;
        numbers[at + TAIL] += other[at + TAIL];
      }
    }
    numbers[COUNT] += other[COUNT];
    numbers[FIRST] = Math.min(numbers[FIRST], other[FIRST]);
    numbers[LAST] = Math.max(numbers[LAST], other[LAST]);
    for (int c = MEASURED; c < FIELD; c++) {
      numbers[c] += other[c];
    }
    for (int c = COUNTED; c < other.length; c++) {
      numbers[c] += other[c];
    }
    position = later.position;
  }

  private static double fade(double decay, double windows) {
    return windows <= 1 ? decay : Math.pow(decay, windows);
  }

  /** Counts these windows as one period, which is above each threshold or not. */
  void count(double[] thresholds, Quantity quantity) {
    Moments value = value(quantity, quantity.summed());
    widen(COUNTED + 1 + 2 * thresholds.length);
    numbers[COUNTED] = 1;
    for (int j = 0; j < thresholds.length; j++) {
      numbers[COUNTED + 1 + 2 * j] = value.mean() > thresholds[j] ? 1 : 0;
      numbers[COUNTED + 2 + 2 * j] = value.above(thresholds[j], limits(quantity));
    }
  }

  /** The limits of a period's value: a total can pass those of one window. */
  public static Quantity limits(Quantity quantity) {
    return quantity.summed()
        ? Quantity.between(
            quantity.lower() < 0 ? Double.NEGATIVE_INFINITY : 0, Double.POSITIVE_INFINITY)
        : quantity;
  }

  /** The mean of the windows, or else their total. */
  public Moments value(Quantity quantity, boolean total) {
    return moments(FIELD, quantity, total);
  }

  /** The same for what a sensor would have read, if that was noted. */
  public Optional<Moments> reading(Quantity quantity, boolean total) {
    return numbers.length > READING
        ? Optional.of(moments(READING, quantity, total))
        : Optional.empty();
  }

  private Moments moments(int at, Quantity quantity, boolean total) {
    double by = total ? 1 : numbers[COUNT];
    double deviation =
        Math.sqrt(Columns.square(numbers[at + LASTING]) + numbers[at + PASSING]) / by;
    if (quantity.isCircular()) {
      // Directions that cancel each other leave their mean in doubt.
      double length = Math.max(1e-12, Math.hypot(numbers[SINE], numbers[FIELD]) / by);
      return new Moments(
          quantity.confine(
              Math.atan2(numbers[SINE], numbers[FIELD]) * quantity.period() / (2 * Math.PI)),
          Math.min(deviation / length, quantity.period() / Math.sqrt(12)),
          Transform.NONE);
    }
    return new Moments(
        numbers[at] / by, deviation, BY_SKEW.get((int) Math.round(numbers[SKEW] / numbers[COUNT])));
  }

  public double[] position() {
    return position;
  }

  public int windows() {
    return (int) numbers[COUNT];
  }

  public int measured() {
    return (int) numbers[MEASURED];
  }

  public double supported() {
    return Math.min(1, numbers[SUPPORTED] / numbers[COUNT]);
  }

  /** How many shorter periods were counted. */
  public int counted() {
    return (int) get(COUNTED);
  }

  /** How many of those were above a threshold. */
  public int above(int threshold) {
    return (int) get(COUNTED + 1 + 2 * threshold);
  }

  /** The sum of their chances of that. */
  public double expectedAbove(int threshold) {
    return get(COUNTED + 2 + 2 * threshold);
  }

  private double get(int at) {
    return at < numbers.length ? numbers[at] : 0;
  }

  void write(Bytes.Writer out) {
    out.putDoubles(numbers).putDoubles(position);
  }

  static Sums read(Bytes.Reader in) {
    return new Sums(in.getDoubles(), in.getDoubles());
  }
}
