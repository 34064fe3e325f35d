package io.fieldstream;

import java.time.Instant;
import java.util.SplittableRandom;

/**
 * Sixteen sensors on a grid, which share a daily swing and each have a little noise of their own.
 */
public record Hamlet(Instant start, long seed) {
  public static final int SENSORS = 16;

  /** A config for it, without {@code alerts}. */
  public static final String YAML =
      """
      name: hamlet
      variables: [a, b]
      input: {sensor: id, time: time, position: [x, y]}
      window: {size: 1h, grace: 0s, revise: 7d}
      space: {bounds: [[0, 3], [0, 3]]}
      field: {model: learn, grid: none, fill: true, residuals: true}
      """;

  public Instant at(int hour) {
    return start.plusSeconds(3600L * hour);
  }

  /** What a sound sensor reads of the two variables. */
  public double[] values(int sensor, int hour) {
    SplittableRandom noise = new SplittableRandom(seed * 1_000_003 + hour * 1009L + sensor);
    double swing = 3 * Math.sin(hour / 3.8);
    return new double[] {
      20 + swing + 0.3 * noise.nextGaussian(), 50 + sensor % 4 - swing + 0.3 * noise.nextGaussian()
    };
  }

  /** A sensor's reading as JSON, under a name and with something added to {@code b}. */
  public String reading(String name, int sensor, int hour, double error) {
    double[] values = values(sensor, hour);
    return Configs.readingAt(
        name, at(hour), sensor % 4, Math.floorDiv(sensor, 4), values[0], values[1] + error);
  }
}
