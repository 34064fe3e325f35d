package io.fieldstream.step.task;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.stored.TaskKind;

/**
 * One layer's or patch's part of a window, on its way from one step to the next.
 *
 * @param patch a name that lasts from window to window; empty for a whole layer
 * @param kind {@code WORK} holds a model's input or share, {@code FAILED} a cause in UTF-8, and
 *     {@code ALERTS} the alerts that a fit raised or cleared. {@code WITHDRAWN} says that the patch
 *     had results for this window, and has none now. {@code CIRCUMSTANCES} has no layer, and tells
 *     the gather what else bears on incidents.
 */
public record Task(String layer, String patch, TaskKind kind, byte[] content) {
  public static Task failed(String layer, String patch, String cause) {
    return new Task(layer, patch, TaskKind.FAILED, cause.getBytes(UTF_8));
  }

  public static Task withdrawn(String layer, String patch) {
    return new Task(layer, patch, TaskKind.WITHDRAWN, new byte[0]);
  }

  /** The name of the memory that a layer's patch has, and of the order that its tasks keep. */
  public static String lane(String layer, String patch) {
    return WindowLabel.escape(layer) + "/" + patch;
  }

  public String lane() {
    return lane(layer, patch);
  }
}
