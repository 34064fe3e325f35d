package io.fieldstream.separation;

import io.fieldstream.covariance.Kernel;
import io.fieldstream.covariance.LocalCovariance;
import io.fieldstream.space.Space;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The dimension tests by resampling, for networks too small for the chi-squared limit.
 *
 * @param draws the resamples for each number of signals
 */
public record Bootstrap(Method method, int draws, long seed) {
  /** What replaces the sources that are supposed to be noise. */
  public enum Method {
    /** A permutation of all their values, pooled. */
    PERMUTE,
    /** Standard normals. */
    PARAMETRIC
  }

  public Bootstrap {
    if (draws < 1 || draws > 100_000) {
      throw new IllegalArgumentException("draws must be from 1 to 100000");
    }
  }

  /**
   * Tests 0 signals and upwards, on samples given one after another. Empty if they cannot be
   * separated.
   */
  public List<DimensionTest> tests(
      Space space, List<Kernel> kernels, double[] positions, double[] values) {
    int n = positions.length / space.dimensions();
    int size = n == 0 ? 1 : values.length / n;
    Function<double[], Optional<Sources>> separate =
        data -> {
          LocalCovariance covariance = new LocalCovariance(space, kernels, size);
          covariance.add(positions, data);
          return Separation.of(covariance.sums(), Statistic.LCOV_NORM).sources();
        };
    return separate
        .apply(values)
        .map(
            observed -> {
              double[] sources =
                  IntStream.range(0, n)
                      .boxed()
                      .flatMapToDouble(i -> Arrays.stream(observed.at(values, i * size)))
                      .toArray();
              Random random = new Random(seed);
              List<DimensionTest> tests = new ArrayList<>();
              for (DimensionTest test : observed.tests()) {
                int asLarge = 0;
                for (int draw = 0; draw < draws; draw++) {
                  // Separation undoes any mixing, so mixing the resampled sources first would
                  // change nothing.
                  double statistic =
                      separate
                          .apply(resample(sources, size, test.signals(), random))
                          .map(again -> again.tests().get(test.signals()).statistic())
                          .orElse(Double.MAX_VALUE);
                  asLarge += statistic >= test.statistic() ? 1 : 0;
                }
                tests.add(
                    new DimensionTest(
                        test.signals(),
                        test.statistic(),
                        test.df(),
                        (1.0 + asLarge) / (1 + draws)));
              }
              return tests;
            })
        .orElse(List.of());
  }

  private double[] resample(double[] sources, int size, int signals, Random random) {
    double[] result = sources.clone();
    int[] noise = IntStream.range(0, sources.length).filter(e -> e % size >= signals).toArray();
    for (int i = 0; i < noise.length; i++) {
      if (method == Method.PARAMETRIC) {
        result[noise[i]] = random.nextGaussian();
      } else {
        int other = noise[random.nextInt(i + 1)];
        result[noise[i]] = result[other];
        result[other] = sources[noise[i]];
      }
    }
    return result;
  }
}
