package io.fieldstream.space;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** The nearest few of a set of positions. A search starts small and widens. Not thread-safe. */
public final class NearestNeighbours {
  private record Hit(int index, double separation) {}

  private final Metric metric;
  private final double[][] points;
  private final double firstReach;
  private final List<PointIndex> indexes = new ArrayList<>();

  /** Indexes positions, given one after another. */
  public NearestNeighbours(Space space, double[] positions) {
    metric = space.metric();
    points = new double[positions.length / space.dimensions()][metric.pointSize()];
    double spread = 1e-100;
    for (int i = 0; i < points.length; i++) {
      metric.embed(positions, i * space.dimensions(), points[i], 0);
      spread = Math.max(spread, Math.sqrt(metric.separation(points[0], 0, points[i], 0)));
    }
    firstReach = spread / Math.pow(Math.max(1, points.length), 1.0 / space.dimensions());
  }

  /** Up to {@code count} other positions, nearest first, and by index among equals. */
  public int[] of(int index, int count) {
    return Arrays.stream(search(points[index], count + 1))
        .filter(other -> other != index)
        .limit(count)
        .toArray();
  }

  /** Up to {@code count} of the positions, nearest to any position first. */
  public int[] to(double[] position, int count) {
    return search(metric.point(position), count);
  }

  private int[] search(double[] point, int count) {
    List<Hit> hits = new ArrayList<>();
    for (int step = 0; hits.size() < Math.min(count, points.length); step++) {
      double reach = Math.scalb(firstReach, step);
      if (step == indexes.size()) {
        indexes.add(new PointIndex(metric, points, reach));
      }
      hits.clear();
      indexes
          .get(step)
          .near(point, reach * reach, (other, separation) -> hits.add(new Hit(other, separation)));
    }
    return hits.stream()
        .sorted(Comparator.comparingDouble(Hit::separation).thenComparingInt(Hit::index))
        .limit(count)
        .mapToInt(Hit::index)
        .toArray();
  }
}
