package io.fieldstream.space;

import java.util.Arrays;

/** A geometry with its bounds and distance. Immutable. */
public final class Space {
  /** The Earth's mean radius. */
  public static final double EARTH_RADIUS_KM = 6371.0088;

  private final Geometry geometry;
  private final double[][] bounds;
  private final Distance distance;
  private final double radius;

  /**
   * A space.
   *
   * @param bounds the lower and upper bound of each axis, both inside
   * @param radius the globe's radius, in the unit that kernels measure in
   */
  public Space(Geometry geometry, double[][] bounds, Distance distance, double radius) {
    this.geometry = geometry;
    this.bounds = Arrays.stream(bounds).map(double[]::clone).toArray(double[][]::new);
    this.distance = distance;
    this.radius = radius;
    require(
        geometry.distances().contains(distance),
        "distance "
            + distance
            + " has no meaning on the "
            + geometry
            + "; use one of "
            + geometry.distances());
    require(radius > 0 && Double.isFinite(radius), "radius must be positive");
    require(
        bounds.length == geometry.dimensions(),
        "the "
            + geometry
            + " needs "
            + geometry.dimensions()
            + " pairs of bounds, not "
            + bounds.length);
    for (double[] pair : bounds) {
      require(
          pair.length == 2 && pair[0] < pair[1] && Math.abs(pair[0]) + Math.abs(pair[1]) < 1e100,
          "each pair of bounds must be [lower, upper] with lower under upper; cross the date line"
              + " as [170, 190]");
    }
    if (onGlobe()) {
      require(
          lower(1) >= -90 && upper(1) <= 90,
          "latitude bounds must lie within [-90, 90]; longitude comes first");
      require(
          extent(0) <= 360 && lower(0) >= -360 && upper(0) <= 540,
          "longitude bounds must be degrees that span at most 360");
    } else if (geometry.periodic()) {
      require(
          extent(0) == 360,
          "the first bounds of the " + geometry + " must span 360, such as [0, 360]");
    }
  }

  /** A space with the geometry's default distance. */
  public static Space of(Geometry geometry, double[]... bounds) {
    return new Space(geometry, bounds, geometry.distances().get(0), EARTH_RADIUS_KM);
  }

  /** The whole Earth, with great-circle distances in kilometres. */
  public static Space earth() {
    return of(Geometry.SPHERE, new double[] {-180, 180}, new double[] {-90, 90});
  }

  private static void require(boolean condition, String problem) {
    if (!condition) {
      throw new IllegalArgumentException(problem);
    }
  }

  public Geometry geometry() {
    return geometry;
  }

  public Distance distance() {
    return distance;
  }

  public int dimensions() {
    return bounds.length;
  }

  public double lower(int axis) {
    return bounds[axis][0];
  }

  public double upper(int axis) {
    return bounds[axis][1];
  }

  public double extent(int axis) {
    return upper(axis) - lower(axis);
  }

  /** Whether positions are longitude and latitude, and distances are measured on a globe. */
  public boolean onGlobe() {
    return geometry == Geometry.SPHERE
        || (geometry == Geometry.RECTANGLE && distance != Distance.EUCLIDEAN);
  }

  /** Whether the first coordinate is an angle in degrees, the same after a turn of 360. */
  public boolean hasLongitude() {
    return onGlobe() || geometry.periodic();
  }

  /** The metric that kernels measure with. */
  public Metric metric() {
    return metric(radius);
  }

  /** The same metric on a globe of another radius. */
  public Metric metric(double globeRadius) {
    if (onGlobe()) {
      return new Metric.Globe(globeRadius, distance == Distance.GREAT_CIRCLE);
    }
    return distance == Distance.CHORDAL
        ? new Metric.Tube(dimensions())
        : new Metric.Flat(dimensions(), geometry.periodic());
  }

  /**
   * Rewrites a position in place to its one spelling: the longitude in the bounds' convention, and
   * no negative zero.
   */
  public void normalize(double[] position) {
    if (hasLongitude()) {
      double west = extent(0) == 360 ? lower(0) : lower(0) + extent(0) / 2 - 180;
      double turns = Math.floor((position[0] - west) / 360);
      if (turns != 0 && Math.abs(position[0]) <= 540) {
        // Rounding makes 253.2748 the very double that -106.7252 parses to.
        position[0] = Math.rint((position[0] - 360 * turns) * 1e12) / 1e12;
      }
    }
    for (int axis = 0; axis < position.length; axis++) {
      position[axis] += 0.0;
    }
  }

  /** Whether the position can exist in this geometry, inside the bounds or not. */
  public boolean isPossible(double[] position) {
    for (double coordinate : position) {
      if (!Double.isFinite(coordinate)) {
        return false;
      }
    }
    return position.length == dimensions()
        && (!hasLongitude()
            || (position[0] >= Math.min(-180, lower(0)) && position[0] <= Math.max(360, upper(0))))
        && (!onGlobe() || Math.abs(position[1]) <= 90);
  }

  /** Whether a normalized position is inside the bounds or on their edge. */
  public boolean contains(double[] position) {
    for (int axis = 0; axis < bounds.length; axis++) {
      if (!(position[axis] >= lower(axis) && position[axis] <= upper(axis))) {
        return false;
      }
    }
    return true;
  }

  @Override
  public String toString() {
    return geometry + " " + Arrays.deepToString(bounds) + " " + distance + " " + radius;
  }
}
