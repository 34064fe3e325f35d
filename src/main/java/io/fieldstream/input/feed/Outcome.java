package io.fieldstream.input.feed;

import io.fieldstream.input.table.Text;
import io.fieldstream.window.Location;
import io.fieldstream.window.Reading;

/** What became of a row. */
public sealed interface Outcome {
  /**
   * A usable reading; its position is normalized, or still to come from a location.
   *
   * @param dropped how many of its values were taken out as invalid
   */
  record Used(Reading reading, int dropped) implements Outcome {
    public Used(Reading reading) {
      this(reading, 0);
    }
  }

  /** A usable row of a station list. */
  record Located(Location location) implements Outcome {}

  /**
   * A valid row with no wanted value.
   *
   * @param filtered whether the config leaves it out by a column's value
   */
  record Skipped(boolean filtered) implements Outcome {}

  /**
   * An unusable row.
   *
   * @param sensor the one that it names; empty if that is not known
   */
  record Rejected(Reason reason, String detail, String sensor) implements Outcome {
    public Rejected(Reason reason, String detail) {
      this(reason, detail, "");
    }

    public Rejected from(String named) {
      return new Rejected(reason, detail, named);
    }

    /** That of a reading whose position never came. */
    public static Rejected unplaced(Reading reading) {
      return new Rejected(
          Reason.NO_LOCATION,
          "no location of sensor " + Text.quote(reading.sensor()) + " holds at its time",
          reading.sensor());
    }
  }
}
