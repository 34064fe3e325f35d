package io.fieldstream.basis;

import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rows on a regular lattice with Euclidean distance, by index arithmetic.
 *
 * <p>The nodes in reach lie in a small box. Each entry gets a <em>code</em>, its place in the box,
 * such that the difference of two codes names their offset. A node's <em>band</em> holds its
 * entries of Q⁻¹ by that difference. Nodes so far from an edge that its mirror term is below
 * rounding share a band, so the bands stay in cache on a lattice of any size.
 */
final class RegularRows implements RowSource {
  /**
   * e⁻⁴² is under the rounding error of a double, with room for the polynomial factor in the decay.
   */
  private static final double NEGLIGIBLE_DECAY = 42;

  private final RegularLattice lattice;
  private final BasisFunction function;
  private final boolean tensor;
  private final double overlap;
  private final int dimensions;

  /** The most nodes of a box along one axis. */
  private final int span;

  private final int[] counts = {1, 1, 1};
  private final int[] kinds = {1, 1, 1};

  /** Along each axis, the kind of each index: the same for all that are far from both edges. */
  private final int[][] kindOf = {{0}, {0}, {0}};

  /**
   * {@code excess} is a-weight less its floor, which sets how fast covariance decays; 0 shares no
   * band.
   */
  RegularRows(
      RegularLattice lattice, BasisFunction function, Shape shape, double overlap, double excess) {
    this.lattice = lattice;
    this.function = function;
    this.overlap = overlap;
    tensor = shape == Shape.TENSOR;
    dimensions = lattice.counts().length;
    span = (int) Math.ceil(2 * overlap);
    double decay = 2 * Math.log(Math.sqrt(excess / 4) + Math.sqrt(1 + excess / 4));
    int edge = (int) Math.min(1e9, NEGLIGIBLE_DECAY / (2 * decay) + span);
    for (int axis = 0; axis < dimensions; axis++) {
      int count = lattice.counts()[axis];
      int shared = Math.max(0, count - 2 * edge - 1);
      counts[axis] = count;
      kindOf[axis] =
          lattice.wraps(axis)
              ? new int[count]
              : IntStream.range(0, count)
                  .map(i -> i <= edge ? i : Math.max(edge, i - shared))
                  .toArray();
      kinds[axis] = kindOf[axis][count - 1] + 1;
    }
  }

  @Override
  public void append(double[] position, BasisRow row) {
    double x = inSteps(position, 0);
    double y = inSteps(position, 1);
    double z = inSteps(position, 2);
    boolean wrapped = lattice.wrapped();
    // Round a small ring, each node is taken once, at its nearest image.
    double half = wrapped ? Math.min(overlap, counts[0] / 2.0) : overlap;
    int firstX = wrapped ? (int) Math.floor(x - half) + 1 : first(x);
    int endX = wrapped ? firstX + Math.min(span, counts[0]) : end(x, 0);
    int firstY = first(y);
    int firstZ = first(z);
    int endY = end(y, 1);
    int endZ = end(z, 2);
    int codeWidth = 2 * span - 1;
    double scale = 1 / overlap;
    int from = row.size;
    for (int k = firstZ; k < endZ; k++) {
      for (int j = firstY; j < endY; j++) {
        double dy = (j - y) * scale;
        double dz = (k - z) * scale;
        double across = tensor ? 0 : dy * dy + dz * dz;
        int line = (k * counts[1] + j) * counts[0];
        int code = ((k - firstZ) * codeWidth + j - firstY) * codeWidth - firstX;
        int band = (kindOf[2][k] * kinds[1] + kindOf[1][j]) * kinds[0];
        row.reserve(span);
        int size = row.size;
        for (int i = firstX; i < endX; i++) {
          double dx = (i - x) * scale;
          double squared = dx * dx + across;
          int index = wrapped ? Math.floorMod(i, counts[0]) : i;
          row.columns[size] = line + index;
          row.values[size] = squared;
          row.codes[size] = code + i;
          row.bands[size] = band + kindOf[0][index];
          // Keeps the entry if squared < 1. A branch here is mispredicted at every rim.
          size += (int) (Double.doubleToRawLongBits(squared - 1) >>> 63);
        }
        int lineStart = row.size;
        row.size = size;
        if (tensor) {
          applyFunction(row, lineStart, alongAxis(dy, 1) * alongAxis(dz, 2));
        }
      }
    }
    if (!tensor) {
      applyFunction(row, from, 1);
    }
  }

  /** Turns the squared distances from one entry on into a factor times the function's values. */
  private void applyFunction(BasisRow row, int from, double factor) {
    for (int i = from; i < row.size; i++) {
      row.values[i] = factor * function.at(Math.sqrt(row.values[i]));
    }
  }

  private double alongAxis(double difference, int axis) {
    return axis >= dimensions
        ? 1
        : Math.abs(difference) < 1 ? function.at(Math.abs(difference)) : 0;
  }

  /** Clamped, so that a position far outside cannot overflow an index. */
  private double inSteps(double[] position, int axis) {
    return axis < dimensions
        ? Math.max(
            -1e9, Math.min(1e9, (position[axis] - lattice.origin()[axis]) / lattice.spacing()))
        : 0;
  }

  private int first(double steps) {
    return Math.max(0, (int) Math.floor(steps - overlap) + 1);
  }

  private int end(double steps, int axis) {
    return Math.min(Math.min(counts[axis], first(steps) + span), (int) Math.ceil(steps + overlap));
  }

  /** The variance of these rows, from bands that are filled when first needed. */
  RowVariance variance(LatticeCovariance covariance) {
    AtomicReferenceArray<double @Nullable []> bands =
        new AtomicReferenceArray<>(kinds[0] * kinds[1] * kinds[2]);
    return (row, from) -> {
      int[] codes = row.codes;
      double[] values = row.values;
      int size = row.size;
      double variance = 0;
      int i = from;
      // Four entries share each pass over the later ones, since a short loop is costly to start.
      for (; i + 3 < size; i += 4) {
        double[] bandA = band(bands, covariance, row.bands[i]);
        double[] bandB = band(bands, covariance, row.bands[i + 1]);
        double[] bandC = band(bands, covariance, row.bands[i + 2]);
        double[] bandD = band(bands, covariance, row.bands[i + 3]);
        int a = codes[i];
        int b = codes[i + 1];
        int c = codes[i + 2];
        int d = codes[i + 3];
        double sumA =
            bandA[0] * values[i] + bandA[b - a] * values[i + 1] + bandA[c - a] * values[i + 2];
        double sumB = bandB[0] * values[i + 1] + bandB[c - b] * values[i + 2];
        double sumC = bandC[0] * values[i + 2];
        double sumD = 0;
        for (int j = i + 3; j < size; j++) {
          sumA += bandA[codes[j] - a] * values[j];
          sumB += bandB[codes[j] - b] * values[j];
          sumC += bandC[codes[j] - c] * values[j];
          sumD += bandD[codes[j] - d] * values[j];
        }
        variance +=
            sumA * values[i] + sumB * values[i + 1] + sumC * values[i + 2] + sumD * values[i + 3];
      }
      for (; i < size; i++) {
        double[] band = band(bands, covariance, row.bands[i]);
        for (int j = i; j < size; j++) {
          variance += band[codes[j] - codes[i]] * values[j] * values[i];
        }
      }
      return variance;
    };
  }

  private double[] band(
      AtomicReferenceArray<double @Nullable []> bands, LatticeCovariance covariance, int kind) {
    double[] band = bands.get(kind);
    if (band == null) {
      band = band(covariance, kind);
      bands.set(kind, band);
    }
    return band;
  }

  /** Entries off the diagonal are doubled, since each pair is visited once. */
  private double[] band(LatticeCovariance covariance, int kind) {
    int[] node = new int[dimensions];
    int rest = kind;
    for (int axis = 0; axis < dimensions; axis++) {
      int wanted = rest % kinds[axis];
      rest /= kinds[axis];
      node[axis] = kindOf[axis][wanted] == wanted ? wanted : wanted + counts[axis] - kinds[axis];
    }
    int codeWidth = 2 * span - 1;
    double[] band = new double[(int) Math.pow(codeWidth, dimensions) / 2 + 1];
    int[] other = new int[dimensions];
    for (int difference = 0; difference < band.length; difference++) {
      int digits = difference + band.length - 1;
      boolean exists = true;
      for (int axis = 0; axis < dimensions; axis++) {
        int index = node[axis] + digits % codeWidth - (span - 1);
        digits /= codeWidth;
        other[axis] = lattice.wraps(axis) ? Math.floorMod(index, counts[axis]) : index;
        exists &= other[axis] >= 0 && other[axis] < counts[axis];
      }
      band[difference] = exists ? (difference == 0 ? 1 : 2) * covariance.between(node, other) : 0;
    }
    return band;
  }
}
