package io.fieldstream.input.feed;

import io.fieldstream.config.Config;
import io.fieldstream.input.table.TimeParser;
import io.fieldstream.space.Space;
import io.fieldstream.window.Layout;
import io.fieldstream.window.Location;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Windows;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The checks that every reading and location must pass, whatever form it came in. */
public final class Admission {
  private static final int MAX_SENSOR_LENGTH = 200;

  /** Sums of squares of smaller numbers cannot overflow, even with weights. */
  private static final double LARGEST = 1e50;

  private static final long CLOCK_TOLERANCE = Duration.ofHours(1).toMillis();

  private final Config config;
  private final Space space;
  private final Layout layout;
  private final List<String> names;
  private final boolean timed;

  public Admission(Config config) {
    this.config = config;
    space = config.space();
    layout = config.layout();
    names = Stream.concat(config.valueNames().stream(), Stream.of("weight")).toList();
    timed = !(config.windows() instanceof Windows.All);
  }

  /** Judges a reading at a time on the wall clock, and normalizes its position in place. */
  public Outcome check(Reading reading, long now) {
    boolean awaitsLocation =
        config.locations().isPresent() && Arrays.stream(reading.position()).allMatch(Double::isNaN);
    Outcome problem = checkSensor(reading.sensor());
    problem = problem != null ? problem : checkTime(reading.time(), now);
    problem = problem != null || awaitsLocation ? problem : checkPosition(reading.position());
    int dropped = config.input().cleaning().dropsInvalid() ? dropInvalid(reading.values()) : 0;
    problem = problem != null ? problem : checkValues(reading.values(), 0);
    if (problem instanceof Outcome.Rejected rejected && !config.input().sensor().isEmpty()) {
      return rejected.from(reading.sensor());
    }
    return problem != null
        ? problem
        : layout.present(reading.values(), 0) == 0
            ? new Outcome.Skipped(false)
            : new Outcome.Used(reading, dropped);
  }

  /** Takes out the invalid values, and counts them. If all are, they stay and reject their row. */
  private int dropInvalid(double[] values) {
    int invalid = 0;
    for (int column = 0; column < layout.variables(); column++) {
      invalid += isInvalid(column, values[column]) ? 1 : 0;
    }
    if (invalid == 0 || invalid == layout.present(values, 0)) {
      return 0;
    }
    for (int column = 0; column < layout.variables(); column++) {
      values[column] = isInvalid(column, values[column]) ? Double.NaN : values[column];
    }
    return invalid;
  }

  private boolean isInvalid(int variable, double value) {
    double[] range = config.input().valid()[variable];
    return value < range[0] || value > range[1];
  }

  /** Judges a location, and normalizes its position in place. */
  public Outcome check(Location location) {
    Outcome problem = checkSensor(location.sensor());
    problem = problem != null ? problem : checkPosition(location.position());
    problem = problem != null ? problem : checkValues(location.covariates(), layout.variables());
    return problem != null ? problem : new Outcome.Located(location);
  }

  private static @Nullable Outcome checkSensor(String sensor) {
    if (sensor.length() > MAX_SENSOR_LENGTH) {
      return new Outcome.Rejected(
          Reason.TOO_LARGE, "the sensor's id is over " + MAX_SENSOR_LENGTH + " characters long");
    }
    return sensor.isEmpty() ? new Outcome.Rejected(Reason.UNPARSEABLE, "it names no sensor") : null;
  }

  private @Nullable Outcome checkTime(long time, long now) {
    if (time == Windows.NONE) {
      return timed ? new Outcome.Rejected(Reason.BAD_TIME, "it has no time") : null;
    }
    if (time < TimeParser.EARLIEST) {
      return new Outcome.Rejected(Reason.BAD_TIME, "its time is before year 1");
    }
    return time > now + CLOCK_TOLERANCE
        ? new Outcome.Rejected(
            Reason.FUTURE, Instant.ofEpochMilli(time) + " is over an hour ahead of the clock")
        : null;
  }

  private @Nullable Outcome checkPosition(double[] position) {
    if (!space.isPossible(position)) {
      return new Outcome.Rejected(
          Reason.BAD_POSITION,
          Arrays.stream(position).anyMatch(Double::isNaN)
              ? "it has no position"
              : Arrays.toString(position) + " is no possible position" + swapHint(position));
    }
    space.normalize(position);
    return space.contains(position)
        ? null
        : new Outcome.Rejected(
            Reason.OUT_OF_BOUNDS,
            Arrays.toString(position) + " is outside space.bounds" + swapHint(position));
  }

  private String swapHint(double[] position) {
    if (position.length != space.dimensions() || position.length < 2) {
      return "";
    }
    double[] swapped = position.clone();
    swapped[0] = position[1];
    swapped[1] = position[0];
    if (!space.isPossible(swapped)) {
      return "";
    }
    space.normalize(swapped);
    return space.contains(swapped) ? "; it would fit with longitude and latitude swapped" : "";
  }

  private @Nullable Outcome checkValues(double[] values, int firstColumn) {
    for (int i = 0; i < values.length; i++) {
      int column = firstColumn + i;
      double value = values[i];
      if (Math.abs(value) > LARGEST) {
        return new Outcome.Rejected(
            Reason.BAD_VALUE,
            names.get(column) + " is " + value + ", beyond the limit of " + LARGEST);
      }
      if (column == layout.weightAt() && value < 1 / LARGEST) {
        return new Outcome.Rejected(
            Reason.BAD_VALUE, "the weight is " + value + ", and must be positive");
      }
      if (column < layout.variables() && isInvalid(column, value)) {
        return new Outcome.Rejected(
            Reason.OUT_OF_RANGE,
            names.get(column)
                + " is "
                + value
                + ", outside input.valid "
                + Arrays.toString(config.input().valid()[column]));
      }
    }
    return null;
  }
}
