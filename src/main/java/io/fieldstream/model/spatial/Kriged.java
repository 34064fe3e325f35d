package io.fieldstream.model.spatial;

import io.fieldstream.linalg.Dense;
import io.fieldstream.model.Columns;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A fit's predictions at some places.
 *
 * @param weights for each place, one for each of the fit's rows; empty unless they were asked for
 * @param means those of the first response; empty if there are weights
 * @param variances the field's, before the window's scale
 */
public record Kriged(double[] weights, double[] means, double[] variances) {
  private static final int BATCH = 96;

  /** The means and variances at points of the frame, given a column for each term of the trend. */
  public static Kriged means(Regression fit, double[] points, double[][] terms) {
    return at(fit, points, terms, false);
  }

  /** The weights that give the means of any response, and the variances. */
  public static Kriged weights(Regression fit, double[] points, double[][] terms) {
    return at(fit, points, terms, true);
  }

  /**
   * The error's variance for a weighted sum of the field at some points, as a share of what it
   * would be if their errors all went the same way.
   *
   * @param variances those of each point by itself
   */
  public static double coherence(
      Regression fit, double[] points, double[][] terms, double[] shares, double[] variances) {
    Covariance covariance = fit.covariance;
    double[] stretched = covariance.stretch(points);
    int size = points.length / shares.length;
    int n = fit.problem.count();

    double[] row = new double[n];
    double[] covariances = new double[n];
    double[] trend = new double[terms.length];
    double prior = 0;
    double together = 0;
    for (int k = 0; k < shares.length; k++) {
      covariance.fill(stretched, k, n, row, 0);
      Dense.addScaled(shares[k], row, 0, covariances, 0, n);
      for (int c = 0; c < trend.length; c++) {
        trend[c] += shares[k] * terms[c][k];
      }
      prior += shares[k] * shares[k] * covariance.fieldVariance;
      for (int l = 0; l < k; l++) {
        double separation = 0;
        for (int axis = 0; axis < size; axis++) {
          separation += Columns.square(stretched[k * size + axis] - stretched[l * size + axis]);
        }
        prior += 2 * shares[k] * shares[l] * covariance.at(separation);
      }
      together += shares[k] * Math.sqrt(variances[k]);
    }
    double variance =
        prior
            - Dense.dot(covariances, 0, covariance.inverse.times(covariances), 0, n)
            + fit.allowForTrend(covariances, 0, trend, new double[0], 0);
    return together > 0 ? Math.max(0, Math.min(1, variance / (together * together))) : 1;
  }

  /** Points of the frame, with a column for each term of the trend. */
  public record Located(double[] points, double[][] terms) {
    int count() {
      return terms[0].length;
    }

    /** One of them. */
    public Located only(int place) {
      int size = points.length / count();
      return new Located(
          Arrays.copyOfRange(points, place * size, (place + 1) * size),
          Arrays.stream(terms)
              .map(column -> new double[] {column[place]})
              .toArray(double[][]::new));
    }
  }

  /** For each of some places, the covariance of its error with that at each of some others. */
  public static double[] covariances(Regression fit, Located some, Located others) {
    Covariance covariance = fit.covariance;
    int n = fit.problem.count();
    int size = covariance.arrangement.frame().size();
    int count = others.count();
    double[] from = covariance.stretch(some.points);
    double[] to = covariance.stretch(others.points);
    double[] result = new double[some.count() * count];
    for (int e = 0; e < result.length; e++) {
      double separation = 0;
      for (int axis = 0; axis < size; axis++) {
        separation += Columns.square(from[e / count * size + axis] - to[e % count * size + axis]);
      }
      result[e] = covariance.at(separation);
    }
    double[] rows = withRows(covariance, from, some.count());
    double[] theirs = withRows(covariance, to, count);
    double[] solved = new double[count * n];
    Dense.timesTransposed(
        count, n, n, 1, theirs, 0, n, covariance.inverse.entries(), 0, n, 0, solved, 0, n);
    Dense.timesTransposed(
        some.count(), count, n, -1, rows, 0, n, solved, 0, n, 1, result, 0, count);
    double[][] gaps = trendGaps(fit, theirs, others);
    double[][] own = trendGaps(fit, rows, some);
    for (int e = 0; e < result.length; e++) {
      result[e] += Dense.dot(own[e / count], 0, gaps[e % count], 0, own[e / count].length);
    }
    return result;
  }

  /** The covariances of each of some stretched points with the rows. */
  private static double[] withRows(Covariance covariance, double[] stretched, int count) {
    int n = covariance.arrangement.count();
    double[] rows = new double[count * n];
    for (int k = 0; k < count; k++) {
      covariance.fill(stretched, k, n, rows, k * n);
    }
    return rows;
  }

  private static double[][] trendGaps(Regression fit, double[] rows, Located places) {
    return IntStream.range(0, places.count())
        .mapToObj(
            k ->
                fit.trendGaps(
                    rows,
                    k * fit.problem.count(),
                    Columns.of(places.terms.length, c -> places.terms[c][k])))
        .toArray(double[][]::new);
  }

  private static Kriged at(Regression fit, double[] points, double[][] terms, boolean weighs) {
    Covariance covariance = fit.covariance;
    double[] stretched = covariance.stretch(points);
    int n = fit.problem.count();
    int places = terms[0].length;
    Kriged result =
        new Kriged(
            new double[weighs ? places * n : 0],
            new double[weighs ? 0 : places],
            new double[places]);
    double[] rows = new double[Math.min(BATCH, places) * n];
    double[] here = new double[terms.length];
    for (int from = 0; from < places; from += BATCH) {
      int count = Math.min(BATCH, places - from);
      for (int k = 0; k < count; k++) {
        covariance.fill(stretched, from + k, n, rows, k * n);
      }
      double[] explained =
          weighs ? new double[count] : covariance.inverse.quadraticForms(rows, count);
      if (weighs) {
        double[] inverse = covariance.inverse.entries();
        Dense.timesTransposed(
            count, n, n, 1, rows, 0, n, inverse, 0, n, 0, result.weights, from * n, n);
      }
      for (int k = 0; k < count; k++) {
        int place = from + k;
        for (int c = 0; c < here.length; c++) {
          here[c] = terms[c][place];
        }
        if (weighs) {
          explained[k] = Dense.dot(rows, k * n, result.weights, place * n, n);
        } else {
          result.means[place] = fit.mean(rows, k * n, here);
        }
        result.variances[place] =
            Math.max(
                0,
                covariance.fieldVariance
                    - explained[k]
                    + fit.allowForTrend(rows, k * n, here, result.weights, place * n));
      }
    }
    return result;
  }
}
