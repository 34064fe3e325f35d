package io.fieldstream.basis;

/** The profile of a basis function. */
@FunctionalInterface
public interface BasisFunction {
  /** (1 - d)⁶ (35 d² + 18 d + 3) / 3. */
  BasisFunction WENDLAND =
      d -> {
        double cube = (1 - d) * (1 - d) * (1 - d);
        return cube * cube * ((35.0 / 3 * d + 6) * d + 1);
      };

  /** (1 - d²)³. */
  BasisFunction TRIWEIGHT = d -> (1 - d * d) * (1 - d * d) * (1 - d * d);

  /**
   * The value at a distance d, in units of the support, for 0 ≤ d &lt; 1. Beyond that it is taken
   * as zero.
   */
  double at(double d);
}
