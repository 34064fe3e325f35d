package io.fieldstream.model.spatial;

import io.fieldstream.linalg.Dense;
import io.fieldstream.model.Columns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Generalized least squares under a covariance V, one term at a time.
 *
 * <p>With U the terms so far, P = V⁻¹ - V⁻¹U (U'V⁻¹U)⁻¹ U'V⁻¹ is kept as V⁻¹ - ZZ', and r = Py.
 * Leaving row i out would give the error r_i / P_ii, of variance 1 / P_ii. A row is left out for
 * good by giving it a term of its own, which needs no new inverse. That term's coefficient is then
 * the row's error.
 */
public final class Regression {
  /** Terms are dropped that would leave fewer degrees of freedom. */
  private static final int FEWEST_FREE = 2;

  public final Problem problem;
  public final Covariance covariance;

  /** r, for each response. */
  public final double[][] residuals;

  private final int n;
  private final double[] inverse;
  private final double[] diagonal;
  private final List<double[]> z = new ArrayList<>();

  /** The rows of R, the Cholesky factor of U'V⁻¹U. */
  private final List<double[]> factor = new ArrayList<>();

  /** The term of each column and of each row that is left out, or -1. */
  private final int[] termOfColumn;

  private final int[] termOfRow;
  private final BitSet out = new BitSet();
  private int free;
  private double logDeterminant;

  /** The columns of R⁻¹, and the coefficients for each response; empty when out of date. */
  private double[][] unfactor = {};

  private double[][] coefficients = {};

  public Regression(Problem problem, Covariance covariance, BitSet leftOut) {
    this.problem = problem;
    this.covariance = covariance;
    n = problem.count();
    inverse = covariance.inverse.entries();
    diagonal = new double[n];
    Arrays.setAll(diagonal, i -> inverse[i * n + i]);
    residuals =
        Arrays.stream(problem.responses()).map(covariance.inverse::times).toArray(double[][]::new);
    free = n;
    logDeterminant = covariance.inverse.logDeterminant();
    termOfRow = new int[n];
    Arrays.fill(termOfRow, -1);
    leftOut.stream().forEach(this::leaveOut);
    termOfColumn = new int[problem.columns().length];
    for (int c = 0; c < termOfColumn.length; c++) {
      double[] column = problem.columns()[c];
      double hold = c < problem.firstHeld() ? 0 : Problem.HOLD / Math.max(1, free);
      boolean affordable = c == 0 || free > FEWEST_FREE;
      termOfColumn[c] = affordable ? add(column, covariance.inverse.times(column), hold) : -1;
    }
  }

  /** Returns false if the fit cannot do without the row. */
  public boolean leaveOut(int row) {
    double[] unit = new double[n];
    unit[row] = 1;
    termOfRow[row] = add(unit, Arrays.copyOfRange(inverse, row * n, (row + 1) * n), 0);
    out.set(row, termOfRow[row] >= 0);
    return out.get(row);
  }

  /** Adds a term u, given V⁻¹u. Returns its number, or -1 if the others already span it. */
  private int add(double[] term, double[] solved, double hold) {
    double whole = Dense.dot(term, 0, solved, 0, n);
    double[] row = new double[z.size() + 1];
    for (int k = 0; k < z.size(); k++) {
      row[k] = Dense.dot(z.get(k), 0, term, 0, n);
      Dense.addScaled(-row[k], z.get(k), 0, solved, 0, n);
    }
    double pivot = Dense.dot(term, 0, solved, 0, n);
    if (!(pivot > 1e-8 * whole && whole > 0)) {
      return -1;
    }
    double root = Math.sqrt(pivot * (1 + hold));
    row[z.size()] = root;
    for (int i = 0; i < n; i++) {
      solved[i] /= root;
      diagonal[i] -= solved[i] * solved[i];
    }
    for (int q = 0; q < residuals.length; q++) {
      Dense.addScaled(
          -Dense.dot(solved, 0, problem.responses()[q], 0, n), solved, 0, residuals[q], 0, n);
    }
    if (hold == 0) {
      free--;
      logDeterminant += Math.log(pivot);
    }
    z.add(solved);
    factor.add(row);
    unfactor = new double[0][];
    return z.size() - 1;
  }

  /** The rows left out. Not a copy. */
  public BitSet leftOut() {
    return out;
  }

  public int degreesOfFreedom() {
    return free * residuals.length;
  }

  /** Whether a column was dropped, for want of samples or because others imply it. */
  public boolean dropped(int column) {
    return termOfColumn[column] < 0;
  }

  /** y'Py. */
  public double sumOfSquares() {
    double sum = 0;
    for (int q = 0; q < residuals.length; q++) {
      for (int i = out.nextClearBit(0); i < n; i = out.nextClearBit(i + 1)) {
        sum += residuals[q][i] * problem.responses()[q][i];
      }
    }
    return Math.max(0, sum);
  }

  /** The window's scale: the factor that takes the covariance to the data's. */
  public double scale() {
    return sumOfSquares() / Math.max(1, degreesOfFreedom());
  }

  /** The restricted log-likelihood, at the best scale. */
  public double logLikelihood() {
    return logLikelihood(sumOfSquares(), residuals.length);
  }

  /** P_ij. */
  public double precision(int i, int j) {
    if (i == j) {
      return diagonal[i];
    }
    double entry = inverse[i * n + j];
    for (double[] column : z) {
      entry -= column[i] * column[j];
    }
    return entry;
  }

  /** Writes the first {@code count} entries of a row of P. */
  public void precisionRow(int i, int count, double[] row) {
    System.arraycopy(inverse, i * n, row, 0, count);
    for (double[] column : z) {
      Dense.addScaled(-column[i], column, 0, row, 0, count);
    }
  }

  /** Px. */
  public double[] project(double[] x) {
    double[] result = covariance.inverse.times(x);
    for (double[] column : z) {
      Dense.addScaled(-Dense.dot(column, 0, x, 0, n), column, 0, result, 0, n);
    }
    return result;
  }

  /** Whether the other rows say anything of this one. */
  public boolean isJudged(int row) {
    return out.get(row) || (free > 0 && diagonal[row] > 1e-7 * inverse[row * n + row]);
  }

  /** A row's response less what the other rows that are kept imply. */
  public double error(int row, int response) {
    if (out.get(row)) {
      solve();
      return coefficients[response][termOfRow[row]];
    }
    return isJudged(row) ? residuals[response][row] / diagonal[row] : 0;
  }

  /** The variance of that error, before the window's scale. */
  public double errorVariance(int row) {
    if (out.get(row)) {
      solve();
      double[] column = unfactor[termOfRow[row]];
      return Dense.dot(column, 0, column, 0, column.length);
    }
    return 1 / Math.max(diagonal[row], 1e-7 * inverse[row * n + row]);
  }

  public double coefficient(int column, int response) {
    solve();
    return dropped(column) ? 0 : coefficients[response][termOfColumn[column]];
  }

  /**
   * The first response at a place, from its covariances with the rows and its terms of the trend.
   */
  double mean(double[] covariances, int offset, double[] terms) {
    double mean = Dense.dot(covariances, offset, residuals[0], 0, n);
    for (int c = 0; c < termOfColumn.length; c++) {
      mean += terms[c] * coefficient(c, 0);
    }
    return mean;
  }

  /**
   * Returns what the estimated trend adds to the variance at that place. If there are weights,
   * which start as V⁻¹ times the covariances, it adds the trend's part to those too.
   */
  double allowForTrend(double[] covariances, int offset, double[] terms, double[] weights, int at) {
    double[] gaps = trendGaps(covariances, offset, terms);
    double variance = 0;
    for (int k = 0; k < gaps.length; k++) {
      variance += gaps[k] * gaps[k];
      if (weights.length > 0) {
        Dense.addScaled(gaps[k], z.get(k), 0, weights, at, n);
      }
    }
    return variance;
  }

  /**
   * What the rows leave unexplained of each term at a place, in units that make them independent.
   */
  double[] trendGaps(double[] covariances, int offset, double[] terms) {
    solve();
    double[] gaps = new double[z.size()];
    for (int k = 0; k < gaps.length; k++) {
      gaps[k] = -Dense.dot(covariances, offset, z.get(k), 0, n);
      for (int c = 0; c < termOfColumn.length; c++) {
        gaps[k] += dropped(c) ? 0 : unfactor[termOfColumn[c]][k] * terms[c];
      }
    }
    return gaps;
  }

  /** The coefficient of each column, for any response. */
  public double[] coefficientsOf(double[] response) {
    solve();
    double[] projected = Columns.of(z.size(), k -> Dense.dot(z.get(k), 0, response, 0, n));
    return Columns.of(
        termOfColumn.length,
        c ->
            dropped(c)
                ? 0
                : Dense.dot(unfactor[termOfColumn[c]], 0, projected, 0, projected.length));
  }

  /** The rows that are kept, less the terms that are not held. */
  public int free() {
    return free;
  }

  /** The restricted log-likelihood of some responses with this y'Py, at the best scale. */
  public double logLikelihood(double sumOfSquares, int responses) {
    int freedom = free * responses;
    return -(freedom
                * (1
                    + Math.log(2 * Math.PI * Math.max(1e-300, sumOfSquares / Math.max(1, freedom))))
            + responses * logDeterminant)
        / 2;
  }

  /** P times each of some rows of length n. */
  public double[] project(double[] rows, int count) {
    double[] result = new double[count * n];
    Dense.timesTransposed(count, n, n, 1, rows, 0, n, inverse, 0, n, 0, result, 0, n);
    for (int row = 0; row < count; row++) {
      for (double[] column : z) {
        Dense.addScaled(-Dense.dot(column, 0, rows, row * n, n), column, 0, result, row * n, n);
      }
    }
    return result;
  }

  private void solve() {
    int terms = z.size();
    if (unfactor.length == terms) {
      return;
    }
    unfactor = new double[terms][terms];
    coefficients = new double[residuals.length][terms];
    for (int j = 0; j < terms; j++) {
      for (int k = j; k < terms; k++) {
        double[] row = factor.get(k);
        unfactor[j][k] = ((k == j ? 1 : 0) - Dense.dot(row, j, unfactor[j], j, k - j)) / row[k];
      }
    }
    for (int q = 0; q < residuals.length; q++) {
      double[] projected = new double[terms];
      for (int k = 0; k < terms; k++) {
        projected[k] = Dense.dot(z.get(k), 0, problem.responses()[q], 0, n);
      }
      for (int j = 0; j < terms; j++) {
        coefficients[q][j] = Dense.dot(unfactor[j], 0, projected, 0, terms);
      }
    }
  }
}
