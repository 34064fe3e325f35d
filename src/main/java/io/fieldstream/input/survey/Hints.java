package io.fieldstream.input.survey;

import io.fieldstream.input.table.Declared;
import java.util.List;

/** The user's own word on what files leave open. Whatever is empty is guessed. */
public record Hints(
    List<String> sensor, List<String> time, List<String> position, String timeFormat, String zone) {
  public static final Hints NONE = new Hints(List.of(), List.of(), List.of(), "", "");

  /** As the only name of the sensor or the time: there is none. */
  static final List<String> NO_COLUMN = List.of("none");

  /** These, and the file's own word on the time and the position where they leave those open. */
  Hints or(Declared declared) {
    return new Hints(
        sensor,
        time.isEmpty() ? declared.time() : time,
        position.isEmpty() ? declared.position() : position,
        timeFormat,
        zone);
  }
}
