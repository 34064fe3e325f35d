package io.fieldstream.faults;

import java.util.Locale;

/**
 * What is remembered of one sensor's variable, and the faults it now shows. Each step gives a new
 * history; comparing {@link #has} before and after tells what to raise and clear.
 *
 * @param value the last value
 * @param expected what the neighbours then implied
 * @param score the last score
 * @param repeats the windows in a row with that value
 * @param lowestExpected the least expected value over those windows
 * @param highestExpected the greatest
 * @param typicalError a running mean of the standard deviation of the sensor's errors
 * @param bias a running mean of its scores, each capped
 * @param seen the windows with a sample
 * @param missed the windows in a row without one
 * @param faults a bit for each {@link Fault} in force
 */
public record SensorHistory(
    double value,
    double expected,
    double score,
    int repeats,
    double lowestExpected,
    double highestExpected,
    double typicalError,
    double bias,
    int seen,
    int missed,
    int faults) {
  public static final SensorHistory NEW = new SensorHistory(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);

  /** The weight of the newest window in running means. */
  private static final double RATE = 0.25;

  public boolean has(Fault fault) {
    return (faults & bit(fault)) != 0;
  }

  /**
   * The history after a window in which the sensor had a sample, as a {@link Screening} judged it.
   */
  public SensorHistory observe(
      double newValue, double newExpected, double newScore, boolean flagged, FaultRules rules) {
    boolean repeated = seen > 0 && newValue == value;
    int run = repeated ? repeats + 1 : 1;
    double lowest = repeated ? Math.min(lowestExpected, newExpected) : newExpected;
    double highest = repeated ? Math.max(highestExpected, newExpected) : newExpected;
    double deviation = newScore == 0 ? typicalError : Math.abs((newValue - newExpected) / newScore);
    double typical = seen == 0 ? deviation : typicalError + RATE * (deviation - typicalError);
    // The cap keeps one gross error from passing for a bias.
    double cap = 1.6 * rules.biasScore();
    double newBias = bias + RATE * (Math.max(-cap, Math.min(cap, newScore)) - bias);
    // An alert clears at half the level that raised it, so that it does not flicker.
    boolean outlier =
        flagged || (has(Fault.OUTLIER) && newScore * Math.signum(score) > rules.threshold() / 2);
    boolean biased = Math.abs(newBias) > rules.biasScore() * (has(Fault.BIAS) ? 0.5 : 1);
    boolean stuck =
        repeated
            && (has(Fault.STUCK)
                || (run >= rules.stuckWindows() && typical > 0 && highest - lowest > 2 * typical));
    int now =
        (outlier ? bit(Fault.OUTLIER) : 0)
            | (stuck ? bit(Fault.STUCK) : 0)
            | (biased ? bit(Fault.BIAS) : 0);
    return new SensorHistory(
        newValue, newExpected, newScore, run, lowest, highest, typical, newBias, seen + 1, 0, now);
  }

  /**
   * The history after a window in which others had samples and this sensor did not. One that
   * reported only once is not missed.
   */
  public SensorHistory miss(FaultRules rules) {
    int silent = seen > 1 && missed + 1 >= rules.silentWindows() ? bit(Fault.SILENT) : 0;
    return new SensorHistory(
        value,
        expected,
        score,
        repeats,
        lowestExpected,
        highestExpected,
        typicalError,
        bias,
        seen,
        missed + 1,
        faults | silent);
  }

  /** The state of a fault in words and numbers. */
  public String evidence(Fault fault) {
    return switch (fault) {
      case OUTLIER ->
          words(
              "It reads %.4g where its neighbours imply %.4g, %.1f standard deviations away.",
              value, expected, Math.abs(score));
      case STUCK ->
          has(fault)
              ? words(
                  "It has read %.4g for %d windows, while its neighbours implied from %.4g to"
                      + " %.4g.",
                  value, repeats, lowestExpected, highestExpected)
              : words("It has moved to %.4g.", value);
      case BIAS ->
          words(
              "Over recent windows it reads %.1f standard deviations, about %.3g, %s what its"
                  + " neighbours imply.",
              Math.abs(bias), Math.abs(bias) * typicalError, bias > 0 ? "above" : "below");
      case SILENT ->
          has(fault)
              ? words("It has sent nothing for %d windows in which others did.", missed)
              : words("It reports again, and reads %.4g.", value);
    };
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency of the library.
  private static String words(String format, Object... numbers) {
    return String.format(Locale.ROOT, format, numbers);
  }

  @SuppressWarnings("EnumOrdinal") // The order is part of the stored format.
  private static int bit(Fault fault) {
    return 1 << fault.ordinal();
  }
}
