package io.fieldstream.input.survey;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/** A variable's values: the outermost at each end, among which are any marks, and each sensor's. */
final class Spread {
  private static final int OUTERMOST = 16;
  private static final int SENSORS_FOLLOWED = 3000;
  private static final int VALUES_KEPT = 15;
  private static final Pattern USUAL_MARK =
      Pattern.compile(
          "-?(9{2,}(\\.9+)?|9{3,}[0-8]|8{3,}(\\.8+)?|7{3,}|6{4,}|3276[78]|3276\\.[78]|327\\.6[78]|65535|6553\\.5|2147483647|.*E[23]\\d)|-(9(\\.9+)?|99[0-8]|100+|200|127|128)");

  final Climb climb = new Climb();

  private final NavigableMap<Double, Long> outermost = new TreeMap<>();
  private final Map<String, List<Double>> bySensor = new HashMap<>();
  private double lowCut = Double.POSITIVE_INFINITY;
  private double highCut = Double.NEGATIVE_INFINITY;

  private long count;
  private long fractional;
  private long negative;

  void add(String sensor, long time, double given) {
    if (Double.isNaN(given)) {
      return;
    }
    double value = given + 0.0;
    count++;
    climb.add(sensor, time, value);
    fractional += value == Math.rint(value) ? 0 : 1;
    negative += value < 0 ? 1 : 0;
    if (value <= lowCut || value >= highCut) {
      outermost.merge(value, 1L, Long::sum);
      if (outermost.size() > 2 * OUTERMOST) {
        List<Double> kept = List.copyOf(outermost.keySet());
        outermost.remove(kept.get(OUTERMOST));
        lowCut = kept.get(OUTERMOST - 1);
        highCut = kept.get(OUTERMOST + 1);
      }
    }
    List<Double> own =
        bySensor.size() < SENSORS_FOLLOWED
            ? bySensor.computeIfAbsent(sensor, unused -> new ArrayList<>())
            : bySensor.get(sensor);
    if (own == null) {
      return;
    }
    if (own.size() < VALUES_KEPT) {
      own.add(value);
    }
  }

  /**
   * Takes out the numbers that stand for no value: a usual mark that lies far from all else, or a
   * few whole numbers under zero in what never is. 999.9 among pressures is a value.
   */
  List<Double> takeMarks(Kind kind) {
    List<Double> marks = new ArrayList<>();
    List<Double> ordinary =
        outermost.keySet().stream().filter(value -> !couldBeMark(value)).toList();
    for (double value : outermost.keySet()) {
      boolean noBearing =
          kind == Kind.DIRECTION && value > 360 && outermost.tailMap(360.0, false).size() <= 3;
      if (noBearing || (couldBeMark(value) && liesApart(value, ordinary, kind))) {
        marks.add(value);
      }
    }
    List<Double> under =
        outermost.headMap(0.0).keySet().stream().filter(value -> !marks.contains(value)).toList();
    boolean wholeNumbersStandOut = 2 * fractional > count - negative;
    boolean surely = kind.isNeverNegative() && (kind != Kind.CONCENTRATION || wholeNumbersStandOut);
    boolean likely =
        kind == Kind.OTHER
            && wholeNumbersStandOut
            && under.stream().allMatch(value -> outermost.getOrDefault(value, 0L) >= 3);
    if ((surely || likely)
        && under.size() <= 3
        && under.size() + marks.size() < outermost.size()
        && under.stream().allMatch(value -> value == Math.rint(value))) {
      marks.addAll(under);
    }
    for (double mark : marks) {
      long own = outermost.getOrDefault(mark, 0L);
      count -= own;
      negative -= mark < 0 ? own : 0;
      outermost.remove(mark);
    }
    bySensor.values().forEach(values -> values.removeAll(marks));
    bySensor.values().removeIf(List::isEmpty);
    climb.remove(marks);
    return marks;
  }

  /** A usual mark, also as single precision leaves it; or any common value far from all others. */
  private boolean couldBeMark(double value) {
    if (isUsualOrBeside(value)) {
      return true;
    }
    if (value == 0
        || outermost.size() < OUTERMOST
        || outermost.getOrDefault(value, 0L) < Math.max(10, count / 100)) {
      return false;
    }
    TreeSet<Double> others = new TreeSet<>(outermost.keySet());
    others.remove(value);
    others.removeIf(this::isUsualOrBeside);
    return others.size() > 1
        && Math.max(others.first() - value, value - others.last())
            > 3 * (others.last() - others.first());
  }

  /** Networks number their reasons for having no value on from a usual mark: -999, -998, -997. */
  private boolean isUsualOrBeside(double value) {
    double reach = Math.min(10, 0.03 * Math.abs(value));
    return isUsual(value)
        || (Math.abs(value) > 90
            && value == Math.rint(value)
            && outermost.subMap(value - reach, true, value + reach, true).keySet().stream()
                .anyMatch(Spread::isUsual));
  }

  private static boolean isUsual(double value) {
    return DoubleStream.of(value, Double.parseDouble(Float.toString((float) value)))
        .filter(Double::isFinite)
        .mapToObj(Keys::plain)
        .anyMatch(USUAL_MARK.asMatchPredicate());
  }

  private boolean liesApart(double value, List<Double> ordinary, Kind kind) {
    if (ordinary.isEmpty()) {
      return Math.abs(value) >= 999 && kind != Kind.PRESSURE;
    }
    double least = ordinary.get(0);
    double most = ordinary.get(ordinary.size() - 1);
    double gap = Math.max(least - value, value - most);
    if (value > 0 && value < 100 && (kind == Kind.HUMIDITY || kind == Kind.DIRECTION)) {
      return false;
    }
    if (Math.abs(value) < 999) {
      // A small mark could be a true extreme, so it must also recur, or lie very far out.
      boolean recurs = outermost.getOrDefault(value, 0L) >= 3;
      return gap > 0.5 * Math.abs(value)
          && gap > (recurs ? 0.5 : 2) * (most - least)
          && (recurs || Math.abs(value) > 10);
    }
    return gap > 0.2 * Math.abs(value);
  }

  boolean isEmpty() {
    return outermost.isEmpty();
  }

  double least() {
    return outermost.firstKey();
  }

  double most() {
    return outermost.lastKey();
  }

  double shareNegative() {
    return (double) negative / count;
  }

  /** The share of the values that are one of the outermost. */
  double shareOf(double value) {
    return (double) outermost.getOrDefault(value, 0L) / count;
  }

  /** The first values of each sensor that has any. */
  Map<String, List<Double>> bySensor() {
    return Collections.unmodifiableMap(bySensor);
  }

  /** Whether one of the lowest values is over ten times as common as the next above it. */
  boolean isAlone(double value) {
    Double next = outermost.higherKey(value);
    return next != null && shareOf(value) > 10 * shareOf(next);
  }
}
