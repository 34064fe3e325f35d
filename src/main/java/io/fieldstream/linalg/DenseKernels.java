package io.fieldstream.linalg;

/**
 * The innermost dense loops. {@link Dense} explains the arguments, and chooses one implementation
 * for the process.
 */
interface DenseKernels {
  /** Adds alpha A B' to C. */
  void addProduct(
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
      int cRow);

  double dot(double[] a, int aOffset, double[] b, int bOffset, int length);

  void multiply(double[] a, int aOffset, double[] b, int bOffset, double[] out, int length);

  void addScaled(double factor, double[] x, int xOffset, double[] y, int yOffset, int length);
}
