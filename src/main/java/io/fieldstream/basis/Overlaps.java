package io.fieldstream.basis;

import io.fieldstream.linalg.CholeskyPlan;
import io.fieldstream.linalg.SymmetricPattern;
import io.fieldstream.space.Metric;
import io.fieldstream.space.PointIndex;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import org.ejml.data.DMatrixSparseCSC;

/**
 * The pairs of basis functions, across some levels, whose supports overlap or that the precision
 * links.
 */
final class Overlaps {
  /**
   * Supports that only touch are left out: their product is zero, and on a lattice they are many.
   */
  private static final double SHRINK = 1 - 1e-9;

  private final List<Level> levels;
  private final Metric metric;
  private final boolean tensor;
  private final int[] firstColumns;
  private final double[][] points;
  private final int[] levelOf;

  Overlaps(List<Level> levels, Metric metric, Shape shape) {
    this.levels = levels;
    this.metric = metric;
    tensor = shape == Shape.TENSOR;
    firstColumns = Level.firstColumns(levels);
    points =
        levels.stream()
            .flatMap(level -> Arrays.stream(level.nodes()))
            .map(metric::point)
            .toArray(double[][]::new);
    levelOf = new int[points.length];
    for (int l = 0; l < levels.size(); l++) {
      Arrays.fill(levelOf, firstColumns[l], firstColumns[l + 1], l);
    }
  }

  /** A plan for matrices that hold the precision and the Gram matrix of any rows. */
  CholeskyPlan planWithRows() {
    PointIndex[] indexes = new PointIndex[levels.size()];
    double[][] limits = new double[levels.size()][levels.size()];
    for (int l = 0; l < levels.size(); l++) {
      for (int finer = l; finer < levels.size(); finer++) {
        limits[l][finer] = metric.separationWithin(reach(l, finer));
      }
      indexes[l] =
          new PointIndex(
              metric,
              Arrays.copyOfRange(points, firstColumns[l], firstColumns[l + 1]),
              Math.sqrt(limits[l][l]));
    }
    return plan(
        (row, column) -> {
          precisionNeighbours(row, column);
          for (int l = 0; l <= levelOf[row]; l++) {
            int first = firstColumns[l];
            double reach = reach(l, levelOf[row]);
            indexes[l].near(
                points[row],
                limits[l][levelOf[row]] * (tensor ? metric.pointSize() : 1),
                (node, separation) -> {
                  if (!tensor || withinBox(points[row], points[first + node], reach)) {
                    column.accept(first + node);
                  }
                });
          }
        });
  }

  /** A plan for the precision alone. */
  CholeskyPlan planWithoutRows() {
    return plan(this::precisionNeighbours);
  }

  private double reach(int first, int second) {
    return SHRINK * (levels.get(first).support() + levels.get(second).support());
  }

  private boolean withinBox(double[] a, double[] b, double reach) {
    for (int axis = 0; axis < a.length; axis++) {
      if (metric.gap(axis, a[axis], b[axis]) > reach) {
        return false;
      }
    }
    return true;
  }

  private void precisionNeighbours(int row, IntConsumer column) {
    DMatrixSparseCSC precision = levels.get(levelOf[row]).sharedPrecision();
    int first = firstColumns[levelOf[row]];
    for (int e = precision.col_idx[row - first]; e < precision.col_idx[row - first + 1]; e++) {
      column.accept(first + precision.nz_rows[e]);
    }
  }

  private CholeskyPlan plan(SymmetricPattern.Neighbours neighbours) {
    double[] reach = Arrays.stream(levelOf).mapToDouble(l -> levels.get(l).support()).toArray();
    return new CholeskyPlan(SymmetricPattern.of(points.length, neighbours), points, reach);
  }
}
