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
    for (int k = firstZ; k < endZ; k++) {
      for (int j = firstY; j < endY; j++) {
        double dy = (j - y) * scale;
        double dz = (k - z) * scale;
        double across = tensor ? 0 : dy * dy + dz * dz;
        double factor = tensor ? alongAxis(dy, 1) * alongAxis(dz, 2) : 1;
        int line = (k * counts[1] + j) * counts[0];
        int code = ((k - firstZ) * codeWidth + j - firstY) * codeWidth - firstX;
        int band = (kindOf[2][k] * kinds[1] + kindOf[1][j]) * kinds[0];
        row.reserve(span);
        int size = row.size;
        for (int i = firstX; i < endX; i++) {
          double dx = (i - x) * scale;
          double squared = dx * dx + across;
          if (squared < 1) {
            int index = wrapped ? Math.floorMod(i, counts[0]) : i;
            row.columns[size] = line + index;
            row.values[size] = factor * function.at(Math.sqrt(squared));
            row.codes[size] = code + i;
            row.bands[size++] = band + kindOf[0][index];
          }
        }
        row.size = size;
      }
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
      // Two entries share each pass over the later ones, which halves the short loops.
      for (int i = from; i < size; i += 2) {
        int second = Math.min(i + 1, size - 1);
        double[] band = band(bands, covariance, row.bands[i]);
        double[] secondBand = band(bands, covariance, row.bands[second]);
        int code = codes[i];
        int secondCode = codes[second];
        double sum = band[0] * values[i];
        double secondSum = 0;
        for (int j = i + 1; j < size; j++) {
          sum += band[codes[j] - code] * values[j];
          secondSum += secondBand[codes[j] - secondCode] * values[j];
        }
        variance += sum * values[i] + secondSum * values[second];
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
