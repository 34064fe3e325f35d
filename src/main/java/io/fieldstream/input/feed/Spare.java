package io.fieldstream.input.feed;

import io.fieldstream.window.Location;
import io.fieldstream.window.Reading;
import java.util.Map;
import java.util.Optional;

/**
 * What a row holds beyond what today's config uses. A sender keeps it on the input topics, so that
 * a reset under wider bounds or more variables finds it.
 *
 * @param reading the row's, if it is readable and only the config keeps it from being used
 * @param location the same for a row of a station list
 * @param others its other numbers as they were written, by their column's name after {@link #RAW}
 */
public record Spare(
    Optional<Reading> reading, Optional<Location> location, Map<String, Double> others) {
  public static final String RAW = "raw:";
  public static final Spare NONE = of(Map.of());

  public static Spare of(Map<String, Double> others) {
    return new Spare(Optional.empty(), Optional.empty(), others);
  }
}
