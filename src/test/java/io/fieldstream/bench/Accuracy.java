package io.fieldstream.bench;

import io.fieldstream.faults.Fault;
import io.fieldstream.faults.FaultRules;
import io.fieldstream.faults.RealData;
import io.fieldstream.faults.Screening;
import io.fieldstream.faults.SensorHistory;
import io.fieldstream.separation.Mixtures;
import io.fieldstream.separation.Statistic;
import io.fieldstream.space.NearestNeighbours;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Prints how well faults are caught, and how well sources are counted and recovered. */
public final class Accuracy {
  private static final int ONSET = 12;

  private Accuracy() {}

  /** The arguments are thresholds to try instead of the default. */
  public static void main(String[] arguments) {
    double[] thresholds =
        arguments.length == 0
            ? new double[] {Screening.DEFAULT_THRESHOLD}
            : Arrays.stream(arguments).mapToDouble(Double::parseDouble).toArray();
    for (String variable : List.of("tmax", "tmin", "ozone")) {
      RealData data = RealData.of(variable);
      RealData shifted = data.shifted(2);
      for (double threshold : thresholds) {
        RealData.Rates rates = shifted.rates(threshold);
        System.out.printf(
            "%s, shifted, threshold %s: %s; neighbour mean: %s%n",
            variable, threshold, rates, neighbourMean(shifted, rates.falseAlarms()));
      }
      Map<String, Double> stuckAt = new HashMap<>();
      follow(
          variable + ", stuck",
          data.tampered(
              (window, deviation, sensor, value) ->
                  isChosen(sensor) && window >= ONSET
                      ? stuckAt.computeIfAbsent(sensor, unused -> value)
                      : value),
          Fault.STUCK);
      follow(
          variable + ", drifting",
          data.tampered(
              (window, deviation, sensor, value) ->
                  isChosen(sensor) && window >= ONSET
                      ? value + 0.2 * deviation * (window - ONSET + 1)
                      : value),
          Fault.BIAS);
    }
    for (int n : new int[] {200, 1000}) {
      System.out.printf(
          "%d samples: the test at 5%% rejects white noise in %.1f%% of 2000 trials%n",
          n, 100 * Mixtures.rejectionRate(n, 0, 2000));
    }
    for (int n : new int[] {200, 1000, 5000}) {
      System.out.printf(
          "%d samples: mean distance index %.3f%n",
          n,
          IntStream.rangeClosed(1, 100)
              .mapToObj(seed -> new Mixtures(n, 3, seed))
              .mapToDouble(mixture -> mixture.distanceIndex(mixture.separate(Statistic.LCOV_NORM)))
              .average()
              .orElseThrow());
    }
  }

  private static boolean isChosen(String sensor) {
    return Math.floorMod(sensor.hashCode() * 0x9E3779B9 >> 8, 20) == 0;
  }

  /**
   * The plain check: the distance from the mean of the five nearest, over its window's median, cut
   * at a given false-alarm rate.
   */
  private static RealData.Rates neighbourMean(RealData data, double falseAlarms) {
    List<Double> touched = new ArrayList<>();
    List<Double> untouched = new ArrayList<>();
    for (RealData.Window window : data.windows()) {
      double[] values = window.samples().values();
      NearestNeighbours neighbours =
          new NearestNeighbours(
              data.kriging().basis().space(), window.samples().places().positions());
      double[] errors =
          IntStream.range(0, values.length)
              .mapToDouble(
                  i ->
                      Math.abs(
                          values[i]
                              - Arrays.stream(neighbours.of(i, 5))
                                  .mapToDouble(j -> values[j])
                                  .average()
                                  .orElseThrow()))
              .toArray();
      double median = Arrays.stream(errors).sorted().toArray()[errors.length / 2];
      IntStream.range(0, errors.length)
          .forEach(i -> (window.touched().get(i) ? touched : untouched).add(errors[i] / median));
    }
    untouched.sort(Comparator.reverseOrder());
    double cut = untouched.get((int) Math.round(falseAlarms * untouched.size()));
    return new RealData.Rates(
        touched.stream().filter(score -> score > cut).count() / (double) touched.size(),
        falseAlarms);
  }

  /** Sensors count as faulty if at least twelve of their samples were changed. */
  private static void follow(String title, RealData data, Fault fault) {
    Map<String, SensorHistory> histories = new HashMap<>();
    Map<String, Integer> changed = new HashMap<>();
    Map<String, Integer> raisedAfter = new HashMap<>();
    for (RealData.Window window : data.windows()) {
      Screening screening = data.screen(window, Screening.DEFAULT_THRESHOLD);
      for (int i = 0; i < window.sensors().size(); i++) {
        String sensor = window.sensors().get(i);
        changed.merge(sensor, window.touched().get(i) ? 1 : 0, Integer::sum);
        histories.put(
            sensor,
            histories
                .getOrDefault(sensor, SensorHistory.NEW)
                .observe(
                    window.samples().values()[i],
                    screening.expected(i),
                    screening.score(i),
                    screening.isFlagged(i),
                    FaultRules.DEFAULT));
        if (histories.get(sensor).has(fault) && (changed.get(sensor) > 0 || !isChosen(sensor))) {
          raisedAfter.putIfAbsent(sensor, changed.get(sensor));
        }
      }
    }
    List<String> faulty =
        changed.keySet().stream().filter(sensor -> changed.get(sensor) >= 12).toList();
    List<String> sound = changed.keySet().stream().filter(sensor -> !isChosen(sensor)).toList();
    int[] delays =
        faulty.stream()
            .filter(raisedAfter::containsKey)
            .mapToInt(raisedAfter::get)
            .sorted()
            .toArray();
    System.out.printf(
        "%s: %d of %d caught, after a median of %d windows; %d of %d untouched sensors ever"
            + " raised%n",
        title,
        delays.length,
        faulty.size(),
        delays.length == 0 ? 0 : delays[delays.length / 2],
        sound.stream().filter(raisedAfter::containsKey).count(),
        sound.size());
  }
}
