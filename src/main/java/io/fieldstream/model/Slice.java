package io.fieldstream.model;

import java.util.Arrays;

/**
 * A background at one time: values on a regular lattice in a space's first one or two coordinates.
 * Immutable.
 */
public final class Slice {
  /** A background that says nothing of any place. */
  public static final Slice NONE =
      new Slice(new double[0], new double[0], new int[0], new float[0]);

  /** Between nodes, those that have a value must have this share of the weight. */
  private static final double LEAST_WEIGHT = 0.25;

  private final double[] lower;
  private final double[] step;
  private final int[] counts;
  private final float[] values;

  /**
   * A lattice, whose arrays are not copied.
   *
   * @param lower the first node's position
   * @param step the positive distance between nodes on each axis
   * @param values one for each node, the first axis fastest; NaN where there is none
   */
  public Slice(double[] lower, double[] step, int[] counts, float[] values) {
    int nodes = counts.length == 0 ? 0 : Arrays.stream(counts).reduce(1, Math::multiplyExact);
    if (counts.length > 2 || values.length != nodes) {
      throw new IllegalArgumentException("give one value for each node of one or two axes");
    }
    this.lower = lower;
    this.step = step;
    this.counts = counts;
    this.values = values;
  }

  public boolean isNone() {
    return values.length == 0;
  }

  /** Whether it has two different values. */
  public boolean varies() {
    float first = Float.NaN;
    for (float value : values) {
      if (value < first || value > first) {
        return true;
      }
      first = Float.isNaN(value) ? first : value;
    }
    return false;
  }

  /** The value at a position. See {@link #at(double[], int)}. */
  public double at(double[] position) {
    return at(position, 0);
  }

  /**
   * The value at the position that starts at an offset, interpolated along each axis. It is NaN
   * over half a step beyond the lattice, and where the nodes around it have no value.
   */
  public double at(double[] positions, int offset) {
    if (isNone()) {
      return Double.NaN;
    }
    double x = index(0, positions[offset]);
    double y = counts.length == 1 ? 0 : index(1, positions[offset + 1]);
    if (Double.isNaN(x + y)) {
      return Double.NaN;
    }
    double sum = 0;
    double total = 0;
    for (int corner = 0; corner < 4; corner++) {
      int i = (int) x + corner % 2;
      int j = (int) y + corner / 2;
      double weight = (1 - Math.abs(x - i)) * (1 - Math.abs(y - j));
      if (weight > 0 && !Float.isNaN(values[j * counts[0] + i])) {
        sum += weight * values[j * counts[0] + i];
        total += weight;
      }
    }
    return total < LEAST_WEIGHT ? Double.NaN : sum / total;
  }

  private double index(int axis, double coordinate) {
    double index = (coordinate - lower[axis]) / step[axis];
    return index >= -0.5 && index <= counts[axis] - 0.5
        ? Math.max(0, Math.min(counts[axis] - 1, index))
        : Double.NaN;
  }

  public void write(Bytes.Writer out) {
    out.putDoubles(lower).putDoubles(step).putInts(counts).putFloats(values);
  }

  public static Slice read(Bytes.Reader in) {
    return new Slice(in.getDoubles(), in.getDoubles(), in.getInts(), in.getFloats());
  }
}
