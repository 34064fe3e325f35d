package io.fieldstream.linalg;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on vector instructions. The product is over twice as fast as the Java BLAS at the
 * sizes of a factor's panels.
 *
 * <p>B is packed in strips two vectors wide. Four rows of A times one strip then stay in eight
 * registers, and the inner loop only loads, broadcasts and multiplies. Load this class only if
 * {@code jdk.incubator.vector} is present.
 */
final class VectorKernels implements DenseKernels {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();
  private static final int STRIP = 2 * LANES;
  private static final int ROWS = 4;

  /** A packed block of this depth and width fits the second-level cache. */
  private static final int DEPTH = 256;

  private static final int WIDTH = 192;

  /** A block with fewer rows or columns than this does not repay packing. */
  private static final int THIN = 5;

  private static final ThreadLocal<double[]> PACKED =
      ThreadLocal.withInitial(() -> new double[DEPTH * WIDTH]);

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
    if (m < THIN || n < THIN) {
      for (int e = 0; e < m * n; e++) {
        c[cOffset + e / n * cRow + e % n] +=
            alpha * dot(a, aOffset + e / n * aRow, b, bOffset + e % n * bRow, k);
      }
      return;
    }
    double[] packed = PACKED.get();
    double[] rows = new double[ROWS * Math.min(k, DEPTH)];
    double[] tile = new double[ROWS * STRIP];
    for (int inner = 0; inner < k; inner += DEPTH) {
      int depth = Math.min(DEPTH, k - inner);
      for (int column = 0; column < n; column += WIDTH) {
        int width = Math.min(WIDTH, n - column);
        pack(b, bOffset + column * bRow + inner, bRow, width, depth, packed);
        for (int i = 0; i < m; i += ROWS) {
          int height = Math.min(ROWS, m - i);
          interleave(a, aOffset + i * aRow + inner, aRow, height, depth, alpha, rows);
          for (int j = 0; j < width; j += STRIP) {
            int at = cOffset + i * cRow + column + j;
            if (height == ROWS && j + STRIP <= width) {
              multiply(rows, packed, j * depth, depth, c, at, cRow);
            } else {
              Arrays.fill(tile, 0);
              multiply(rows, packed, j * depth, depth, tile, 0, STRIP);
              addCorner(tile, height, Math.min(STRIP, width - j), c, at, cRow);
            }
          }
        }
      }
    }
  }

  @Override
  public double dot(double[] a, int aOffset, double[] b, int bOffset, int length) {
    int whole = SPECIES.loopBound(length);
    double sum = 0;
    if (whole > 0) {
      DoubleVector sums = DoubleVector.zero(SPECIES);
      for (int i = 0; i < whole; i += LANES) {
        sums =
            DoubleVector.fromArray(SPECIES, a, aOffset + i)
                .fma(DoubleVector.fromArray(SPECIES, b, bOffset + i), sums);
      }
      sum = sums.reduceLanes(jdk.incubator.vector.VectorOperators.ADD);
    }
    for (int i = whole; i < length; i++) {
      sum += a[aOffset + i] * b[bOffset + i];
    }
    return sum;
  }

  @Override
  public void multiply(double[] a, int aOffset, double[] b, int bOffset, double[] out, int length) {
    int whole = SPECIES.loopBound(length);
    for (int i = 0; i < whole; i += LANES) {
      DoubleVector.fromArray(SPECIES, a, aOffset + i)
          .mul(DoubleVector.fromArray(SPECIES, b, bOffset + i))
          .intoArray(out, i);
    }
    for (int i = whole; i < length; i++) {
      out[i] = a[aOffset + i] * b[bOffset + i];
    }
  }

  @Override
  public void addScaled(
      double factor, double[] x, int xOffset, double[] y, int yOffset, int length) {
    int whole = SPECIES.loopBound(length);
    for (int i = 0; i < whole; i += LANES) {
      DoubleVector.fromArray(SPECIES, x, xOffset + i)
          .fma(
              DoubleVector.broadcast(SPECIES, factor),
              DoubleVector.fromArray(SPECIES, y, yOffset + i))
          .intoArray(y, yOffset + i);
    }
    for (int i = whole; i < length; i++) {
      y[yOffset + i] += factor * x[xOffset + i];
    }
  }

  /**
   * What a last, partial strip leaves from earlier calls only reaches entries that are thrown away.
   */
  private static void pack(double[] b, int offset, int row, int width, int depth, double[] packed) {
    for (int j = 0; j < width; j++) {
      int to = j / STRIP * STRIP * depth + j % STRIP;
      int from = offset + j * row;
      for (int p = 0; p < depth; p++) {
        packed[to + p * STRIP] = b[from + p];
      }
    }
  }

  private static void interleave(
      double[] a, int offset, int row, int height, int depth, double alpha, double[] rows) {
    for (int i = 0; i < height; i++) {
      int from = offset + i * row;
      for (int p = 0; p < depth; p++) {
        rows[p * ROWS + i] = alpha * a[from + p];
      }
    }
  }

  private static void addCorner(
      double[] tile, int height, int width, double[] c, int offset, int row) {
    for (int i = 0; i < height; i++) {
      for (int j = 0; j < width; j++) {
        c[offset + i * row + j] += tile[i * STRIP + j];
      }
    }
  }

  private static void multiply(
      double[] rows, double[] packed, int strip, int depth, double[] c, int at, int row) {
    DoubleVector left0 = DoubleVector.fromArray(SPECIES, c, at);
    DoubleVector right0 = DoubleVector.fromArray(SPECIES, c, at + LANES);
    DoubleVector left1 = DoubleVector.fromArray(SPECIES, c, at + row);
    DoubleVector right1 = DoubleVector.fromArray(SPECIES, c, at + row + LANES);
    DoubleVector left2 = DoubleVector.fromArray(SPECIES, c, at + 2 * row);
    DoubleVector right2 = DoubleVector.fromArray(SPECIES, c, at + 2 * row + LANES);
    DoubleVector left3 = DoubleVector.fromArray(SPECIES, c, at + 3 * row);
    DoubleVector right3 = DoubleVector.fromArray(SPECIES, c, at + 3 * row + LANES);
    for (int p = 0; p < depth; p++) {
      DoubleVector left = DoubleVector.fromArray(SPECIES, packed, strip + p * STRIP);
      DoubleVector right = DoubleVector.fromArray(SPECIES, packed, strip + p * STRIP + LANES);
      DoubleVector factor = DoubleVector.broadcast(SPECIES, rows[p * ROWS]);
      left0 = factor.fma(left, left0);
      right0 = factor.fma(right, right0);
      factor = DoubleVector.broadcast(SPECIES, rows[p * ROWS + 1]);
      left1 = factor.fma(left, left1);
      right1 = factor.fma(right, right1);
      factor = DoubleVector.broadcast(SPECIES, rows[p * ROWS + 2]);
      left2 = factor.fma(left, left2);
      right2 = factor.fma(right, right2);
      factor = DoubleVector.broadcast(SPECIES, rows[p * ROWS + 3]);
      left3 = factor.fma(left, left3);
      right3 = factor.fma(right, right3);
    }
    left0.intoArray(c, at);
    right0.intoArray(c, at + LANES);
    left1.intoArray(c, at + row);
    right1.intoArray(c, at + row + LANES);
    left2.intoArray(c, at + 2 * row);
    right2.intoArray(c, at + 2 * row + LANES);
    left3.intoArray(c, at + 3 * row);
    right3.intoArray(c, at + 3 * row + LANES);
  }
}
