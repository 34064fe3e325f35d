package io.fieldstream.input.feed;

import io.fieldstream.config.Config;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.Text;
import io.fieldstream.window.Location;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Windows;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Reads a reading or a location from the JSON in which a rejection shows one that came as Avro, so
 * that a rejection's content can be sent again as it is.
 */
final class OwnForm {
  private OwnForm() {}

  static boolean hasShape(Row row, String numbers) {
    return Objects.toString(row.get(numbers), "").startsWith("{")
        && Objects.toString(row.get("position"), "").startsWith("[")
        && row.get("sensor") != null;
  }

  static Optional<Reading> reading(Row row, Config config) {
    if (!hasShape(row, "values")) {
      return Optional.empty();
    }
    double[] values =
        Arrays.copyOf(numbers(row, "values", config.valueNames()), config.layout().width());
    values[config.layout().weightAt()] =
        number(row, row.get("weight") == null ? "/values/weight" : "weight");
    String sensor = Objects.toString(row.get("sensor"));
    return time(row, "time")
        .map(
            time ->
                new Reading(
                    sensor.equals("null") ? RowMapper.ownId(row.origin()) : sensor,
                    time,
                    position(row, config),
                    values));
  }

  static Optional<Location> location(Row row, Config config) {
    return !hasShape(row, "covariates")
        ? Optional.empty()
        : time(row, "since")
            .map(
                since ->
                    new Location(
                        Objects.toString(row.get("sensor")),
                        since,
                        position(row, config),
                        numbers(row, "covariates", config.besideVariables())));
  }

  private static Optional<Long> time(Row row, String name) {
    String text = Objects.toString(row.get(name), "null");
    try {
      return Optional.of(text.equals("null") ? Windows.NONE : Instant.parse(text).toEpochMilli());
    } catch (DateTimeException | ArithmeticException e) {
      return Optional.empty();
    }
  }

  private static double[] position(Row row, Config config) {
    return IntStream.range(0, config.space().dimensions())
        .mapToDouble(axis -> number(row, "/position/" + axis))
        .toArray();
  }

  private static double[] numbers(Row row, String object, List<String> names) {
    return names.stream()
        .mapToDouble(
            name -> number(row, "/" + object + "/" + name.replace("~", "~0").replace("/", "~1")))
        .toArray();
  }

  private static double number(Row row, String name) {
    return Text.number(Objects.toString(row.get(name), ""), false);
  }
}
