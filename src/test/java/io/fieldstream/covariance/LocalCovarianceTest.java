package io.fieldstream.covariance;

import static io.fieldstream.Numbers.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.fieldstream.Spaces;
import io.fieldstream.space.Metric;
import io.fieldstream.space.Space;
import io.fieldstream.space.Tiling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LocalCovarianceTest {
  /** More than one pass of the pair finder takes. */
  private static final int VARIABLES = 7;

  private static List<Kernel> kernels(Space space, double reach) {
    List<Kernel> kernels =
        new ArrayList<>(
            List.of(
                new Kernel.Ring(0, reach / 2),
                new Kernel.Ring(reach / 3, reach),
                new Kernel.Ball(0),
                new Kernel.Ball(reach / 2),
                Kernel.gauss(reach / 5, 1e-12)));
    if (space.dimensions() == 2) {
      kernels.add(new Kernel.Directional(new Kernel.Ball(Math.min(reach, 60)), 45, 45));
    }
    return kernels;
  }

  /** The definitions, pair by pair: lcov, then ldiff, then the weight. */
  private static double[][] allPairs(
      Space space, Kernel kernel, double[][] positions, double[] values) {
    int n = positions.length;
    Metric metric = space.metric();
    double[] mean =
        IntStream.range(0, VARIABLES)
            .mapToDouble(
                v ->
                    IntStream.range(0, n)
                        .mapToDouble(i -> values[i * VARIABLES + v])
                        .average()
                        .orElseThrow())
            .toArray();
    double[][] sums = {
      new double[VARIABLES * VARIABLES], new double[VARIABLES * VARIABLES], new double[1]
    };
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < n; j++) {
        double distance = metric.between(positions[i], positions[j]);
        boolean admitted =
            !(kernel instanceof Kernel.Directional)
                || distance == 0
                || kernel.admits(
                    metric.angle(metric.point(positions[i]), 0, metric.point(positions[j]), 0));
        double weight = admitted ? kernel.weight(distance) : 0;
        sums[2][0] += weight;
        for (int e = 0; weight > 0 && e < VARIABLES * VARIABLES; e++) {
          int a = e / VARIABLES;
          int b = e % VARIABLES;
          sums[0][e] +=
              weight
                  * (values[i * VARIABLES + a] - mean[a])
                  * (values[j * VARIABLES + b] - mean[b])
                  / n;
          sums[1][e] +=
              weight
                  * (values[i * VARIABLES + a] - values[j * VARIABLES + a])
                  * (values[i * VARIABLES + b] - values[j * VARIABLES + b])
                  / n;
        }
      }
    }
    return sums;
  }

  private static void assertEqualsAllPairs(
      CovarianceSums sums, Space space, double[][] positions, double[] values, double tolerance) {
    assertThat(sums.n()).isEqualTo(positions.length);
    for (int k = 0; k < sums.kernels().size(); k++) {
      double[][] expected = allPairs(space, sums.kernels().get(k), positions, values);
      assertClose(sums.result(k).weight(), expected[2][0], 1e-12);
      // Together, because a kernel that holds every pair has an lcov of exactly zero, which gives
      // no scale.
      assertClose(
          Spaces.flat(new double[][] {sums.result(k).lcov().data, sums.result(k).ldiff().data}),
          Spaces.flat(Arrays.copyOf(expected, 2)),
          tolerance);
    }
  }

  @ParameterizedTest
  @MethodSource("io.fieldstream.Spaces#all")
  void tiledSumsEqualAllPairsOnSeamsPolesAndCorners(Space space) {
    Random random = new Random(7);
    for (double reach : new double[] {3, 10, 27, 1000}) {
      int shards = 2 + random.nextInt(30);
      double[][] positions = Spaces.crowded(space, 160, random);
      double[] values = Spaces.normals(random, positions.length * VARIABLES);
      List<Kernel> kernels = kernels(space, reach);
      Tiling tiling = new Tiling(space, 10, reach);
      List<LocalCovariance> parts =
          Stream.generate(() -> new LocalCovariance(space, kernels, VARIABLES))
              .limit(shards)
              .toList();
      for (int i = 0; i < positions.length; i++) {
        BitSet targets = new BitSet();
        tiling.shards(positions[i], shards, targets);
        long tile = tiling.tile(positions[i], 0);
        for (int shard : targets.stream().toArray()) {
          parts
              .get(shard)
              .add(
                  positions[i],
                  Arrays.copyOfRange(values, i * VARIABLES, (i + 1) * VARIABLES),
                  new long[] {LocalCovariance.rank(tile, Tiling.shard(tile, shards) == shard)});
        }
      }
      CovarianceSums merged =
          parts.stream()
              .map(part -> CovarianceSums.fromArray(kernels, VARIABLES, part.sums().toArray()))
              .reduce(CovarianceSums::combine)
              .orElseThrow();
      assertEqualsAllPairs(merged, space, positions, values, 1e-10);
    }
  }

  @ParameterizedTest
  @MethodSource("io.fieldstream.Spaces#all")
  void removingSamplesLeavesTheSumsOfTheRest(Space space) {
    Random random = new Random(3);
    double[][] kept = Spaces.crowded(space, 120, random);
    double[] values = Spaces.normals(random, 120 * VARIABLES);
    double[] extraPositions = Spaces.flat(Spaces.crowded(space, 700, random));
    double[] extraValues = Spaces.normals(random, 700 * VARIABLES);
    LocalCovariance covariance = new LocalCovariance(space, kernels(space, 40), VARIABLES);
    covariance.add(extraPositions, extraValues);
    covariance.add(Spaces.flat(kept), values);
    assertThat(covariance.sums().n()).isEqualTo(820);
    covariance.remove(extraPositions, extraValues);
    assertEqualsAllPairs(covariance.sums(), space, kept, values, 1e-8);
  }

  @Test
  void aLargeMeanCostsNoDigits() {
    Random random = new Random(5);
    Space space = Spaces.square(60);
    double[][] positions = Spaces.crowded(space, 200, random);
    double[] small =
        Arrays.stream(Spaces.normals(random, 200 * VARIABLES))
            .map(value -> Math.rint(value * 1024) / 1024)
            .toArray();
    LocalCovariance covariance = new LocalCovariance(space, kernels(space, 20), VARIABLES);
    covariance.add(
        Spaces.flat(positions), Arrays.stream(small).map(value -> value + 1e12).toArray());
    assertEqualsAllPairs(covariance.sums(), space, positions, small, 1e-11);
  }

  @Test
  void anEmptyKernelHasNoRatios() {
    LocalCovariance covariance =
        new LocalCovariance(
            Spaces.square(10), List.of(new Kernel.Ring(0, 1), new Kernel.Ball(1)), 1);
    covariance.add(new double[] {0, 0, 5, 5}, new double[] {1, 3});
    assertThat(covariance.sums().result(0))
        .extracting(KernelCovariance::lcovNorm, KernelCovariance::semivariance)
        .containsOnlyNulls();
    assertThat(covariance.sums().result(1).lcovNorm().get(0)).isEqualTo(1);
    assertThatThrownBy(() -> covariance.remove(new double[] {0, 0}, new double[] {2}))
        .hasMessageContaining("never added");
  }

  @Test
  void distancesAndDirectionsOnTheGlobe() {
    Metric earth = Space.earth().metric();
    assertClose(
        earth.between(new double[] {179.5, 0}, new double[] {180.5, 0}),
        Math.toRadians(Space.EARTH_RADIUS_KM),
        1e-12);
    for (double degrees = 0.001; degrees < 170; degrees *= 1.3) {
      assertClose(
          earth.between(new double[2], new double[] {0, degrees}),
          Math.toRadians(degrees) * Space.EARTH_RADIUS_KM,
          2e-15);
    }
    assertThat(earth.between(new double[] {10, 90}, new double[] {-70, 90})).isZero();
    assertThat(
            Math.toDegrees(
                earth.angle(
                    earth.point(new double[] {0, 60}),
                    0,
                    earth.point(new double[] {0.002, 60.001}),
                    0)))
        .isCloseTo(45, within(0.01));
  }
}
