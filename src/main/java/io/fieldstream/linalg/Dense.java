package io.fieldstream.linalg;

import java.util.Arrays;

/** Dense kernels on row-major blocks. A block is an array, an offset and the length of its rows. */
public final class Dense {

  /**
   * Never both: the BLAS uses another vector type, and a JVM that has seen two compiles the tuned
   * loops ten times slower.
   */
  private static final DenseKernels KERNELS =
      ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent()
          ? new VectorKernels()
          : new BlasKernels();

  private Dense() {}

  /** C (m by n) = alpha A B' + beta C, where A is m by k, B is n by k, and beta is 0 or 1. */
  public static void timesTransposed(
      int m,
      int n,
      int k,
      double alpha,
      double[] a,
      int aOffset,
      int aRow,
      double[] b,
      int bOffset,
      int bRow,
      double beta,
      double[] c,
      int cOffset,
      int cRow) {
    for (int i = 0; beta == 0 && i < m; i++) {
      Arrays.fill(c, cOffset + i * cRow, cOffset + i * cRow + n, 0);
    }
    if (m > 0 && n > 0 && k > 0) {
      KERNELS.addProduct(m, n, k, alpha, a, aOffset, aRow, b, bOffset, bRow, c, cOffset, cRow);
    }
  }

  /** The transpose of a block of the given rows and columns, packed. */
  public static double[] transpose(double[] a, int offset, int rows, int columns) {
    double[] result = new double[rows * columns];
    for (int from = 0; from < rows; from += 16) {
      int to = Math.min(rows, from + 16);
      for (int j = 0; j < columns; j++) {
        for (int i = from; i < to; i++) {
          result[j * rows + i] = a[offset + i * columns + j];
        }
      }
    }
    return result;
  }

  /** The inner product of two runs of {@code length} entries. */
  public static double dot(double[] a, int aOffset, double[] b, int bOffset, int length) {
    return KERNELS.dot(a, aOffset, b, bOffset, length);
  }

  /** Writes the products of two runs, entry by entry, to the start of {@code out}. */
  public static void multiply(
      double[] a, int aOffset, double[] b, int bOffset, double[] out, int length) {
    KERNELS.multiply(a, aOffset, b, bOffset, out, length);
  }

  /** Adds {@code factor} times a run of x to a run of y. */
  public static void addScaled(
      double factor, double[] x, int xOffset, double[] y, int yOffset, int length) {
    KERNELS.addScaled(factor, x, xOffset, y, yOffset, length);
  }

  /**
   * Replaces the leading n by n block, of which only the lower triangle is read, by the inverse of
   * its Cholesky factor.
   *
   * @return the log-determinant of the block
   * @throws NotPositiveDefiniteException at a pivot that is not positive
   */
  public static double invertCholeskyFactor(double[] a, int n) {
    double logDeterminant = 0;
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < i; j++) {
        a[i * n + j] = (a[i * n + j] - dot(a, i * n, a, j * n, j)) / a[j * n + j];
      }
      double pivot = a[i * n + i] - dot(a, i * n, a, i * n, i);
      if (!(pivot > 1e-15 * a[i * n + i] && pivot > 0 && Double.isFinite(pivot))) {
        throw new NotPositiveDefiniteException();
      }
      a[i * n + i] = Math.sqrt(pivot);
      logDeterminant += Math.log(pivot);
    }
    double[] row = new double[n];
    for (int i = 0; i < n; i++) {
      Arrays.fill(row, 0);
      double reciprocal = 1 / a[i * n + i];
      for (int j = 0; j < i; j++) {
        addScaled(-a[i * n + j] * reciprocal, a, j * n, row, 0, j + 1);
      }
      row[i] = reciprocal;
      System.arraycopy(row, 0, a, i * n, n);
    }
    return logDeterminant;
  }
}
