package io.fieldstream.model.engine;

import io.fieldstream.linalg.Dense;
import io.fieldstream.linalg.Ranks;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Moments;
import io.fieldstream.model.posterior.Chart;
import io.fieldstream.model.posterior.Ground;
import io.fieldstream.model.spatial.Regression;
import io.fieldstream.model.spatial.WeightSearch;
import io.fieldstream.model.spatial.Weights;
import java.util.BitSet;
import java.util.List;

/**
 * Estimates the values that were too low to measure.
 *
 * <p>All that is known of such a value is its limit. On a logarithmic scale, each in turn is given
 * its mean under the limit, given the other values of the window, until they agree. So it lies just
 * under the limit beside high values, and far under it among other non-detects.
 */
final class Censoring {
  private static final int FEWEST_MEASURED = 4;
  private static final int ROUNDS = 3;
  private static final int SWEEPS = 4;

  /** No estimate is under this share of its limit, nor is any other value taken to be. */
  private static final double LEAST = 0.05;

  private Censoring() {}

  /**
   * Replaces the censored values, which stand at half of their limits, in place.
   *
   * @param earlier the covariance's weights to start from
   * @return the weights for the next window
   */
  static Weights estimate(double[] values, int[] censored, Ground ground, Weights earlier) {
    int n = values.length;
    double[] limits = Columns.of(censored.length, c -> 2 * values[censored[c]]);
    if (n - censored.length < FEWEST_MEASURED || !(Ranks.quantile(limits, 0) > 0)) {
      return earlier;
    }
    double least = LEAST * Ranks.quantile(limits, 0);
    double[] logs = Columns.of(n, i -> Math.log(Math.max(least, values[i])));
    double[] variances = new double[censored.length];
    Chart shell = new Chart(ground, List.of(), Weights.NONE, Columns.filled(n, 1), new BitSet());
    Weights weights = earlier.spanning(shell.arrangement());
    WeightSearch search = new WeightSearch(weights, shell.arrangement().frame());
    double[] row = new double[n];
    for (int round = 0; round < (earlier.isNone() ? ROUNDS : 1); round++) {
      Regression fit = search.climb(shell.problem(logs.clone()).solve(weights, new BitSet()), 3, 1);
      weights = fit.covariance.weights;
      for (int sweep = 0; sweep < SWEEPS; sweep++) {
        double[] pulls = fit.project(logs);
        double squares = Dense.dot(pulls, 0, logs, 0, n);
        for (int c = 0; c < censored.length; c++) {
          squares += variances[c] * fit.precision(censored[c], censored[c]);
        }
        for (int c = 0; c < censored.length && squares > 0; c++) {
          int i = censored[c];
          double mean = logs[i] - pulls[i] * fit.errorVariance(i);
          double deviation = Math.sqrt(fit.errorVariance(i) * squares / Math.max(1, fit.free()));
          double top = (Math.log(limits[c]) - mean) / deviation;
          double below = below(top);
          double estimate = Math.max(Math.log(LEAST * limits[c]), mean - deviation * below);
          variances[c] = deviation * deviation * Math.max(0, 1 - below * (top + below));
          fit.precisionRow(i, n, row);
          Dense.addScaled(estimate - logs[i], row, 0, pulls, 0, n);
          logs[i] = estimate;
        }
      }
    }
    for (int c = 0; c < censored.length; c++) {
      values[censored[c]] = Math.min(limits[c], Math.exp(logs[censored[c]] + variances[c] / 2));
    }
    return search.learned();
  }

  /** How far below zero a standard normal is on average, given that it is under some number. */
  private static double below(double top) {
    return top < -5
        ? -top - 1 / top
        : Math.exp(-top * top / 2) / Math.sqrt(2 * Math.PI) / Moments.normalAbove(0, 1, -top);
  }
}
