package io.fieldstream.linalg;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.JavaBLAS;

/**
 * The kernels from a pure Java BLAS: for a JVM without the vector module, and as the twin of the
 * tuned ones.
 */
final class BlasKernels implements DenseKernels {
  /** Loaded on first use: the BLAS logs a warning as it starts, and covariances do not need it. */
  private static final class Library {
    static final BLAS INSTANCE = JavaBLAS.getInstance();
  }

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
    Library.INSTANCE.dgemm(
        "T", "N", n, m, k, alpha, b, bOffset, bRow, a, aOffset, aRow, 1, c, cOffset, cRow);
  }

  @Override
  public double dot(double[] a, int aOffset, double[] b, int bOffset, int length) {
    double even = 0;
    double odd = 0;
    for (int i = 0; i < length - 1; i += 2) {
      even += a[aOffset + i] * b[bOffset + i];
      odd += a[aOffset + i + 1] * b[bOffset + i + 1];
    }
    return even + odd + (length % 2 == 0 ? 0 : a[aOffset + length - 1] * b[bOffset + length - 1]);
  }

  @Override
  public void multiply(double[] a, int aOffset, double[] b, int bOffset, double[] out, int length) {
    for (int i = 0; i < length; i++) {
      out[i] = a[aOffset + i] * b[bOffset + i];
    }
  }

  @Override
  public void addScaled(
      double factor, double[] x, int xOffset, double[] y, int yOffset, int length) {
    for (int i = 0; i < length; i++) {
      y[yOffset + i] += factor * x[xOffset + i];
    }
  }
}
