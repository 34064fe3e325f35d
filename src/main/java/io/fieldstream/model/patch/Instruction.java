package io.fieldstream.model.patch;

import io.fieldstream.model.Bytes;
import java.util.Locale;

/**
 * An operator's note that is in force in a window, for one of a lane's variables.
 *
 * @param from the first window in which it is in force
 * @param to the last such window
 * @param successor the sensor that takes over a replaced one's site; else empty
 */
public record Instruction(
    String sensor, int variable, Action action, long from, long to, String successor) {
  /** What a note says. Of several in force, the first in this order decides about the readings. */
  public enum Action {
    REPLACED,
    RETIRED,
    INVALID,
    MUTE,
    REAL,
    SERVICED;

    /** Whether the sensor's readings are left out. */
    public boolean leavesOut() {
      return this != REAL && this != SERVICED;
    }

    /** Whether the sensor is gone from the network. */
    public boolean retires() {
      return this == REPLACED || this == RETIRED;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  void write(Bytes.Writer out) {
    out.putText(sensor)
        .putInt(variable)
        .putText(action.name())
        .putLong(from)
        .putLong(to)
        .putText(successor);
  }

  static Instruction read(Bytes.Reader in) {
    return new Instruction(
        in.getText(),
        in.getInt(),
        Action.valueOf(in.getText()),
        in.getLong(),
        in.getLong(),
        in.getText());
  }
}
