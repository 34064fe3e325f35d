package io.fieldstream.separation;

import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.NormOps_DDRM;

/**
 * Jacobi rotations that make several symmetric matrices as diagonal as possible (Cardoso and
 * Souloumiac 1996).
 */
final class JointDiagonalizer {
  private static final int MAX_SWEEPS = 2000;
  private static final double SETTLED_SINE = 1e-12;

  private JointDiagonalizer() {}

  /**
   * Rotates the matrices in place, and the rows of {@code carried} with them. Returns whether they
   * settled.
   */
  static boolean diagonalize(List<DMatrixRMaj> matrices, DMatrixRMaj carried) {
    int size = carried.numRows;
    double total =
        matrices.stream().mapToDouble(matrix -> Math.pow(NormOps_DDRM.normF(matrix), 2)).sum();
    for (int sweep = 0; sweep < MAX_SWEEPS; sweep++) {
      boolean rotated = false;
      for (int i = 0; i < size; i++) {
        for (int j = i + 1; j < size; j++) {
          double angle = bestAngle(matrices, i, j, total);
          if (Math.abs(angle) > SETTLED_SINE) {
            rotated = true;
            double cosine = Math.cos(angle);
            double sine = Math.sin(angle);
            rotate(carried.data, i * size, j * size, 1, size, cosine, sine);
            for (DMatrixRMaj matrix : matrices) {
              rotate(matrix.data, i * size, j * size, 1, size, cosine, sine);
              rotate(matrix.data, i, j, size, size, cosine, sine);
            }
          }
        }
      }
      if (!rotated) {
        return true;
      }
    }
    return false;
  }

  private static double bestAngle(List<DMatrixRMaj> matrices, int i, int j, double total) {
    double along = 0;
    double across = 0;
    for (DMatrixRMaj matrix : matrices) {
      double difference = matrix.get(i, i) - matrix.get(j, j);
      double off = matrix.get(i, j) + matrix.get(j, i);
      along += difference * difference - off * off;
      across += 2 * difference * off;
    }
    // Where every angle is as good, rounding errors would keep the pair turning for ever.
    return Math.hypot(along, across) <= 1e-26 * total ? 0 : Math.atan2(across, along) / 4;
  }

  private static void rotate(
      double[] data, int first, int second, int stride, int count, double cosine, double sine) {
    for (int k = 0; k < count * stride; k += stride) {
      double a = data[first + k];
      double b = data[second + k];
      data[first + k] = cosine * a + sine * b;
      data[second + k] = cosine * b - sine * a;
    }
  }
}
