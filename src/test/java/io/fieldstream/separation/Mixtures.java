package io.fieldstream.separation;

import io.fieldstream.Spaces;
import io.fieldstream.covariance.CovarianceSums;
import io.fieldstream.covariance.Kernel;
import io.fieldstream.covariance.LocalCovariance;
import io.fieldstream.space.Space;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;

/** Simulated mixtures of waves and white noise, and how well they are separated. */
public final class Mixtures {
  static final Space SPACE = Spaces.square(20);
  static final List<Kernel> RINGS =
      List.of(new Kernel.Ring(0, 1), new Kernel.Ring(1, 2), new Kernel.Ring(2, 3));
  static final int SIZE = 4;

  final double[] positions;
  final double[] values;
  final DMatrixRMaj mixing;

  /** The first {@code signals} of four sources are waves of different lengths. */
  public Mixtures(int n, int signals, long seed) {
    Random random = new Random(seed * 7919);
    positions = random.doubles(2L * n, 0, 20).toArray();
    mixing = DMatrixRMaj.wrap(SIZE, SIZE, Spaces.normals(random, SIZE * SIZE));
    DMatrixRMaj sources = DMatrixRMaj.wrap(n, SIZE, Spaces.normals(random, n * SIZE));
    for (int i = 0; i < n; i++) {
      for (int s = 0; s < signals; s++) {
        sources.set(
            i,
            s,
            0.3 * sources.get(i, s)
                + 1.35
                    * Math.sin(
                        (0.6 + 0.6 * s)
                            * (positions[2 * i] * Math.cos(s)
                                + positions[2 * i + 1] * Math.sin(s))));
      }
    }
    values = CommonOps_DDRM.multTransB(sources, mixing, new DMatrixRMaj(n, SIZE)).data;
  }

  static CovarianceSums sums(double[] positions, double[] values) {
    LocalCovariance covariance = new LocalCovariance(SPACE, RINGS, SIZE);
    covariance.add(positions, values);
    return covariance.sums();
  }

  public Sources separate(Statistic statistic) {
    return Separation.of(sums(positions, values), statistic).sources().orElseThrow();
  }

  /**
   * The minimum distance index (Ilmonen et al. 2010): 0 for perfect recovery up to order, sign and
   * scale, and at most 1.
   */
  public double distanceIndex(Sources sources) {
    DMatrixRMaj gain = CommonOps_DDRM.mult(sources.unmixing(), mixing, new DMatrixRMaj(SIZE, SIZE));
    return Math.sqrt((SIZE - bestMatch(gain, 0, 0)) / (SIZE - 1));
  }

  private static double bestMatch(DMatrixRMaj gain, int row, int usedColumns) {
    return row == SIZE
        ? 0
        : IntStream.range(0, SIZE)
            .filter(column -> (usedColumns >> column & 1) == 0)
            .mapToDouble(
                column ->
                    Math.pow(
                            gain.get(row, column)
                                / NormOps_DDRM.normF(CommonOps_DDRM.extractRow(gain, row, null)),
                            2)
                        + bestMatch(gain, row + 1, usedColumns | 1 << column))
            .max()
            .orElseThrow();
  }

  /** How often the test at 5% rejects the true number of signals. */
  public static double rejectionRate(int n, int signals, int trials) {
    return IntStream.rangeClosed(1, trials)
            .filter(
                seed ->
                    new Mixtures(n, signals, seed)
                            .separate(Statistic.LCOV_NORM)
                            .tests()
                            .get(signals)
                            .pValue()
                        < 0.05)
            .count()
        / (double) trials;
  }
}
