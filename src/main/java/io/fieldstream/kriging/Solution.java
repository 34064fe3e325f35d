package io.fieldstream.kriging;

/**
 * The model solved for one lambda. With K = ΦQ⁻¹Φ', the samples' covariance is sigma2 (K + lambda
 * W⁻¹).
 */
interface Solution {
  TrendSolution trend();

  /** log |W^½ K W^½ + lambda I|. */
  double logDeterminant();

  /** Finishes the work that only the chosen lambda needs. Call it once. */
  Smoother smoother();

  /**
   * Replaces each sample's residual, and one less its leverage, if this form can compute them
   * without subtracting near equals.
   */
  default void sharpen(double[] residuals, double[] freedom) {}

  /** Simple kriging from the samples; safe to call from several threads. */
  interface Smoother {
    /**
     * Smooths to some rows.
     *
     * @param smoothed receives, for each row, the kriged value of each trend column and then of y
     * @return each row's kriging variance with the trend known, in units of sigma2
     */
    double[] smooth(Rows rows, double[] smoothed);
  }
}
