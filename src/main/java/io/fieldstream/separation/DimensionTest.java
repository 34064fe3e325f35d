package io.fieldstream.separation;

import io.fieldstream.covariance.Kernel;
import java.util.List;

/**
 * A test of "only the first {@code signals} sources have spatial structure". A small p-value says
 * that more do.
 *
 * @param df the degrees of freedom of the statistic's chi-squared limit
 */
public record DimensionTest(int signals, double statistic, int df, double pValue) {
  /**
   * The fewest signals that the tests do not reject at a level; every source if they reject all.
   */
  public static int signals(List<DimensionTest> tests, double level) {
    return tests.stream()
        .filter(test -> test.pValue >= level)
        .mapToInt(DimensionTest::signals)
        .findFirst()
        .orElse(tests.size());
  }

  /**
   * Checks that the chi-squared limit holds for some kernels.
   *
   * @throws IllegalArgumentException unless they are rings that do not overlap
   */
  public static void requireDisjointRings(List<Kernel> kernels) {
    for (int i = 0; i < kernels.size(); i++) {
      if (!(kernels.get(i) instanceof Kernel.Ring ring)) {
        throw new IllegalArgumentException(
            "the test needs plain rings, and kernel " + i + " is not one");
      }
      for (int j = 0; j < i; j++) {
        if (kernels.get(j) instanceof Kernel.Ring other
            && ring.inner() < other.outer()
            && other.inner() < ring.outer()) {
          throw new IllegalArgumentException(
              "the test needs rings that do not overlap, and kernels " + j + " and " + i + " do");
        }
      }
    }
  }
}
