package io.fieldstream.window;

/**
 * Where a sensor stands from some time on.
 *
 * @param since milliseconds since 1970, or {@link Windows#NONE} for always
 * @param covariates NaN where absent
 */
public record Location(String sensor, long since, double[] position, double[] covariates) {
  /** The reading at this position, with these covariates where it has none of its own. */
  public Reading place(Reading reading, Layout layout) {
    double[] values = reading.values().clone();
    for (int c = 0; c < covariates.length; c++) {
      if (Double.isNaN(values[layout.variables() + c])) {
        values[layout.variables() + c] = covariates[c];
      }
    }
    return new Reading(reading.sensor(), reading.time(), position, values);
  }
}
