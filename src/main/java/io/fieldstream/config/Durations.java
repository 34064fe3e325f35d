package io.fieldstream.config;

import static java.util.Objects.requireNonNull;

import io.fieldstream.input.table.Text;
import java.time.Duration;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Lengths of time as users write them: 500ms, 30s, 5m, 1h30m, 7d, 2w. */
public final class Durations {
  private static final Pattern PART =
      Pattern.compile("(\\d{1,9}(?:\\.\\d{1,9})?) ?(ms|s|min|m|h|d|w) ?");
  private static final Map<String, Long> MILLIS =
      Map.of(
          "ms",
          1L,
          "s",
          1000L,
          "m",
          60_000L,
          "min",
          60_000L,
          "h",
          3_600_000L,
          "d",
          86_400_000L,
          "w",
          604_800_000L);

  private Durations() {}

  public static Duration parse(String text) {
    double millis = 0;
    Matcher part = PART.matcher(text);
    int end = 0;
    while (part.region(end, text.length()).lookingAt()) {
      millis += Double.parseDouble(part.group(1)) * requireNonNull(MILLIS.get(part.group(2)));
      end = part.end();
    }
    if ((end == 0 || end < text.length() || millis > 1e14) && !text.equals("0")) {
      throw new IllegalArgumentException(
          Text.quote(text) + " is not a length of time such as 30s, 5m, 1h or 7d");
    }
    return Duration.ofMillis(Math.round(millis));
  }

  /**
   * A length as a user would write it, in the largest unit that divides it. Weeks are left as days.
   */
  public static String spell(long millis) {
    String unit =
        Stream.of("d", "h", "m", "s", "ms")
            .filter(name -> millis % requireNonNull(MILLIS.get(name)) == 0)
            .findFirst()
            .orElseThrow();
    return millis / requireNonNull(MILLIS.get(unit)) + unit;
  }
}
