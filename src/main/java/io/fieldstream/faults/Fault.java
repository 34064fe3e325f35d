package io.fieldstream.faults;

import java.util.Locale;

/** A way for a sensor to be wrong. Stored state depends on the order of these. */
public enum Fault {
  /** A sample far from what its neighbours imply. */
  OUTLIER,
  /** One value again and again, while the neighbours move. */
  STUCK,
  /** An error of one sign that persists over windows. */
  BIAS,
  /** No sample, while others report. */
  SILENT;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
