package io.fieldstream.kriging;

/**
 * How to settle the ratio of noise variance to field variance.
 *
 * @param value the ratio, or where to start looking for it; 0 for no hint
 * @param fitted whether to maximize the likelihood
 */
public record Lambda(double value, boolean fitted) {
  public Lambda {
    if (!(Double.isFinite(value) && (value > 0 || (fitted && value == 0)))) {
      throw new IllegalArgumentException("lambda must be positive");
    }
  }

  public static Lambda fixed(double value) {
    return new Lambda(value, false);
  }

  public static Lambda fit() {
    return new Lambda(0, true);
  }
}
