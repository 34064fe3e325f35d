package io.fieldstream.linalg;

/** A way to multiply dense blocks. See {@link Dense#timesTransposed} for the arguments. */
interface Product {
  /** Adds alpha A B' to C. */
  void add(int m, int n, int k, double alpha, double[] a, int aOffset, int aRow, double[] b, int bOffset, int bRow, double[] c, int cOffset, int cRow);
}
