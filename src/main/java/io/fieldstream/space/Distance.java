package io.fieldstream.space;

import java.util.Locale;

/** How far apart two positions are. */
public enum Distance {
  /** The usual one; on a ring or cylinder the first coordinate's difference wraps. */
  EUCLIDEAN,
  /** The straight line through the globe, or through the cylinder. */
  CHORDAL,
  /** The shortest way over the globe. */
  GREAT_CIRCLE;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
