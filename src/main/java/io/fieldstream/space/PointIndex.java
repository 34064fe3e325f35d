package io.fieldstream.space;

import io.fieldstream.linalg.Buckets;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** Finds, among fixed points, those near another. Thread-safe. */
public final class PointIndex {
  /** A list of candidates longer than this is not worth its memory. */
  private static final int MOST_REMEMBERED = 2048;

  /** Receives a point's index and its separation from the point asked about. */
  @FunctionalInterface
  public interface Visitor {
    void visit(int index, double separation);
  }

  private final Metric metric;
  private final Cells cells;
  private final int[] start;
  private final int[] members;
  private final double[] coordinates;

  /** For each cell, once asked for, the points in it and around it. */
  private final AtomicReferenceArray<int @Nullable []> candidates;

  /** Indexes points for searches that extend at most {@code reach} along any of their axes. */
  public PointIndex(Metric metric, double[][] points, double reach) {
    this.metric = metric;
    coordinates = Arrays.stream(points).flatMapToDouble(Arrays::stream).toArray();
    cells =
        new Cells(
            metric, reach, Arrays.stream(coordinates).map(Math::abs).reduce(1e-100, Math::max));
    int[] cellOf =
        Arrays.stream(points).mapToInt(point -> cells.add(cells.keyOf(point, 0))).toArray();
    candidates = new AtomicReferenceArray<>(cells.count());
    Buckets buckets = Buckets.of(cells.count(), cellOf);
    start = buckets.start();
    members = buckets.members();
  }

  /**
   * Visits, by rising index, the points in the cells around {@code point} whose separation is at
   * most the limit.
   */
  public void near(double[] point, double separationLimit, Visitor visitor) {
    for (int index : around(cells.keyOf(point, 0))) {
      double separation = metric.separation(point, 0, coordinates, index * point.length);
      if (separation <= separationLimit) {
        visitor.visit(index, separation);
      }
    }
  }

  private int[] around(long key) {
    int own = cells.find(key);
    int[] known = own < 0 ? null : candidates.get(own);
    if (known == null) {
      int[] adjacent = cells.newAdjacent();
      known =
          Arrays.stream(adjacent, 0, cells.adjacent(key, adjacent))
              .flatMap(cell -> Arrays.stream(members, start[cell], start[cell + 1]))
              .sorted()
              .toArray();
      if (own >= 0 && known.length <= MOST_REMEMBERED) {
        candidates.set(own, known);
      }
    }
    return known;
  }
}
