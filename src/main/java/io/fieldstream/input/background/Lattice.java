package io.fieldstream.input.background;

import io.fieldstream.model.Slice;
import java.util.List;

/** A slice's nodes along one or two axes, the first fastest. */
record Lattice(List<Axis> axes) {
  /** The most nodes in all, unless an axis is given some more to reach past the bounds. */
  static final int MOST_NODES = 400 * 400;

  /** Evenly spaced nodes. */
  record Axis(double lower, double step, int count) {
    /** Nodes from one end to the other, at most about a step apart. */
    static Axis over(double lower, double upper, double step) {
      int gaps = (int) Math.ceil((upper - lower) / step - 1e-6);
      return new Axis(lower, gaps == 0 ? step : (upper - lower) / gaps, gaps + 1);
    }

    double at(int node) {
      return lower + node * step;
    }
  }

  int size() {
    return axes.stream().mapToInt(Axis::count).reduce(1, Math::multiplyExact);
  }

  double[] position(int node) {
    Axis first = axes.get(0);
    return axes.size() == 1
        ? new double[] {first.at(node)}
        : new double[] {first.at(node % first.count), axes.get(1).at(node / first.count)};
  }

  Slice slice(float[] values) {
    return new Slice(
        axes.stream().mapToDouble(Axis::lower).toArray(),
        axes.stream().mapToDouble(Axis::step).toArray(),
        axes.stream().mapToInt(Axis::count).toArray(),
        values);
  }
}
