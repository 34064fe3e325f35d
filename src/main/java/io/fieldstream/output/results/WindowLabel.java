package io.fieldstream.output.results;

import io.fieldstream.window.Readings;
import io.fieldstream.window.Windows;
import java.time.Instant;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Which window a record is for, and whether it is final. */
public record WindowLabel(@Nullable Instant start, @Nullable Instant end, boolean isFinal) {
  public static WindowLabel of(Windows windows, long window, boolean isFinal) {
    return new WindowLabel(windows.start(window), windows.end(window), isFinal);
  }

  /** A key that a window's provisional and final records share. */
  public String key(Object... parts) {
    return (start == null ? "all" : start.toString())
        + (parts.length == 0 ? "" : "/" + join(parts));
  }

  /**
   * The key of one sample's record. A sensor may have several positions in a window, and several
   * times.
   */
  public String sampleKey(String prefix, Readings samples, int index) {
    return sampleKey(
        prefix, samples.sensor(index), timeOf(samples, index), samples.position(index));
  }

  String sampleKey(String prefix, String sensor, @Nullable Instant time, double[] position) {
    return key(
        prefix
            + escape(sensor)
            + (time == null ? "" : "/" + time)
            + "/"
            + Arrays.stream(position).mapToObj(Double::toString).collect(Collectors.joining(",")));
  }

  /** Joins parts with slashes. */
  static String join(Object... parts) {
    return Arrays.stream(parts).map(String::valueOf).collect(Collectors.joining("/"));
  }

  /** A name made safe to stand between slashes, so that different names cannot give one key. */
  public static String escape(String name) {
    return name.replace("%", "%25").replace("/", "%2F");
  }

  static @Nullable Instant timeOf(Readings samples, int index) {
    return samples.time(index) == Windows.NONE ? null : Instant.ofEpochMilli(samples.time(index));
  }
}
