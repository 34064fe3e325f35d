package io.fieldstream.wire;

import io.fieldstream.config.Config;

/** The setting that would help when readings are rejected, in one sentence for an operator. */
public final class Advice {
  private static final String RECOVER = " `fieldstream reset` then takes in those already sent.";

  private Advice() {}

  public static String of(String reason, Config config) {
    return switch (reason) {
      case "late" ->
          (config.timing().revise().isPresent()
                  ? "Lengthen window.revise."
                  : "Set window.revise, such as 7d, so that a late reading reopens its window.")
              + RECOVER;
      case "out-of-bounds" -> "Widen space.bounds, or check input.position." + RECOVER;
      case "bad-position" -> "Check input.position; longitude comes first.";
      case "bad-time" -> "Check input.time and input.time-format.";
      case "future" -> "Check input.zone, and the sensor's clock.";
      case "bad-value" -> "If the value means that there is none, add it to input.missing.";
      case "out-of-range" -> "Widen input.valid, or add the value to input.missing.";
      case "no-location" ->
          "Publish the sensor's location, with its id as the readings spell it." + RECOVER;
      case "bad-note" -> "Mend the field that the rejection names, and send the note again.";
      case "too-large" -> "Send shorter ids and smaller messages.";
      default -> "Check that the messages are as the config's input section describes them.";
    };
  }
}
