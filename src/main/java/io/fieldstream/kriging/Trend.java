package io.fieldstream.kriging;

import io.fieldstream.space.Geometry;

/** The fixed part of the field, before any covariates. */
public enum Trend {
  NONE,
  CONSTANT,
  /** A constant, and a slope along each coordinate that is not periodic. */
  LINEAR;

  /** Constant on the sphere, and linear elsewhere. */
  public static Trend defaultFor(Geometry geometry) {
    return geometry == Geometry.SPHERE ? CONSTANT : LINEAR;
  }
}
