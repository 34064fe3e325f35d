package io.fieldstream.space;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** Finds, among fixed points, those near another. Immutable. */
public final class PointIndex {
  /** Receives a point's index and its separation from the point asked about. */
  @FunctionalInterface
  public interface Visitor {
    void visit(int index, double separation);
  }

  private final Metric metric;
  private final Cells cells;
  private final int[] start;
  private final int[] members;
  private final double[] sorted;
  private final AtomicReferenceArray<int @Nullable []> neighbours;

  /** Indexes points for searches that extend at most {@code reach} along any of their axes. */
  public PointIndex(Metric metric, double[][] points, double reach) {
    this.metric = metric;
    cells =
        new Cells(
            metric,
            reach,
            Arrays.stream(points)
                .flatMapToDouble(Arrays::stream)
                .map(Math::abs)
                .reduce(1e-100, Math::max));
    int[] cellOf =
        Arrays.stream(points).mapToInt(point -> cells.add(cells.keyOf(point, 0))).toArray();
    neighbours = new AtomicReferenceArray<>(cells.count());
    start = new int[cells.count() + 1];
    for (int cell : cellOf) {
      start[cell + 1]++;
    }
    Arrays.parallelPrefix(start, Integer::sum);
    int[] next = start.clone();
    members = new int[points.length];
    sorted = new double[points.length * metric.pointSize()];
    for (int i = 0; i < points.length; i++) {
      int slot = next[cellOf[i]]++;
      members[slot] = i;
      System.arraycopy(points[i], 0, sorted, slot * metric.pointSize(), metric.pointSize());
    }
  }

  /**
   * Looking up 27 cells costs more than searching them, so a cell that has points remembers its
   * neighbours.
   */
  private int[] around(long key) {
    int own = cells.find(key);
    int[] known = own < 0 ? null : neighbours.get(own);
    if (known == null) {
      int[] adjacent = cells.newAdjacent();
      known = Arrays.copyOf(adjacent, cells.adjacent(key, adjacent));
      if (own >= 0) {
        neighbours.set(own, known);
      }
    }
    return known;
  }

  /** Visits the points in the cells around {@code point} whose separation is at most the limit. */
  public void near(double[] point, double separationLimit, Visitor visitor) {
    int size = point.length;
    for (int cell : around(cells.keyOf(point, 0))) {
      for (int slot = start[cell]; slot < start[cell + 1]; slot++) {
        double separation = metric.separation(point, 0, sorted, slot * size);
        if (separation <= separationLimit) {
          visitor.visit(members[slot], separation);
        }
      }
    }
  }
}
