package io.fieldstream.model.quality;

/** The evidence of a bias that is put down to the sensor's clock. */
public final class WrongClock {
  private static final String ADVICE = "Check its clock and its time zone.";

  private WrongClock() {}

  static String evidence(int hoursAhead) {
    return "Its readings rise and fall about "
        + Math.abs(hoursAhead)
        + (hoursAhead > 0 ? " hours before" : " hours after")
        + " its neighbours'. "
        + ADVICE;
  }

  /** Whether an alert's evidence is such. */
  public static boolean isNamedBy(String evidence) {
    return evidence.endsWith(ADVICE);
  }
}
