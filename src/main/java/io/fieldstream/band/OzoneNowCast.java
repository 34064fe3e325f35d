package io.fieldstream.band;

import io.fieldstream.linalg.Dense;
import io.fieldstream.linalg.DenseInverse;
import io.fieldstream.model.Columns;
import java.util.Arrays;
import java.util.stream.IntStream;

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
    double[] targets = Columns.of(rows.length, r -> centred(hours, rows[r]));
    double level = Columns.mean(targets);
    Arrays.setAll(targets, r -> targets[r] - level);
    double[][] columns = new double[LAGS][];
    double[] now = new double[LAGS];
    for (int a = 0; a < LAGS; a++) {
      int lag = a;
      double[] column = Columns.of(rows.length, r -> series[rows[r] + lag]);
      double centre = Columns.mean(column);
      columns[a] = Columns.of(rows.length, r -> column[r] - centre);
      now[a] = series[a] - centre;
    }
    double[] products = new double[LAGS * LAGS];
    for (int a = 0; a < LAGS; a++) {
      for (int b = 0; b <= a; b++) {
        products[a * LAGS + b] = Dense.dot(columns[a], 0, columns[b], 0, rows.length);
        products[b * LAGS + a] = products[a * LAGS + b];
      }
      // A series that is constant, or repeats itself exactly, has many equally good answers.
      products[a * LAGS + a] += 1e-9 * products[a * LAGS + a] + 1e-6;
    }
    double[] slopes =
        new DenseInverse(products, LAGS)
            .times(Columns.of(LAGS, a -> Dense.dot(columns[a], 0, targets, 0, rows.length)));
    return level + Dense.dot(slopes, 0, now, 0, LAGS);
  }
}
