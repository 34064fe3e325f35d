package io.fieldstream.model.posterior;

import io.fieldstream.linalg.Dense;
import io.fieldstream.model.Columns;
import io.fieldstream.model.spatial.Kriged;
import io.fieldstream.model.spatial.Regression;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One source of a patch's map error, which is its levels or its departures, as sensors are added or
 * taken away.
 *
 * <p>With C the covariance of the map's errors, a sensor at c takes C(t, c)² / (C(c, c) + noise)
 * from the variance at t. With w the weights and P the sensors' precision, losing sensor i adds
 * w(t, i)² / P(i, i). Both are exact for kriging, and neither needs any reading.
 */
final class SitingPart {
  /** A precision this far under its first size is that of a sensor the fit cannot do without. */
  private static final double NEEDED = 1e-7;

  private final Regression fit;
  private final double scale;
  private final double[] importance;
  private final Kriged.Located candidates;

  /** For each candidate, its error's covariance with each target's; and its own variance. */
  private final double[] covariances;

  private final double[] variances;

  /** For each candidate that was taken, its covariance with every candidate over its deviation. */
  private final List<double[]> taken = new ArrayList<>();

  /** For each target, a weight for each sensor; and the sensors' precision. */
  private final double[] weights;

  private final double[] precision;
  private final double error;

  /**
   * A part.
   *
   * @param scale the factor on the fit's variances
   * @param importance what the variance at each target counts for
   */
  SitingPart(
      Regression fit,
      double scale,
      Kriged.Located targets,
      double[] importance,
      Kriged.Located candidates) {
    this.fit = fit;
    this.scale = scale;
    this.importance = importance;
    this.candidates = candidates;
    Kriged kriged = Kriged.weights(fit, targets.points(), targets.terms());
    weights = kriged.weights();
    error = scale * Dense.dot(kriged.variances(), 0, importance, 0, importance.length);
    covariances = Kriged.covariances(fit, candidates, targets);
    variances = Kriged.weights(fit, candidates.points(), candidates.terms()).variances();
    int n = fit.problem.count();
    precision = new double[n * n];
    Arrays.setAll(precision, e -> fit.precision(e / n, e % n));
  }

  /** The sum of the targets' variances, with the sensors as they are. */
  double error() {
    return error;
  }

  /** What a sensor at a candidate would take from that, after those added so far. */
  double gain(int candidate) {
    int count = importance.length;
    double sum = 0;
    for (int t = 0; t < count; t++) {
      sum += importance[t] * Columns.square(covariances[candidate * count + t]);
    }
    return scale * sum / readingVariance(candidate);
  }

  private double readingVariance(int candidate) {
    return Math.max(0, variances[candidate])
        + fit.covariance.noiseVariance
        + NEEDED * fit.covariance.fieldVariance;
  }

  void add(int candidate) {
    int count = importance.length;
    double[] column = Kriged.covariances(fit, candidates, candidates.only(candidate));
    taken.forEach(
        earlier -> Dense.addScaled(-earlier[candidate], earlier, 0, column, 0, column.length));
    double whole = readingVariance(candidate);
    double[] own = Arrays.copyOfRange(covariances, candidate * count, (candidate + 1) * count);
    for (int c = 0; c < column.length; c++) {
      Dense.addScaled(-column[c] / whole, own, 0, covariances, c * count, count);
      variances[c] -= column[c] * column[c] / whole;
    }
    taken.add(Columns.of(column.length, c -> column[c] / Math.sqrt(whole)));
  }

  /** What losing a sensor would add to the error, after those removed so far. */
  double loss(int row) {
    if (!isUsed(row)) {
      return 0;
    }
    int n = fit.problem.count();
    double sum = 0;
    for (int t = 0; t < importance.length; t++) {
      sum += importance[t] * Columns.square(weights[t * n + row]);
    }
    return isNeeded(row) ? Double.POSITIVE_INFINITY : scale * sum / precision[row * n + row];
  }

  private boolean isUsed(int row) {
    return row < fit.problem.count() && !fit.leftOut().get(row);
  }

  private boolean isNeeded(int row) {
    return !(precision[row * fit.problem.count() + row] > NEEDED / fit.errorVariance(row));
  }

  void remove(int row) {
    if (!isUsed(row) || isNeeded(row)) {
      return;
    }
    int n = fit.problem.count();
    double[] own = Arrays.copyOfRange(precision, row * n, (row + 1) * n);
    for (int t = 0; t < importance.length; t++) {
      Dense.addScaled(-weights[t * n + row] / own[row], own, 0, weights, t * n, n);
    }
    for (int i = 0; i < n; i++) {
      Dense.addScaled(-own[i] / own[row], own, 0, precision, i * n, n);
    }
  }
}
