package io.fieldstream.basis;

import java.util.Arrays;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * Any entry of Q⁻¹ for a regular lattice with one a-weight, from the eigenvectors.
 *
 * <p>B is a Kronecker sum, so Q⁻¹ is a signed sum of one function G at the two nodes' offset and at
 * its mirror images in the flat edges. G is the cosine transform of the inverse squared
 * eigenvalues.
 */
final class LatticeCovariance {
  private final RegularLattice lattice;

  /** Along each axis, G repeats with this period and is even. */
  private final int[] periods;

  private final int[] strides;
  private final double[] green;

  LatticeCovariance(RegularLattice lattice, double a) {
    this.lattice = lattice;
    int dimensions = lattice.counts().length;
    periods = new int[dimensions];
    strides = new int[dimensions + 1];
    strides[0] = 1;
    for (int axis = 0; axis < dimensions; axis++) {
      periods[axis] =
          lattice.wraps(axis) ? lattice.counts()[axis] : 2 * (lattice.counts()[axis] + 1);
      strides[axis + 1] = strides[axis] * (periods[axis] / 2 + 1);
    }
    green = new double[strides[dimensions]];
    // The eigenvalue is written as (a - floor) + Σ 4 sin²(θ/2), which keeps its digits when a is
    // near its floor.
    Arrays.fill(green, a - lattice.floor());
    for (int axis = 0; axis < dimensions; axis++) {
      int length = periods[axis] / 2 + 1;
      double[] terms = new double[length];
      for (int k = 0; k < length; k++) {
        boolean isMode = lattice.wraps(axis) || (k > 0 && k < length - 1);
        terms[k] =
            isMode
                ? 4 * Math.pow(Math.sin(Math.PI * k / periods[axis]), 2)
                : Double.POSITIVE_INFINITY;
      }
      for (int e = 0; e < green.length; e++) {
        green[e] += terms[e / strides[axis] % length];
      }
    }
    Arrays.setAll(green, e -> 1 / (green[e] * green[e]));
    for (int axis = 0; axis < dimensions; axis++) {
      transform(axis);
    }
  }

  private void transform(int axis) {
    int period = periods[axis];
    int stride = strides[axis];
    DoubleFFT_1D fft = new DoubleFFT_1D(period);
    double[] line = new double[2 * period];
    for (int block = 0; block < green.length; block += strides[axis + 1]) {
      for (int first = block; first < block + stride; first++) {
        for (int k = 0; k < period; k++) {
          line[2 * k] = green[first + Math.min(k, period - k) * stride];
          line[2 * k + 1] = 0;
        }
        fft.complexForward(line);
        for (int k = 0; k <= period / 2; k++) {
          green[first + k * stride] = line[2 * k] / period;
        }
      }
    }
  }

  /** The entry for two nodes, given by their indices along each axis. */
  double between(int[] first, int[] second) {
    return sum(first, second, 0, 0);
  }

  private double sum(int[] first, int[] second, int axis, int offset) {
    if (axis == periods.length) {
      return green[offset];
    }
    double direct =
        sum(first, second, axis + 1, offset + fold(axis, Math.abs(first[axis] - second[axis])));
    return lattice.wraps(axis)
        ? direct
        : direct
            - sum(first, second, axis + 1, offset + fold(axis, first[axis] + second[axis] + 2));
  }

  private int fold(int axis, int lag) {
    return Math.min(lag, periods[axis] - lag) * strides[axis];
  }

  /** φ'Q⁻¹φ for a row's entries from one on. */
  double variance(BasisRow row, int from) {
    return periods.length == 2 ? varianceInPlane(row, from) : varianceInAnyDimension(row, from);
  }

  /**
   * The same sum written out, since the longitude and latitude rectangle is the commonest model and
   * has no bands.
   */
  private double varianceInPlane(BasisRow row, int from) {
    int width = lattice.counts()[0];
    int[] xs = row.codes;
    int[] ys = row.bands;
    double mirrored = lattice.wraps(0) ? 0 : 1;
    double variance = 0;
    for (int i = from; i < row.size; i++) {
      int x = row.columns[i] % width;
      int y = row.columns[i] / width;
      xs[i] = x;
      ys[i] = y;
      double sum = 0;
      double term = 0;
      for (int j = from; j <= i; j++) {
        int nearX = fold(0, Math.abs(x - xs[j]));
        int farX = mirrored == 0 ? 0 : fold(0, x + xs[j] + 2);
        int nearY = fold(1, Math.abs(y - ys[j]));
        int farY = fold(1, y + ys[j] + 2);
        term =
            row.values[j]
                * (green[nearY + nearX]
                    - green[farY + nearX]
                    - mirrored * (green[nearY + farX] - green[farY + farX]));
        sum += term;
      }
      variance += row.values[i] * (2 * sum - term);
    }
    return variance;
  }

  private double varianceInAnyDimension(BasisRow row, int from) {
    int[][] indices = new int[row.size - from][];
    double variance = 0;
    for (int i = 0; i < indices.length; i++) {
      indices[i] = lattice.indices(row.columns[from + i]);
      double sum = between(indices[i], indices[i]) * row.values[from + i];
      for (int j = 0; j < i; j++) {
        sum += 2 * between(indices[i], indices[j]) * row.values[from + j];
      }
      variance += sum * row.values[from + i];
    }
    return variance;
  }
}
