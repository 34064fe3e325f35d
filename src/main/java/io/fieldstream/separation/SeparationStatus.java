package io.fieldstream.separation;

import java.util.Locale;

/** How a separation went. */
public enum SeparationStatus {
  OK,
  /** The rotations did not settle; the sources given are the last estimate. */
  NO_CONVERGENCE,
  /** There are no more complete samples than variables. */
  TOO_FEW_SAMPLES,
  CONSTANT_VARIABLE,
  /** A variable is a copy, or a linear combination, of others. */
  DEPENDENT_VARIABLES,
  /** No kernel holds a pair of samples. */
  NO_PAIRS;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
