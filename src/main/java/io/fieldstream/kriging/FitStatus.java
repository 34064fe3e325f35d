package io.fieldstream.kriging;

import java.util.Locale;

/** How a fit went. */
public enum FitStatus {
  OK,
  /**
   * Some trend terms were dropped: the sensors are in one place or in a line, or a covariate is
   * constant.
   */
  REDUCED_TREND,
  /**
   * The likelihood rises to the end of lambda's range: the data look like pure noise, or show none.
   */
  LAMBDA_AT_BOUND,
  /**
   * The values are all equal, or lie exactly on the trend. The map is the trend, and has no error.
   */
  CONSTANT,
  /** There are no more samples than trend terms. There is no field. */
  TOO_FEW_SAMPLES,
  /** The equations could not be solved to working precision. There is no field. */
  SINGULAR;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
