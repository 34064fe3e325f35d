package io.fieldstream.note;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.model.patch.Instruction.Action;
import io.fieldstream.window.Windows;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Unpacker;
import java.time.Instant;
import java.util.UUID;

/**
 * The operator's word on a sensor, for a stretch of time.
 *
 * @param from milliseconds since 1970, included
 * @param to excluded; {@link #NO_END} if it has none
 * @param variable empty for all of the sensor's
 * @param successor empty unless the sensor is replaced
 */
public record Note(
    String sensor,
    Action action,
    long from,
    long to,
    String variable,
    String successor,
    String text) {
  public static final long NO_END = Long.MAX_VALUE;

  /** The id of a note that was given none. It follows from the content, so a repeat is harmless. */
  String ownId() {
    return "%016x".formatted(UUID.nameUUIDFromBytes(toBytes()).getLeastSignificantBits());
  }

  /** The first window that its time overlaps. */
  public long first(Windows windows) {
    return windows.first(from);
  }

  /** The last such window. */
  public long last(Windows windows) {
    return to == NO_END ? Windows.END : windows.last(to - 1);
  }

  /** As {@link NoteReader} reads it, with its times in UTC. */
  public ObjectNode toJson(String id) {
    return JsonNodeFactory.instance
        .objectNode()
        .put("id", id)
        .put("sensor", sensor)
        .put("action", action.toString())
        .put("from", Instant.ofEpochMilli(from).toString())
        .put("to", to == NO_END ? null : Instant.ofEpochMilli(to).toString())
        .put("variable", variable.isEmpty() ? null : variable)
        .put("successor", successor.isEmpty() ? null : successor)
        .put("text", text);
  }

  public byte[] toBytes() {
    return new Packer()
        .putText(sensor)
        .putText(action.name())
        .putLong(from)
        .putLong(to)
        .putText(variable)
        .putText(successor)
        .putText(text)
        .toBytes();
  }

  public static Note of(byte[] bytes) {
    Unpacker in = new Unpacker(bytes);
    return new Note(
        in.getText(),
        Action.valueOf(in.getText()),
        in.getLong(),
        in.getLong(),
        in.getText(),
        in.getText(),
        in.getText());
  }
}
