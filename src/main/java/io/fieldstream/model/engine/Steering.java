package io.fieldstream.model.engine;

import io.fieldstream.linalg.Dense;
import io.fieldstream.linalg.DenseInverse;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Columns;
import io.fieldstream.model.epoch.Backing;
import java.util.Arrays;

/**
 * Corrects one lead's forecasts by what a background says of their window.
 *
 * <p>The forecasts' past errors are regressed, over all seats, on three terms: the background's
 * change until then, the forecast's own change, and how far the seat now is from what the
 * background implies. The correction is only used while it has made the errors smaller.
 */
final class Steering {
  private static final int TERMS = 3;

  /** A window's weight falls by a factor of e over this many later ones. */
  private static final double MEMORY_WINDOWS = 720;

  /** The coefficients are drawn towards zero, as by this many windows. */
  private static final double RIDGE_WINDOWS = 1;

  /** No error counts for more than this many variances, so that a wild first try is forgotten. */
  private static final double LARGEST_SQUARE = 25;

  /**
   * A forecast's correction.
   *
   * @param terms for each term and seat
   * @param plain the forecast without it
   * @param shifts the correction, whether or not it was used
   */
  record Trial(double[][] terms, double[] plain, double[] shifts) {
    void write(Bytes.Writer out) {
      out.putTable(terms).putDoubles(plain).putDoubles(shifts);
    }

    static Trial read(Bytes.Reader in) {
      return new Trial(in.getTable(), in.getDoubles(), in.getDoubles());
    }
  }

  /** The terms' products with each other and then with the error; and the squared errors. */
  private final double[] products;

  private double plainSquares;
  private double steeredSquares;
  private double windows;

  Steering() {
    products = new double[TERMS * TERMS + TERMS];
  }

  Steering(Bytes.Reader in) {
    products = in.getDoubles();
    plainSquares = in.getDouble();
    steeredSquares = in.getDouble();
    windows = in.getDouble();
  }

  /**
   * The correction of a forecast. All arrays have a number for each seat, on the working scale.
   *
   * @param now the background in the last window
   * @param then the background in the forecast's
   */
  Trial propose(double[] forecast, double[] last, double[] now, double[] then, Backing backing) {
    int n = forecast.length;
    double[][] terms = {
      Columns.of(n, i -> backing.coefficient() * (then[i] - now[i])),
      Columns.of(n, i -> forecast[i] - last[i]),
      Columns.of(n, i -> backing.coefficient() * now[i] + backing.chart().level(i) - last[i])
    };
    double[] matrix = Arrays.copyOf(products, TERMS * TERMS);
    for (int a = 0; a < TERMS; a++) {
      matrix[a * TERMS + a] = matrix[a * TERMS + a] * (1 + RIDGE_WINDOWS / (windows + 1)) + 1e-6;
    }
    double[] coefficients =
        new DenseInverse(matrix, TERMS)
            .times(Arrays.copyOfRange(products, TERMS * TERMS, products.length));
    double[] shifts = new double[n];
    for (int a = 0; a < TERMS; a++) {
      Dense.addScaled(coefficients[a], terms[a], 0, shifts, 0, n);
    }
    return new Trial(terms, forecast, shifts);
  }

  /** The factor by which the correction has cut the errors' variance; 1 if it has not. */
  double gain() {
    return steeredSquares < plainSquares ? Math.max(0.01, steeredSquares / plainSquares) : 1;
  }

  /** Starts on another window's errors. */
  void fade() {
    double kept = 1 - 1 / MEMORY_WINDOWS;
    Arrays.setAll(products, e -> kept * products[e]);
    windows = kept * windows + 1;
    // The first corrections knew little, so the record of errors forgets faster while it is young.
    double recent = 1 - 1 / Math.min(MEMORY_WINDOWS, 1 + windows / 3);
    plainSquares *= recent;
    steeredSquares *= recent;
  }

  /** Takes what a seat turned out to read. A gross error counts for less. */
  void learn(Trial trial, int seat, double value, double variance) {
    double error = value - trial.plain[seat];
    double weight = 1 / Math.max(1e-300, variance + error * error / LARGEST_SQUARE);
    for (int a = 0; a < TERMS; a++) {
      for (int b = 0; b < TERMS; b++) {
        products[a * TERMS + b] += weight * trial.terms[a][seat] * trial.terms[b][seat];
      }
      products[TERMS * TERMS + a] += weight * trial.terms[a][seat] * error;
    }
    plainSquares += weight * error * error;
    steeredSquares += Math.min(LARGEST_SQUARE, weight * Columns.square(error - trial.shifts[seat]));
  }

  void write(Bytes.Writer out) {
    out.putDoubles(products).putDouble(plainSquares).putDouble(steeredSquares).putDouble(windows);
  }
}
