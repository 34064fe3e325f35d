package io.fieldstream.space;

import java.util.List;
import java.util.Locale;

/** The shape of the domain. Everything else reads a geometry's traits from here. */
public enum Geometry {
  INTERVAL(1, false, Distance.EUCLIDEAN),
  RECTANGLE(2, false, Distance.EUCLIDEAN, Distance.CHORDAL, Distance.GREAT_CIRCLE),
  BOX(3, false, Distance.EUCLIDEAN),
  RING(2, true, Distance.EUCLIDEAN, Distance.CHORDAL),
  CYLINDER(3, true, Distance.EUCLIDEAN, Distance.CHORDAL),
  SPHERE(2, true, Distance.GREAT_CIRCLE, Distance.CHORDAL);

  private final int dimensions;
  private final boolean periodic;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<Distance> distances;

  Geometry(int dimensions, boolean periodic, Distance... distances) {
    this.dimensions = dimensions;
    this.periodic = periodic;
    this.distances = List.of(distances);
  }

  /** The coordinates of a position. */
  public int dimensions() {
    return dimensions;
  }

  /** Whether the first axis is a longitude that closes on itself. */
  public boolean periodic() {
    return periodic;
  }

  /** The distances that have a meaning here, the default first. */
  public List<Distance> distances() {
    return distances;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
