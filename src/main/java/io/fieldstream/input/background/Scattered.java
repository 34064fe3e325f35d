package io.fieldstream.input.background;

import io.fieldstream.linalg.PointTree;
import io.fieldstream.space.Space;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Resamples a source whose places lie anyhow in the plane, such as a projected grid's. A node is
 * interpolated in the Delaunay triangle that holds it, or is the mean of many places in its cell.
 */
final class Scattered {
  /** A triangle is sought among this many of the nearest places, and then among more. */
  private static final int[] CANDIDATES = {6, 16};

  /** Fewer places than this in a cell are interpolated, and no more than four times it are used. */
  private static final int CROWD = 4;

  private static final int LEAST_KEPT = 100;

  /** The first coordinate is multiplied by this, so that distances are about true. */
  private final double shrink;

  private final double[] points;
  private final int[] places;
  private final PointTree tree;
  private final double[] reaches;
  private final Resampling.Builder weights = new Resampling.Builder();

  private Scattered(double shrink, double[] points, int[] places) {
    this.shrink = shrink;
    this.points = points;
    this.places = places;
    tree = new PointTree(points, 2);
    reaches = new double[places.length];
  }

  /** {@code longitudes} says whether the first coordinate is the same after a turn of 360. */
  static Resampling of(double[] x, double[] y, Space space, boolean longitudes) {
    double shrink =
        longitudes
            ? Math.cos(Math.toRadians(Math.min(80, Math.abs(space.lower(1) + space.upper(1)) / 2)))
            : 1;
    double margin = Math.max(space.extent(0), space.extent(1)) / 8;
    for (int round = 0; ; round++) {
      DoubleStream.Builder points = DoubleStream.builder();
      IntStream.Builder places = IntStream.builder();
      for (int i = 0; i < x.length; i++) {
        for (int turn = longitudes ? -2 : 0; turn <= (longitudes ? 2 : 0); turn++) {
          double turned = x[i] + 360 * turn;
          if (isNear(space, 0, turned, longitudes ? Math.min(margin, 30) : margin)
              && isNear(space, 1, y[i], margin)) {
            points.add(turned * shrink).add(y[i]);
            places.add(i);
          }
        }
      }
      int[] kept = places.build().toArray();
      if (kept.length >= Math.min(x.length, LEAST_KEPT) || round == 6) {
        return kept.length < 2
            ? Resampling.nowhere()
            : new Scattered(shrink, points.build().toArray(), kept).onto(space);
      }
      margin *= 4;
    }
  }

  private static boolean isNear(Space space, int axis, double coordinate, double margin) {
    return coordinate >= space.lower(axis) - margin && coordinate <= space.upper(axis) + margin;
  }

  private Resampling onto(Space space) {
    int every = Math.max(1, places.length / 1000);
    double[] spacings =
        IntStream.range(0, places.length / every)
            .mapToDouble(i -> apart(i * every, 1))
            .filter(d -> d > 0)
            .sorted()
            .toArray();
    if (spacings.length == 0) {
      return Resampling.nowhere();
    }
    double spacing = spacings[spacings.length / 2];
    double[] lower = new double[2];
    double[] upper = new double[2];
    for (int axis = 0; axis < 2; axis++) {
      int along = axis;
      double scale = axis == 0 ? shrink : 1;
      DoubleSummaryStatistics span =
          IntStream.range(0, places.length)
              .mapToDouble(i -> points[2 * i + along])
              .summaryStatistics();
      lower[axis] = Math.max(space.lower(axis), (span.getMin() - spacing / 2) / scale);
      upper[axis] = Math.min(space.upper(axis), (span.getMax() + spacing / 2) / scale);
      if (lower[axis] >= upper[axis]) {
        return Resampling.nowhere();
      }
    }
    // Nodes fall between the places, so it takes more of them to keep the peaks.
    double width = (upper[0] - lower[0]) * shrink;
    double height = upper[1] - lower[1];
    double step =
        Math.max(
            spacing / 3,
            Math.max(
                Math.sqrt(width * height / Lattice.MOST_NODES), Math.max(width, height) / 4000));
    Lattice lattice =
        new Lattice(
            List.of(
                Lattice.Axis.over(lower[0], upper[0], step / shrink),
                Lattice.Axis.over(lower[1], upper[1], step)));
    for (int node = 0; node < lattice.size(); node++) {
      double[] at = lattice.position(node);
      at[0] *= shrink;
      if (step < spacing || !average(at, step / 2)) {
        interpolate(at);
      }
      weights.endNode();
    }
    return weights.build(lattice);
  }

  /** How far a place is from its neighbour of some rank. */
  private double apart(int point, int rank) {
    int[] near = tree.neighbours(point, rank);
    return distance(near[near.length - 1], new double[] {points[2 * point], points[2 * point + 1]});
  }

  private double distance(int point, double[] at) {
    double dx = points[2 * point] - at[0];
    double dy = points[2 * point + 1] - at[1];
    return Math.sqrt(dx * dx + dy * dy);
  }

  private boolean average(double[] at, double half) {
    List<Integer> inside = new ArrayList<>();
    tree.within(
        new double[] {at[0] - half, at[1] - half},
        new double[] {at[0] + half, at[1] + half},
        inside::add);
    if (inside.size() < CROWD) {
      return false;
    }
    int taken = Math.min(inside.size(), 4 * CROWD);
    for (int k = 0; k < taken; k++) {
      weights.add(places[inside.get((int) ((k + 0.5) * inside.size() / taken))], 1.0 / taken);
    }
    return true;
  }

  /** Gives a node no weights if it lies in a hole, or over half a cell outside the source. */
  private void interpolate(double[] at) {
    int[] near = tree.nearest(at, at, CANDIDATES[0]);
    int nearest = near[0];
    if (reaches[nearest] == 0) {
      reaches[nearest] = apart(nearest, 6);
    }
    if (distance(nearest, at) <= reaches[nearest]
        && !triangle(near, at)
        && !triangle(tree.nearest(at, at, CANDIDATES[1]), at)
        && distance(nearest, at) <= 0.75 * apart(nearest, 1)) {
      weights.add(places[nearest], 1);
    }
  }

  /** Of the triangles that hold a point, Delaunay's has the least mean squared distance from it. */
  private boolean triangle(int[] near, double[] at) {
    int count = near.length;
    double[] x = new double[count];
    double[] y = new double[count];
    for (int i = 0; i < count; i++) {
      x[i] = points[2 * near[i]] - at[0];
      y[i] = points[2 * near[i] + 1] - at[1];
    }
    double least = Double.POSITIVE_INFINITY;
    int[] corners = {};
    double[] shares = {};
    for (int a = 0; a < count; a++) {
      for (int b = a + 1; b < count; b++) {
        double facingC = x[a] * y[b] - x[b] * y[a];
        for (int c = b + 1; c < count; c++) {
          double facingA = x[b] * y[c] - x[c] * y[b];
          double facingB = x[c] * y[a] - x[a] * y[c];
          double area = facingA + facingB + facingC;
          double u = facingA / area;
          double v = facingB / area;
          double w = facingC / area;
          if (u >= -1e-9
              && v >= -1e-9
              && w >= -1e-9
              && Math.abs(area) > 1e-9 * (x[c] * x[c] + y[c] * y[c])) {
            double cost =
                u * (x[a] * x[a] + y[a] * y[a])
                    + v * (x[b] * x[b] + y[b] * y[b])
                    + w * (x[c] * x[c] + y[c] * y[c]);
            if (cost < least) {
              least = cost;
              corners = new int[] {a, b, c};
              shares = new double[] {u, v, w};
            }
          }
        }
      }
    }
    for (int k = 0; k < corners.length; k++) {
      weights.add(places[near[corners[k]]], shares[k]);
    }
    return corners.length > 0;
  }
}
