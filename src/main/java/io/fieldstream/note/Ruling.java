package io.fieldstream.note;

import io.fieldstream.model.patch.Instruction.Action;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Unpacker;

/**
 * A note as it holds in whole windows, from one to another, both included.
 *
 * @param variable empty for all of the sensor's
 */
public record Ruling(
    String sensor, Action action, long first, long last, String variable, String successor) {
  public boolean covers(String name) {
    return variable.isEmpty() || variable.equals(name);
  }

  /** Whether it only sets the readings aside, and so says nothing of the sensor's state. */
  public boolean pauses() {
    return action == Action.MUTE || action == Action.INVALID;
  }

  public void write(Packer out) {
    out.putText(sensor)
        .putText(action.name())
        .putLong(first)
        .putLong(last)
        .putText(variable)
        .putText(successor);
  }

  public static Ruling read(Unpacker in) {
    return new Ruling(
        in.getText(),
        Action.valueOf(in.getText()),
        in.getLong(),
        in.getLong(),
        in.getText(),
        in.getText());
  }
}
