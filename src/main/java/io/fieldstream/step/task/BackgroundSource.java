package io.fieldstream.step.task;

import io.fieldstream.model.Slice;

/** Where a window's background comes from. */
@FunctionalInterface
public interface BackgroundSource {
  BackgroundSource NONE = (variable, window) -> Slice.NONE;

  /** A variable's background in a window, or {@link Slice#NONE}. */
  Slice at(String variable, long window);
}
