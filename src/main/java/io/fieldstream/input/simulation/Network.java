package io.fieldstream.input.simulation;

import io.fieldstream.config.Config;
import io.fieldstream.space.Metric;
import io.fieldstream.space.Space;
import io.fieldstream.window.Layout;
import io.fieldstream.window.Location;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Windows;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Sensors scattered over a config's space, measuring a mixture of drifting waves.
 *
 * <p>Source k is a sum of plane waves with unit variance, whose length shrinks with k. Variable v
 * is 10 (v + 1) plus 3 times source v plus 1.2 times the next, plus noise. The same seed gives the
 * same readings.
 */
public final class Network {
  private static final int WAVES = 12;

  /**
   * The faults to inject. The faulty sensors are the first ones, in the order of these counts, and
   * their faults start at step {@code onset}.
   *
   * @param outliers the share of all readings that get a gross error
   */
  public record Faults(
      double outliers, int stuck, int biased, int drifting, int silent, int onset) {
    public static final Faults NONE = new Faults(0, 0, 0, 0, 0, 0);
  }

  /** One simulated reading, with the noise-free field and the injected fault: empty for none. */
  public record Simulated(Reading reading, double[] truth, String fault) {}

  private final Layout layout;
  private final int firstMark;
  private final boolean hasKinds;
  private final Faults faults;
  private final double noise;
  private final Random random;
  private final double[][] positions;
  private final double[][] points;

  /** For each source and wave: the wave vector, the phase, and its change each step. */
  private final double[][][] waves;

  private final double[][] stuckAt;

  public Network(Config config, int sensors, double noise, Faults faults, long seed) {
    this.faults = faults;
    this.noise = noise;
    layout = config.layout();
    firstMark = config.covariates().size();
    hasKinds = config.marks().kind().isPresent();
    random = new Random(seed);
    Space space = config.space();
    positions =
        IntStream.range(0, sensors).mapToObj(sensor -> position(space)).toArray(double[][]::new);
    Metric metric =
        space.geometry().periodic() && !space.onGlobe()
            ? new Metric.Tube(space.dimensions())
            : space.metric();
    points = Arrays.stream(positions).map(metric::point).toArray(double[][]::new);
    double size =
        Math.sqrt(
                Arrays.stream(points)
                    .mapToDouble(point -> metric.separation(point, 0, points[0], 0))
                    .max()
                    .orElse(1))
            + 1e-100;
    waves = new double[layout.variables()][WAVES][];
    for (int k = 0; k < waves.length; k++) {
      double frequency = (3 + 3.0 * k) / size;
      Arrays.setAll(
          waves[k],
          wave ->
              DoubleStream.concat(
                      DoubleStream.generate(() -> frequency * random.nextGaussian())
                          .limit(metric.pointSize()),
                      DoubleStream.of(
                          2 * Math.PI * random.nextDouble(), 0.4 * random.nextGaussian()))
                  .toArray());
    }
    stuckAt = new double[faults.stuck][0];
  }

  /** Even by area on the globe. */
  private double[] position(Space space) {
    double[] position =
        IntStream.range(0, space.dimensions())
            .mapToDouble(axis -> space.lower(axis) + space.extent(axis) * random.nextDouble())
            .toArray();
    if (space.onGlobe()) {
      double south = Math.sin(Math.toRadians(space.lower(1)));
      position[1] =
          Math.toDegrees(
              Math.asin(
                  south
                      + (Math.sin(Math.toRadians(space.upper(1))) - south) * random.nextDouble()));
    }
    return position;
  }

  public List<Location> locations() {
    return IntStream.range(0, positions.length)
        .mapToObj(
            sensor ->
                new Location(
                    name(sensor), Windows.NONE, positions[sensor].clone(), covariates(sensor)))
        .toList();
  }

  /** Passes on every sensor's reading for a step. Call it for steps 0, 1, 2 and so on. */
  public void step(int step, long time, Consumer<Simulated> sink) {
    int variables = layout.variables();
    for (int sensor = 0; sensor < positions.length; sensor++) {
      double[] point = points[sensor];
      double[] sources =
          Arrays.stream(waves).mapToDouble(source -> height(source, point, step)).toArray();
      double[] truth =
          IntStream.range(0, variables)
              .mapToDouble(
                  v ->
                      10 * (v + 1)
                          + 3 * sources[v]
                          + (v + 1 < variables ? 1.2 * sources[v + 1] : 0))
              .toArray();
      String fault = faultOf(sensor, step);
      double[] values = Layout.absent(layout.width());
      for (int v = 0; v < variables; v++) {
        values[v] =
            Math.rint(
                    1e4
                        * (truth[v]
                            + noise * random.nextGaussian()
                            + switch (fault) {
                              case "outlier" -> random.nextBoolean() ? 12 : -12;
                              case "bias" -> 3;
                              case "drift" -> 0.5 * (step - faults.onset + 1);
                              default -> 0;
                            }))
                / 1e4;
      }
      System.arraycopy(covariates(sensor), 0, values, variables, layout.covariates());
      if (fault.equals("stuck")) {
        stuckAt[sensor] = stuckAt[sensor].length == 0 ? values : stuckAt[sensor];
        values = stuckAt[sensor].clone();
      }
      if (!fault.equals("silent")) {
        sink.accept(
            new Simulated(
                new Reading(name(sensor), time, positions[sensor].clone(), values), truth, fault));
      }
    }
  }

  private String faultOf(int sensor, int step) {
    int[] counts = {faults.stuck, faults.biased, faults.drifting, faults.silent};
    int rest = sensor;
    for (int kind = 0; kind < counts.length && step >= faults.onset; kind++) {
      rest -= counts[kind];
      if (rest < 0) {
        return List.of("stuck", "bias", "drift", "silent").get(kind);
      }
    }
    return random.nextDouble() < faults.outliers ? "outlier" : "";
  }

  private static double height(double[][] source, double[] point, int step) {
    double sum = 0;
    for (double[] wave : source) {
      double angle = wave[point.length] + step * wave[point.length + 1];
      for (int axis = 0; axis < point.length; axis++) {
        angle += wave[axis] * point[axis];
      }
      sum += Math.cos(angle);
    }
    return sum * Math.sqrt(2.0 / WAVES);
  }

  /**
   * Fixed for a sensor, and without effect on the field. Where a column tells, every eighth is a
   * reference.
   */
  private double[] covariates(int sensor) {
    return IntStream.range(0, layout.covariates())
        .mapToDouble(
            c ->
                c < firstMark
                    ? Math.floorMod((sensor + 1L) * (7919 + 104_729L * c), 1000)
                    : c == firstMark && hasKinds && sensor % 8 == 7 ? 1 : 0)
        .toArray();
  }

  private static String name(int sensor) {
    return "s" + sensor;
  }
}
