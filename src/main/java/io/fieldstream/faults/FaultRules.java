package io.fieldstream.faults;

/**
 * When to raise alerts.
 *
 * @param threshold the size of score that makes an outlier
 * @param stuckWindows the equal values in a row that make a sensor stuck
 * @param biasScore the size that the running mean of a sensor's scores must reach
 * @param silentWindows the windows in a row without a sample that make a sensor silent
 */
public record FaultRules(double threshold, int stuckWindows, double biasScore, int silentWindows) {
  public static final FaultRules DEFAULT = new FaultRules(Screening.DEFAULT_THRESHOLD, 5, 2.5, 3);

  public FaultRules {
    if (!(threshold > 0 && biasScore > 0 && stuckWindows >= 2 && silentWindows >= 1)) {
      throw new IllegalArgumentException(
          "threshold and bias must be positive, stuck-windows at least 2 and silent-windows at"
              + " least 1");
    }
  }
}
