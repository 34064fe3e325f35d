package io.fieldstream.space;

/**
 * A distance, expressed through points in a Cartesian space.
 *
 * <p>Hot loops compare <em>separations</em>, the squared straight-line distances between points. A
 * separation rises with the distance, so no root or arcsine is needed to place a pair in a ring.
 */
public sealed interface Metric {
  /** The coordinates of a point. */
  int pointSize();

  /** Writes the point of the position at {@code from} to {@code points} at {@code to}. */
  void embed(double[] positions, int from, double[] points, int to);

  /** The point of one position. */
  default double[] point(double[] position) {
    double[] point = new double[pointSize()];
    embed(position, 0, point, 0);
    return point;
  }

  /** Whether the first coordinate of points repeats every 360. */
  default boolean wraps() {
    return false;
  }

  /** The size of the difference between two points' coordinates on one axis. */
  default double gap(int axis, double a, double b) {
    double gap = Math.abs(a - b);
    return axis == 0 && gap > 180 && wraps() ? 360 - gap : gap;
  }

  default double separation(double[] a, int aOffset, double[] b, int bOffset) {
    double sum = 0;
    for (int axis = 0; axis < pointSize(); axis++) {
      double gap = gap(axis, a[aOffset + axis], b[bOffset + axis]);
      sum += gap * gap;
    }
    return sum;
  }

  /** The distance at a separation. */
  default double distance(double separation) {
    return Math.sqrt(separation);
  }

  /** The distance between two positions. */
  default double between(double[] a, double[] b) {
    return distance(separation(point(a), 0, point(b), 0));
  }

  /**
   * The largest separation whose distance is at most the given one, to the last bit, so that ties
   * on a radius fall as they do with distances.
   */
  default double separationWithin(double distance) {
    long inside = 0;
    long outside = Double.doubleToLongBits(1e300);
    while (outside - inside > 1) {
      long middle = inside + (outside - inside) / 2;
      if (distance(Double.longBitsToDouble(middle)) <= distance) {
        inside = middle;
      } else {
        outside = middle;
      }
    }
    return Double.longBitsToDouble(inside);
  }

  /**
   * The angle in radians, counter-clockwise from the first axis, of the line from point a to point
   * b. For two dimensions.
   */
  double angle(double[] a, int aOffset, double[] b, int bOffset);

  /**
   * How far along one coordinate axis a neighbour within {@code distance} of a position can lie.
   */
  double halfWidth(double[] position, int axis, double distance);

  /** Euclidean distance, with the first axis wrapped or not. */
  record Flat(int pointSize, boolean wraps) implements Metric {
    @Override
    public void embed(double[] positions, int from, double[] points, int to) {
      System.arraycopy(positions, from, points, to, pointSize);
      if (wraps) {
        points[to] = Math.IEEEremainder(points[to], 360);
      }
    }

    @Override
    public double angle(double[] a, int aOffset, double[] b, int bOffset) {
      double across = b[bOffset] - a[aOffset];
      return Math.atan2(
          b[bOffset + 1] - a[aOffset + 1], wraps ? Math.IEEEremainder(across, 360) : across);
    }

    @Override
    public double halfWidth(double[] position, int axis, double distance) {
      return distance;
    }
  }

  /** Chords of a cylinder whose circumference is 360. */
  record Tube(int dimensions) implements Metric {
    private static final double RADIUS = 180 / Math.PI;

    @Override
    public int pointSize() {
      return dimensions + 1;
    }

    @Override
    public void embed(double[] positions, int from, double[] points, int to) {
      double longitude = radians(positions[from]);
      points[to] = RADIUS * Math.cos(longitude);
      points[to + 1] = RADIUS * Math.sin(longitude);
      System.arraycopy(positions, from + 1, points, to + 2, dimensions - 1);
    }

    @Override
    public double angle(double[] a, int aOffset, double[] b, int bOffset) {
      double turn =
          Math.atan2(
              a[aOffset] * b[bOffset + 1] - a[aOffset + 1] * b[bOffset],
              a[aOffset] * b[bOffset] + a[aOffset + 1] * b[bOffset + 1]);
      return Math.atan2(b[bOffset + 2] - a[aOffset + 2], RADIUS * turn);
    }

    @Override
    public double halfWidth(double[] position, int axis, double distance) {
      return axis > 0 ? distance : 2 * RADIUS * Math.asin(Math.min(1, distance / (2 * RADIUS)));
    }
  }

  /** Arcs or chords of a globe. Points lie on the unit sphere. */
  record Globe(double radius, boolean arcs) implements Metric {
    @Override
    public int pointSize() {
      return 3;
    }

    @Override
    public void embed(double[] positions, int from, double[] points, int to) {
      double longitude = radians(positions[from]);
      double latitude = Math.toRadians(positions[from + 1]);
      // A pole is one point whatever its longitude, but cos(π/2) does not round to zero.
      double across = Math.abs(positions[from + 1]) == 90 ? 0 : Math.cos(latitude);
      points[to] = across * Math.cos(longitude);
      points[to + 1] = across * Math.sin(longitude);
      points[to + 2] = Math.sin(latitude);
    }

    @Override
    public double separation(double[] a, int aOffset, double[] b, int bOffset) {
      double x = a[aOffset] - b[bOffset];
      double y = a[aOffset + 1] - b[bOffset + 1];
      double z = a[aOffset + 2] - b[bOffset + 2];
      return x * x + y * y + z * z;
    }

    @Override
    public double distance(double separation) {
      double chord = Math.sqrt(separation);
      return radius * (arcs ? 2 * arcsine(Math.min(1, chord / 2)) : chord);
    }

    /** The series of asin(x) / x in x². */
    private static final double[] SERIES = series(26);

    private static double[] series(int terms) {
      double[] series = new double[terms];
      double ratio = 1;
      for (int k = 0; k < terms; k++) {
        series[k] = ratio / (2 * k + 1);
        ratio *= (2 * k + 1.0) / (2 * k + 2);
      }
      return series;
    }

    /**
     * Math.asin is slow on Java 17. Each range takes as many terms as make the series exact to
     * rounding.
     */
    private static double arcsine(double x) {
      if (x > 0.5) {
        return Math.asin(x);
      }
      double square = x * x;
      double fourth = square * square;
      double even = 0;
      double odd = 0;
      for (int k = x < 0.05 ? 4 : x < 0.25 ? 12 : 24; k >= 0; k -= 2) {
        even = even * fourth + SERIES[k];
        odd = odd * fourth + SERIES[k + 1];
      }
      return x * (even + odd * square);
    }

    /** Measured from east at the pair's midpoint, which treats both ends alike. */
    @Override
    public double angle(double[] a, int aOffset, double[] b, int bOffset) {
      double x = a[aOffset] + b[bOffset];
      double y = a[aOffset + 1] + b[bOffset + 1];
      double z = a[aOffset + 2] + b[bOffset + 2];
      double east = x * (b[bOffset + 1] - a[aOffset + 1]) - y * (b[bOffset] - a[aOffset]);
      double north = (b[bOffset + 2] - a[aOffset + 2]) * Math.sqrt(x * x + y * y + z * z);
      return Math.atan2(north, east);
    }

    @Override
    public double halfWidth(double[] position, int axis, double distance) {
      double arc = arcs ? distance / radius : 2 * Math.asin(Math.min(1, distance / (2 * radius)));
      if (axis == 1) {
        return Math.toDegrees(arc);
      }
      double latitude = Math.toRadians(Math.abs(position[1]));
      return latitude + arc >= Math.PI / 2 - 1e-6
          ? 180
          : Math.toDegrees(Math.asin(Math.sin(arc) / Math.cos(latitude)));
    }
  }

  /** Gives 180 and -180 the same angle. */
  private static double radians(double longitude) {
    double wrapped = Math.abs(longitude) < 180 ? longitude : Math.IEEEremainder(longitude, 360);
    return Math.toRadians(wrapped == -180 ? 180 : wrapped);
  }
}
