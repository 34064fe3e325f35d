package io.fieldstream.question.band;

import io.fieldstream.linalg.Dense;
import io.fieldstream.model.Columns;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/**
 * The US EPA's estimate of the 8-hour mean of ozone, in ppb, that is centred on the latest hour.
 * Over the last two weeks, such means are regressed on the 96 hours up to each. The agency's
 * program does that by partial least squares with every component, which is plain least squares.
 * Without two nearly whole weeks, a fixed line through the latest hour stands in.
 */
final class OzoneNowCast {
  static final int HOURS = 336;
  private static final int LAGS = 96;
  private static final int LONGEST_GAP = 7;

  /** A centred mean has the hour itself, so many before it, and one fewer after it. */
  private static final int BEFORE = 4;

  private OzoneNowCast() {}

  /** From each hour's mean, the latest first; NaN if none of the last three is known. */
  static double of(double[] means) {
    int late = IntStream.range(0, 3).filter(h -> !Double.isNaN(means[h])).findFirst().orElse(-1);
    if (late < 0) {
      return Double.NaN;
    }
    // Where the latest hours are missing, the estimate is that of the last known one.
    double[] hours = Arrays.copyOfRange(means, late, means.length);
    int[] rows =
        IntStream.range(BEFORE - 1, hours.length - LAGS + 1)
            .filter(h -> !Double.isNaN(centred(hours, h)))
            .toArray();
    return isWhole(means) && 4 * rows.length >= 3 * (HOURS - LAGS + 1)
        ? Math.max(0, regress(hours, rows))
        : 0.85 * hours[0] + 4.5;
  }

  private static boolean isWhole(double[] means) {
    int missing = 0;
    int run = 0;
    for (double mean : means) {
      run = Double.isNaN(mean) ? run + 1 : 0;
      missing += Math.min(1, run);
      if (run > LONGEST_GAP) {
        return false;
      }
    }
    return 4 * missing <= HOURS;
  }

  private static double centred(double[] hours, int h) {
    return UsIndex.mean(Arrays.copyOfRange(hours, h - BEFORE + 1, h + BEFORE + 1));
  }

  /**
   * A missing hour is the mean of those round it, whose weights halve with each hour's distance.
   */
  private static double filled(double[] hours, int h) {
    double sum = 0;
    double weights = 0;
    for (int away = 1, count = 0; Double.isNaN(hours[h]) && (away <= 4 || count < 2); away++) {
      for (int other : new int[] {h - away, h + away}) {
        if (other >= 0 && other < hours.length && !Double.isNaN(hours[other])) {
          sum += Math.scalb(hours[other], -away);
          weights += Math.scalb(1.0, -away);
          count++;
        }
      }
    }
    return weights == 0 ? hours[h] : sum / weights;
  }

  private static double regress(double[] hours, int[] rows) {
    double[] series = Columns.of(hours.length, h -> filled(hours, h));
    double middle = Columns.mean(series);
    Arrays.setAll(series, h -> series[h] - middle);
    double[] targets = Columns.of(rows.length, r -> centred(hours, rows[r]));
    double level = Columns.mean(targets);
    double[] centres = new double[LAGS];
    DMatrixRMaj withTarget = new DMatrixRMaj(LAGS, 1);
    for (int r = 0; r < rows.length; r++) {
      Dense.addScaled(1.0 / rows.length, series, rows[r], centres, 0, LAGS);
      Dense.addScaled(targets[r] - level, series, rows[r], withTarget.data, 0, LAGS);
    }
    double[] products = products(series, rows);
    for (int a = 0; a < LAGS; a++) {
      // A series that is constant, or repeats itself exactly, has many equally good answers.
      products[a * LAGS + a] += 1e-9 * products[a * LAGS + a] + 1e-6;
      Dense.addScaled(-rows.length * centres[a], centres, 0, products, a * LAGS, LAGS);
    }
    LinearSolverDense<DMatrixRMaj> solver = LinearSolverFactory_DDRM.chol(LAGS);
    if (!solver.setA(DMatrixRMaj.wrap(LAGS, LAGS, products))) {
      return Double.NaN;
    }
    DMatrixRMaj slopes = new DMatrixRMaj(LAGS, 1);
    solver.solve(withTarget, slopes);
    return level
        + Dense.dot(slopes.data, 0, series, 0, LAGS)
        - Dense.dot(slopes.data, 0, centres, 0, LAGS);
  }

  /**
   * The sums of the lags' products. Two lags that are each one more give the same sum, but for the
   * ends of each run of rows.
   */
  private static double[] products(double[] series, int[] rows) {
    double[] products = new double[LAGS * LAGS];
    for (int row : rows) {
      Dense.addScaled(series[row], series, row, products, 0, LAGS);
    }
    int[] firsts = Columns.where(rows.length, r -> r == 0 || rows[r - 1] != rows[r] - 1);
    for (int a = 1; a < LAGS; a++) {
      int at = a * LAGS + a;
      System.arraycopy(products, at - LAGS - 1, products, at, LAGS - a);
      for (int run = 0; run < firsts.length; run++) {
        int lost = rows[firsts[run]] + a - 1;
        int gained = rows[(run + 1 < firsts.length ? firsts[run + 1] : rows.length) - 1] + a;
        Dense.addScaled(series[gained], series, gained, products, at, LAGS - a);
        Dense.addScaled(-series[lost], series, lost, products, at, LAGS - a);
      }
      for (int b = 0; b < a; b++) {
        products[a * LAGS + b] = products[b * LAGS + a];
      }
    }
    return products;
  }
}
