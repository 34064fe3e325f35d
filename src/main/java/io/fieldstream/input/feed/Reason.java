package io.fieldstream.input.feed;

import java.util.Locale;

/** Why input was rejected. */
public enum Reason {
  UNPARSEABLE,
  TOO_LARGE,
  BAD_VALUE,
  OUT_OF_RANGE,
  BAD_TIME,
  BAD_POSITION,
  OUT_OF_BOUNDS,
  FUTURE,
  LATE,
  NO_LOCATION,
  BAD_NOTE;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
