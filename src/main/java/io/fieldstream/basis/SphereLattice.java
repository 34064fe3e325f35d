package io.fieldstream.basis;

import io.fieldstream.linalg.Dense;
import io.fieldstream.space.Metric;
import io.fieldstream.space.PointIndex;
import io.fieldstream.space.Space;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** The vertices of a subdivided icosahedron that lie inside some bounds. Spacing is in radians. */
final class SphereLattice implements Lattice {
  static final int MAX_GRID_LEVEL = 8;

  private static final Metric UNIT_SPHERE = new Metric.Globe(1, true);

  private final double spacing;
  private final double[][] positions;
  private final double[][] points;
  private final PointIndex index;
  private final double neighbourLimit;

  SphereLattice(Space space, int gridLevel) {
    spacing = Math.scalb(1.408, 1 - gridLevel);
    positions =
        vertices(1 << (gridLevel - 1)).stream()
            .map(
                vertex -> {
                  double[] position = {
                    Math.toDegrees(Math.atan2(vertex[1], vertex[0])),
                    Math.toDegrees(Math.atan2(vertex[2], Math.hypot(vertex[0], vertex[1])))
                  };
                  space.normalize(position);
                  return position;
                })
            .filter(space::contains)
            .toArray(double[][]::new);
    points = Arrays.stream(positions).map(UNIT_SPHERE::point).toArray(double[][]::new);
    neighbourLimit = UNIT_SPHERE.separationWithin(spacing);
    index = new PointIndex(UNIT_SPHERE, points, spacing);
  }

  /** The points of the flat faces when each edge is cut in {@code steps}, each once. */
  private static Collection<double[]> vertices(int steps) {
    double golden = (1 + Math.sqrt(5)) / 2;
    double[][] corners = new double[12][3];
    for (int i = 0; i < 12; i++) {
      corners[i][(i / 4 + 1) % 3] = (i & 1) == 0 ? 1 : -1;
      corners[i][(i / 4 + 2) % 3] = (i & 2) == 0 ? golden : -golden;
    }
    Map<Long, double[]> vertices = new LinkedHashMap<>();
    for (int a = 0; a < 12; a++) {
      for (int b = a + 1; b < 12; b++) {
        for (int c = b + 1; c < 12; c++) {
          if (isEdge(corners[a], corners[b])
              && isEdge(corners[a], corners[c])
              && isEdge(corners[b], corners[c])) {
            addFace(corners, new int[] {a, b, c}, steps, vertices);
          }
        }
      }
    }
    return vertices.values();
  }

  private static boolean isEdge(double[] a, double[] b) {
    return UNIT_SPHERE.separation(a, 0, b, 0) < 5;
  }

  /** A vertex is named by its corners that have weight, so faces agree on the edges they share. */
  private static void addFace(
      double[][] corners, int[] face, int steps, Map<Long, double[]> vertices) {
    for (int i = 0; i <= steps; i++) {
      for (int j = 0; i + j <= steps; j++) {
        int[] weights = {i, j, steps - i - j};
        long name = 0;
        double[] vertex = new double[3];
        for (int k = 0; k < 3; k++) {
          name = weights[k] == 0 ? name : (name * 12 + face[k]) * 1021 + weights[k];
          for (int axis = 0; axis < 3; axis++) {
            vertex[axis] += weights[k] * corners[face[k]][axis];
          }
        }
        vertices.putIfAbsent(name, vertex);
      }
    }
  }

  @Override
  public int count() {
    return positions.length;
  }

  @Override
  public double spacing() {
    return spacing;
  }

  @Override
  public double[] position(int node) {
    return positions[node].clone();
  }

  @Override
  public int floor() {
    return 1;
  }

  /**
   * The weights predict any linear function on the node's tangent plane exactly, or are equal if
   * too few neighbours span it.
   */
  @Override
  public void neighbours(int node, Neighbour visitor) {
    List<Integer> near = new ArrayList<>();
    index.near(
        points[node],
        neighbourLimit,
        (other, separation) -> {
          if (other != node) {
            near.add(other);
          }
        });
    double longitude = Math.toRadians(positions[node][0]);
    double latitude = Math.toRadians(positions[node][1]);
    DMatrixRMaj design = new DMatrixRMaj(near.size(), 3);
    for (int k = 0; k < near.size(); k++) {
      double[] point = points[near.get(k)];
      double outward = point[0] * Math.cos(longitude) + point[1] * Math.sin(longitude);
      design.set(k, 0, 1);
      design.set(k, 1, (point[1] * Math.cos(longitude) - point[0] * Math.sin(longitude)) / spacing);
      design.set(k, 2, (point[2] * Math.cos(latitude) - outward * Math.sin(latitude)) / spacing);
    }
    DMatrixRMaj normal = CommonOps_DDRM.multTransA(design, design, null);
    boolean spans =
        near.size() >= 3 && CommonOps_DDRM.det(normal) > 1e-9 && CommonOps_DDRM.invert(normal);
    for (int k = 0; k < near.size(); k++) {
      visitor.visit(
          near.get(k),
          spans ? Dense.dot(design.data, 3 * k, normal.data, 0, 3) : 1.0 / near.size());
    }
  }
}
