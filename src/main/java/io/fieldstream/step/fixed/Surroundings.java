package io.fieldstream.step.fixed;

import io.fieldstream.faults.Motion;
import io.fieldstream.kriging.Places;
import io.fieldstream.linalg.PointTree;
import io.fieldstream.space.Metric;
import io.fieldstream.space.Space;
import java.util.Arrays;
import java.util.function.IntPredicate;

/** What lies near a window's samples, for the fixed model. Not thread-safe. */
final class Surroundings {
  /** A sample supports the places that are no further from it than its neighbour of this rank. */
  private static final int RANK = 5;

  private final Space space;
  private final Metric metric;
  private final double[] points;
  private final PointTree tree;

  /** The separation of each sample from that neighbour, or -1 until it is needed. */
  private final double[] reaches;

  Surroundings(Space space, double[] positions) {
    this.space = space;
    metric = space.metric().wraps() ? new Metric.Tube(space.dimensions()) : space.metric();
    reaches = new double[positions.length / space.dimensions()];
    points = new double[reaches.length * metric.pointSize()];
    for (int i = 0; i < reaches.length; i++) {
      metric.embed(positions, i * space.dimensions(), points, i * metric.pointSize());
    }
    tree = new PointTree(points, metric.pointSize());
    Arrays.fill(reaches, -1);
  }

  int[] neighbours(int sample) {
    return tree.neighbours(sample, Motion.NEIGHBOURS);
  }

  /** Tells which of some places lie among the samples, or just outside them. */
  IntPredicate supports(Places places) {
    int size = metric.pointSize();
    return place -> {
      double[] point = new double[size];
      metric.embed(places.positions(), place * space.dimensions(), point, 0);
      for (int sample : tree.nearest(point, point, 2)) {
        if (metric.separation(point, 0, points, sample * size) <= reach(sample)) {
          return true;
        }
      }
      return false;
    };
  }

  private double reach(int sample) {
    if (reaches[sample] < 0) {
      int size = metric.pointSize();
      reaches[sample] =
          Arrays.stream(tree.neighbours(sample, RANK))
              .mapToDouble(other -> metric.separation(points, sample * size, points, other * size))
              .max()
              .orElse(0);
    }
    return reaches[sample];
  }
}
