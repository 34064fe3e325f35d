package io.fieldstream.input.survey;

import io.fieldstream.config.Counting;
import io.fieldstream.window.Windows;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** How a variable moves from one reading of a sensor to its next, which shows a running total. */
final class Climb {
  private static final int SENSORS_FOLLOWED = 200;
  private static final int READINGS_KEPT = 400;
  private static final long HOUR = 3_600_000;

  private record Step(long from, long to, double before, double after) {
    boolean falls() {
      return after < before;
    }

    /** A fall that is neither a restart nor the noise of a large total. */
    boolean declines() {
      return after >= before / 2 && after < 0.99 * before;
    }
  }

  private final Map<String, NavigableMap<Long, Double>> bySensor = new HashMap<>();

  void add(String sensor, long time, double value) {
    if (time != Windows.NONE
        && (bySensor.size() < SENSORS_FOLLOWED || bySensor.containsKey(sensor))) {
      NavigableMap<Long, Double> own = bySensor.computeIfAbsent(sensor, unused -> new TreeMap<>());
      if (own.size() < READINGS_KEPT || time < own.lastKey()) {
        own.put(time, value);
      }
      if (own.size() > READINGS_KEPT) {
        own.pollLastEntry();
      }
    }
  }

  void remove(List<Double> marks) {
    bySensor.values().forEach(own -> own.values().removeAll(marks));
  }

  private List<Step> steps() {
    List<Step> steps = new ArrayList<>();
    for (NavigableMap<Long, Double> own : bySensor.values()) {
      Map.Entry<Long, Double> last = null;
      for (Map.Entry<Long, Double> next : own.entrySet()) {
        if (last != null) {
          steps.add(new Step(last.getKey(), next.getKey(), last.getValue(), next.getValue()));
        }
        last = next;
      }
    }
    return steps;
  }

  /**
   * Whether the values climb and hold, and fall only seldom or at one time of day.
   *
   * @param leastSteps how many steps of a typical sensor must bear it out
   */
  Counting counting(int leastSteps, ZoneId zone) {
    List<Step> steps = steps();
    List<Step> falls = steps.stream().filter(step -> step.after < 0.99 * step.before).toList();
    long rises = steps.stream().filter(step -> step.after > step.before).count();
    long kept = steps.stream().filter(step -> step.before > 0 && !step.falls()).count();
    if (steps.size() < leastSteps * bySensor.size() || rises < 3 || kept < 10) {
      return Counting.NONE;
    }

    long atOneHour =
        falls.stream()
            .collect(
                Collectors.groupingBy(
                    step -> Math.floorMod(step.to, 24 * HOUR) / HOUR, Collectors.counting()))
            .values()
            .stream()
            .reduce(0L, Math::max);
    boolean withinDays =
        2 * steps.stream().filter(step -> step.to - step.from <= 12 * HOUR).count() > steps.size();
    for (Counting daily : List.of(Counting.DAILY, Counting.DAILY_FROM_MIDNIGHT)) {
      Predicate<Step> overMidnight = step -> daily.restartsBetween(step.from, step.to, zone);
      if (withinDays
          && falls.size() >= 3
          && falls.stream().filter(overMidnight).count() >= 0.9 * falls.size()
          && steps.stream()
                  .filter(overMidnight)
                  .filter(step -> step.before > 0 && step.after == step.before)
                  .count()
              <= falls.size() / 4) {
        return daily;
      }
    }
    boolean seldom =
        kept >= 6L * falls.size()
            && 50 * falls.stream().filter(Step::declines).count() <= kept
            && steps.stream().filter(Step::falls).count() <= falls.size() + kept / 3;
    return seldom
            || (withinDays
                && falls.size() >= 5
                && atOneHour >= 0.9 * falls.size()
                && kept > falls.size())
        ? Counting.TOTAL
        : Counting.NONE;
  }
}
