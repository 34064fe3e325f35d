package io.fieldstream.model.epoch;

import io.fieldstream.linalg.Dense;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Columns;
import io.fieldstream.model.posterior.Chart;
import io.fieldstream.model.posterior.Ground;
import io.fieldstream.model.posterior.LevelMap;
import io.fieldstream.model.spatial.Problem;
import io.fieldstream.model.spatial.Regression;
import io.fieldstream.model.spatial.WeightSearch;
import io.fieldstream.model.spatial.Weights;
import io.fieldstream.space.Space;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;

/**
 * What an epoch has learned of a variable's background: on the working scale, a value is a
 * coefficient times the background, plus a remainder with levels and a covariance of its own.
 *
 * @param chart the seats, with the remainder's levels and covariance
 * @param usualScale the factor on that chart's variances in recent windows
 */
public record Backing(double coefficient, Chart chart, double usualScale) {
  /** The coefficient is fitted to at most this many windows. */
  private static final int WINDOWS = 128;

  /** The windows of one network repeat each other, so they count as at most this many. */
  private static final double DISTINCT_WINDOWS = 3;

  /**
   * One variable's past in the windows that had a background, as entries of the state.
   *
   * @param values for each seat and window
   * @param typical whether each was measured, and at its site's baseline
   */
  record Tables(double[][] values, double[][] background, boolean[][] typical, double[] weights) {}

  /**
   * Learns it; absent if the background explains nothing.
   *
   * @param plain the seats' chart without a background
   */
  static Optional<Backing> learn(Tables past, Chart plain, double centre, double unit) {
    double coefficient = past.weights.length < 2 ? 0 : coefficient(past, plain);
    if (coefficient == 0) {
      return Optional.empty();
    }
    int n = plain.count();
    int length = past.weights.length;
    double[][] rest = new double[n][];
    Arrays.setAll(
        rest,
        i -> Columns.of(length, t -> past.values[i][t] - coefficient * past.background[i][t]));
    double[] means = levels(rest, past);
    for (int i = 0; i < n; i++) {
      for (int t = 0; t < length; t++) {
        rest[i][t] -= means[i];
      }
    }
    Ground ground = plain.ground();
    ground = ground.with(mapLevels(Columns.of(n, i -> centre + unit * means[i]), ground));
    Chart shell = new Chart(ground, List.of(), Weights.NONE, Columns.filled(n, 1), new BitSet());
    Snapshots.Fitted fitted =
        new Snapshots(rest, past.typical, ground.arrangement().neighbours(), past.weights)
            .fit(shell.problem(), plain.weights());
    return Optional.of(
        new Backing(
            coefficient,
            new Chart(ground, List.of(), fitted.weights(), fitted.noise(), new BitSet()),
            fitted.scale() * unit * unit * (length + 1) / (length - 1)));
  }

  /**
   * Regresses what each seat's neighbours fail to say of its value on what they fail to say of its
   * background, since that is all which the background can add to a map. The seats' means and their
   * changes in time are regressed apart: a site's own offset is one error, however many windows
   * repeat it.
   */
  private static double coefficient(Tables past, Chart plain) {
    int n = plain.count();
    Ground ground = plain.ground();
    double[][] terms = ground.columns();
    Regression fit =
        new Regression(
            new Problem(
                ground.arrangement(), new double[0][], terms, terms.length, Columns.filled(n, 1)),
            plain.fit().covariance,
            new BitSet());
    int length = past.weights.length;
    int count = Math.min(length, WINDOWS);
    double[] ofValues = levels(past.values, past);
    double[] ofBackground = levels(past.background, past);
    IntPredicate counts = i -> fit.isJudged(i) && !ground.map().apart().get(i);
    double[][] sums = new double[count][];
    for (int k = 0; k < count; k++) {
      int t = length - 1 - (int) ((long) k * length / count);
      double root = Math.sqrt(past.weights[t]);
      sums[k] =
          products(
              fit,
              Columns.of(n, i -> root * (past.values[i][t] - ofValues[i])),
              Columns.of(n, i -> root * (past.background[i][t] - ofBackground[i])),
              counts.and(i -> past.typical[i][t]));
    }
    // A wild window is weighed down, so that it does not speak for all.
    double usual = Columns.mean(Columns.of(count, k -> sums[k][0]));
    double[] changes = new double[3];
    for (int k = 0; k < count && usual > 0; k++) {
      Dense.addScaled(1 / (sums[k][0] + usual), sums[k], 0, changes, 0, changes.length);
    }
    double[] means = products(fit, ofValues, ofBackground, counts);
    double ofChanges = n * Math.min(DISTINCT_WINDOWS, count - 1) * sureness(changes);
    double ofMeans = n * sureness(means);
    double precision = ofChanges * changes[2] + ofMeans * means[2];
    double pooled = (ofChanges * changes[1] + ofMeans * means[1]) / precision;
    double kept = 1 - 2 / (pooled * pooled * precision);
    return kept > 0 ? kept * pooled : 0;
  }

  /** The sums yy, xy and xx of what the others fail to say of some seats' values and background. */
  private static double[] products(
      Regression fit, double[] values, double[] background, IntPredicate seats) {
    double[] y = fit.project(values);
    double[] x = fit.project(background);
    double[] sums = new double[3];
    for (int i : Columns.where(values.length, seats)) {
      double weight = fit.errorVariance(i);
      sums[0] += weight * y[i] * y[i];
      sums[1] += weight * y[i] * x[i];
      sums[2] += weight * x[i] * x[i];
    }
    return sums;
  }

  /** One over the squares that a regression with those sums leaves; zero if x does not vary. */
  private static double sureness(double[] sums) {
    return sums[0] > 0 && sums[2] > 1e-12 * sums[0]
        ? 1 / Math.max(1e-9 * sums[0], sums[0] - sums[1] * sums[1] / sums[2])
        : 0;
  }

  /**
   * Each seat's mean. Windows in which it was not typical count only through the network's mean.
   */
  private static double[] levels(double[][] rest, Tables past) {
    int n = rest.length;
    int length = past.weights.length;
    double[] network = Columns.of(length, t -> Columns.mean(Columns.of(n, i -> rest[i][t])));
    double mean =
        Dense.dot(past.weights, 0, network, 0, length) / (Columns.mean(past.weights) * length);
    return Columns.of(
        n,
        i -> {
          double sum = 0;
          double total = 0;
          for (int t = 0; t < length; t++) {
            double weight = past.weights[t] * (past.typical[i][t] ? 1 : 1e-6);
            sum += weight * (rest[i][t] - network[t]);
            total += weight;
          }
          return mean + sum / total;
        });
  }

  private static LevelMap mapLevels(double[] levels, Ground plain) {
    Weights start = plain.map().weights().loosened();
    Regression fit =
        new WeightSearch(start, plain.arrangement().frame())
            .climb(
                LevelMap.problem(levels, plain.arrangement(), plain.columns())
                    .solve(start, plain.map().apart()),
                6,
                0.3);
    return new LevelMap(levels, fit.covariance.weights.loosened(), plain.map().apart());
  }

  void write(Bytes.Writer out) {
    out.putDouble(coefficient).putBytes(chart.toBytes()).putDouble(usualScale);
  }

  static Backing read(Bytes.Reader in, Space space) {
    return new Backing(in.getDouble(), Chart.of(in.getBytes(), space), in.getDouble());
  }
}
