package io.fieldstream.faults;

import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.kriging.Kriging;
import io.fieldstream.kriging.Lambda;
import io.fieldstream.kriging.Places;
import io.fieldstream.kriging.Samples;
import io.fieldstream.runtime.publish.FileFeed;
import io.fieldstream.window.Readings;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** One variable of a bundled network, window by window, with faults injected on request. */
public record RealData(Kriging kriging, List<Window> windows) {
  /** A window's samples, and which of them were tampered with. */
  public record Window(List<String> sensors, Samples samples, BitSet touched) {}

  /** The shares of the tampered and of the untouched that were flagged. */
  public record Rates(double caught, double falseAlarms) {
    @Override
    public String toString() {
      return String.format(
          Locale.ROOT, "%.1f%% caught, %.2f%% false", 100 * caught, 100 * falseAlarms);
    }
  }

  /** With the demo's own model. */
  public static RealData of(String variable) {
    Path stem =
        Path.of("src/main/resources/examples", variable.equals("ozone") ? "ozone" : "colorado");
    Config config = Config.read(Path.of(stem + ".yaml"));
    Map<Long, Readings> byWindow = new TreeMap<>();
    int column = config.variables().indexOf(variable);
    new FileFeed(config, List.of(), List.of(Path.of(stem + ".csv")))
        .read(
            (outcome, source) -> {
              if (outcome instanceof Outcome.Used used
                  && !Double.isNaN(used.reading().values()[column])) {
                byWindow
                    .computeIfAbsent(used.reading().time(), time -> new Readings(config.layout()))
                    .add(used.reading());
              }
            });
    return new RealData(
        config.field().orElseThrow().kriging(),
        byWindow.values().stream()
            .map(
                readings -> {
                  int[] all = IntStream.range(0, readings.size()).toArray();
                  Places places =
                      new Places(
                          all.length,
                          readings.positionsOf(all),
                          readings.valuesOf(
                              all, config.variables().size(), config.covariates().size()));
                  return new Window(
                      Arrays.stream(all).mapToObj(readings::sensor).toList(),
                      Samples.of(places, readings.valuesOf(all, column, 1)),
                      new BitSet());
                })
            .toList());
  }

  /** Gives a sample's new value, from its window's number and standard deviation. */
  public interface Tampering {
    double apply(int window, double deviation, String sensor, double value);
  }

  public RealData tampered(Tampering tampering) {
    return new RealData(
        kriging,
        IntStream.range(0, windows.size())
            .mapToObj(
                w -> {
                  Window window = windows.get(w);
                  double[] values = window.samples.values().clone();
                  double deviation = Math.sqrt(variance(values));
                  BitSet touched = new BitSet();
                  for (int i = 0; i < values.length; i++) {
                    values[i] = tampering.apply(w, deviation, window.sensors.get(i), values[i]);
                    touched.set(i, values[i] != window.samples.values()[i]);
                  }
                  return new Window(
                      window.sensors, Samples.of(window.samples.places(), values), touched);
                })
            .toList());
  }

  /** Shifts 2% of the samples up or down by four times their window's standard deviation. */
  public RealData shifted(long seed) {
    Random random = new Random(seed);
    return tampered(
        (window, deviation, sensor, value) ->
            random.nextDouble() < 0.02
                ? value + (random.nextBoolean() ? 4 : -4) * deviation
                : value);
  }

  public Screening screen(Window window, double threshold) {
    return new Screening(
        kriging,
        window.samples,
        Lambda.fit(),
        kriging.fit(window.samples, Lambda.fit()),
        threshold);
  }

  public Rates rates(double threshold) {
    int[][] counts = new int[2][2];
    for (Window window : windows) {
      Screening screening = screen(window, threshold);
      IntStream.range(0, window.sensors.size())
          .forEach(i -> counts[window.touched.get(i) ? 1 : 0][screening.isFlagged(i) ? 1 : 0]++);
    }
    return new Rates(
        counts[1][1] / (double) (counts[1][0] + counts[1][1]),
        counts[0][1] / (double) (counts[0][0] + counts[0][1]));
  }

  private static double variance(double[] values) {
    double mean = Arrays.stream(values).average().orElseThrow();
    return Arrays.stream(values).map(value -> (value - mean) * (value - mean)).sum()
        / (values.length - 1);
  }
}
