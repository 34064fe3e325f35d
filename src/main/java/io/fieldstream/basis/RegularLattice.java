package io.fieldstream.basis;

import java.util.Arrays;

/**
 * Evenly spaced nodes in one to three dimensions, numbered with the first axis fastest.
 *
 * @param origin the position of node 0
 * @param counts the nodes along each axis
 * @param wrapped whether the first axis closes on itself
 */
record RegularLattice(double[] origin, int[] counts, double spacing, boolean wrapped)
    implements Lattice {
  /**
   * The lattice of one spacing that covers some bounds, with a buffer of nodes beyond each flat
   * edge.
   */
  static RegularLattice covering(double[][] bounds, double spacing, int buffer, boolean wrapped) {
    double[] origin = new double[bounds.length];
    int[] counts = new int[bounds.length];
    for (int axis = 0; axis < bounds.length; axis++) {
      double steps = (bounds[axis][1] - bounds[axis][0]) / spacing;
      boolean closes = wrapped && axis == 0;
      origin[axis] = bounds[axis][0] - (closes ? 0 : buffer * spacing);
      counts[axis] =
          (int) (closes ? Math.rint(steps) : Math.floor(steps + 2.0 * buffer + 1e-10) + 1);
    }
    return new RegularLattice(origin, counts, spacing, wrapped);
  }

  /** The nodes, without overflow. */
  double size() {
    return Arrays.stream(counts).asDoubleStream().reduce(1, (a, b) -> a * b);
  }

  @Override
  public int count() {
    return (int) size();
  }

  boolean wraps(int axis) {
    return wrapped && axis == 0;
  }

  int[] indices(int node) {
    int[] indices = new int[counts.length];
    int rest = node;
    for (int axis = 0; axis < counts.length; axis++) {
      indices[axis] = rest % counts[axis];
      rest /= counts[axis];
    }
    return indices;
  }

  @Override
  public double[] position(int node) {
    int[] indices = indices(node);
    double[] position = new double[counts.length];
    Arrays.setAll(position, axis -> origin[axis] + indices[axis] * spacing);
    return position;
  }

  @Override
  public int floor() {
    return 2 * counts.length;
  }

  @Override
  public void neighbours(int node, Neighbour visitor) {
    int[] indices = indices(node);
    int stride = 1;
    for (int axis = 0; axis < counts.length; axis++) {
      for (int step = -1; step <= 1; step += 2) {
        int index =
            wraps(axis) ? Math.floorMod(indices[axis] + step, counts[axis]) : indices[axis] + step;
        if (index >= 0 && index < counts[axis]) {
          visitor.visit(node + (index - indices[axis]) * stride, 1);
        }
      }
      stride *= counts[axis];
    }
  }
}
