package io.fieldstream.basis;

/** How a profile becomes a function of several coordinates. */
public enum Shape {
  /** The profile at the distance. */
  RADIAL,
  /** The product of the profile at each axis's difference. */
  TENSOR
}
