package io.fieldstream.basis;

/**
 * Gives φ'Q⁻¹φ for the raw values that a level has just appended to a row, from entry {@code from}.
 */
@FunctionalInterface
interface RowVariance {
  double of(BasisRow row, int from);
}
