package io.fieldstream.linalg;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.JavaBLAS;

/**
 * The kernels from a pure Java BLAS: for a JVM without the vector module, and as the twin of the
 * tuned ones.
 */
final class BlasKernels implements DenseKernels {
  private final BLAS blas = JavaBLAS.getInstance();

  @Override
  public void addProduct(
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
      double[] c,
      int cOffset,
      int cRow) {
    blas.dgemm("T", "N", n, m, k, alpha, b, bOffset, bRow, a, aOffset, aRow, 1, c, cOffset, cRow);
  }

  @Override
  public double dot(double[] a, int aOffset, double[] b, int bOffset, int length) {
    return length == 0 ? 0 : blas.ddot(length, a, aOffset, 1, b, bOffset, 1);
  }

  @Override
  public void addScaled(
      double factor, double[] x, int xOffset, double[] y, int yOffset, int length) {
    if (length > 0) {
      blas.daxpy(length, factor, x, xOffset, 1, y, yOffset, 1);
    }
  }
}
