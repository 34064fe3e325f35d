package io.fieldstream.feed;

import io.fieldstream.window.Location;
import io.fieldstream.window.Reading;

/** What became of a row. */
public sealed interface Outcome {
  /** A usable reading; its position is normalized, or still to come from a location. */
  record Used(Reading reading) implements Outcome {}

  /** A usable row of a station list. */
  record Located(Location location) implements Outcome {}

  /** A valid row with no wanted value. */
  record Skipped() implements Outcome {}

  /** An unusable row. */
  record Rejected(Reason reason, String detail) implements Outcome {}
}
