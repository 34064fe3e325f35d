package io.fieldstream.kriging;

import io.fieldstream.linalg.Dense;
import io.fieldstream.space.Space;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The trend's columns, made orthonormal under the samples' weights, and the values less their
 * least-squares trend.
 *
 * <p>Solvers see only these, so neither large coordinates nor a large mean cost digits. A column
 * that depends on earlier ones is dropped.
 */
final class Design {
  /** A column is dependent when orthogonalizing leaves under this share of its squared length. */
  private static final double DEPENDENT = 1e-14;

  final Samples samples;
  final List<double[]> columns = new ArrayList<>();
  final double[] residuals;

  private final boolean intercept;
  private final int firstAxis;
  private final int slopes;
  private final int dimensions;
  private final int covariates;
  private final double[] origin;
  private final double level;

  /** Each kept column as a combination of the raw ones, taken about the origin. */
  private final List<double[]> recipes = new ArrayList<>();

  private final double[] leastSquares;
  private final boolean exact;

  /** For one or more samples. */
  Design(Space space, Trend trend, Samples samples) {
    this.samples = samples;
    int n = samples.count();
    intercept = trend != Trend.NONE;
    dimensions = space.dimensions();
    firstAxis = space.geometry().periodic() ? 1 : 0;
    slopes = trend == Trend.LINEAR ? dimensions - firstAxis : 0;
    covariates = samples.places().covariates().length / n;
    origin = new double[terms()];
    for (int term = 1; intercept && term < origin.length; term++) {
      origin[term] = raw(samples.places(), 0, term);
    }
    for (int term = 0; term < origin.length; term++) {
      addColumn(term);
    }
    level = intercept ? samples.values()[0] : 0;
    residuals = Arrays.stream(samples.values()).map(value -> value - level).toArray();
    double before = inner(residuals, residuals);
    leastSquares = project(residuals);
    exact = inner(residuals, residuals) <= 1e-26 * before;
  }

  /** The trend's terms, dropped ones included. */
  int terms() {
    return (intercept ? 1 : 0) + slopes + covariates;
  }

  int rank() {
    return columns.size();
  }

  /** Whether the trend alone passes through every value. */
  boolean isExact() {
    return exact;
  }

  private double raw(Places places, int index, int term) {
    int rest = intercept ? term - 1 : term;
    return rest < 0
        ? 1
        : rest < slopes
            ? places.positions()[index * dimensions + firstAxis + rest]
            : places.covariates()[index * covariates + rest - slopes];
  }

  private void addColumn(int term) {
    double[] column = new double[samples.count()];
    Arrays.setAll(column, i -> raw(samples.places(), i, term) - origin[term]);
    double before = inner(column, column);
    double[] removed = project(column);
    double after = inner(column, column);
    if (after > DEPENDENT * before) {
      double[] recipe = new double[origin.length];
      recipe[term] = 1;
      for (int j = 0; j < removed.length; j++) {
        Dense.addScaled(-removed[j], recipes.get(j), 0, recipe, 0, recipe.length);
      }
      double length = Math.sqrt(after);
      columns.add(Arrays.stream(column).map(value -> value / length).toArray());
      recipes.add(Arrays.stream(recipe).map(value -> value / length).toArray());
    }
  }

  /**
   * Removes the kept columns from a vector and returns how much of each. The second pass restores
   * orthogonality lost to rounding.
   */
  private double[] project(double[] vector) {
    double[] amounts = new double[rank()];
    for (int pass = 0; pass < 2; pass++) {
      for (int j = 0; j < amounts.length; j++) {
        double amount = inner(columns.get(j), vector);
        amounts[j] += amount;
        Dense.addScaled(-amount, columns.get(j), 0, vector, 0, vector.length);
      }
    }
    return amounts;
  }

  double inner(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += samples.weights()[i] * a[i] * b[i];
    }
    return sum;
  }

  void requireCompatible(Places places) {
    if (places.positions().length != places.count() * dimensions
        || places.covariates().length != places.count() * covariates) {
      throw new IllegalArgumentException(
          "each place needs "
              + dimensions
              + " coordinates and the "
              + covariates
              + " covariates of the fit");
    }
  }

  /** The kept columns' values at a place. */
  double[] row(Places places, int index) {
    double[] row = new double[rank()];
    for (int term = 0; term < origin.length; term++) {
      double value = raw(places, index, term) - origin[term];
      for (int j = 0; j < row.length; j++) {
        row[j] += recipes.get(j)[term] * value;
      }
    }
    return row;
  }

  /** The trend at a row, given a solver's coefficients. */
  double trendAt(double[] row, double[] beta) {
    double sum = 0;
    for (int j = 0; j < row.length; j++) {
      sum += row[j] * (leastSquares[j] + beta[j]);
    }
    return level + sum;
  }

  /** A solver's coefficients in the raw terms: the constant, the slopes, the covariates. */
  double[] rawCoefficients(double[] beta) {
    double[] coefficients = new double[origin.length];
    for (int j = 0; j < beta.length; j++) {
      Dense.addScaled(
          leastSquares[j] + beta[j], recipes.get(j), 0, coefficients, 0, coefficients.length);
    }
    if (intercept) {
      coefficients[0] += level - Dense.dot(coefficients, 0, origin, 0, origin.length);
    }
    return coefficients;
  }
}
