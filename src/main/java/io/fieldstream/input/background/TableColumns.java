package io.fieldstream.input.background;

import io.fieldstream.config.BackgroundConfig;
import io.fieldstream.config.Config;
import io.fieldstream.input.netcdf.Role;
import io.fieldstream.input.table.Coordinates;
import io.fieldstream.input.table.Text;
import io.fieldstream.input.table.Unit;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/**
 * Where a table keeps a background.
 *
 * @param time none if the table holds at all times
 * @param run the column that says when the model's run began, or empty
 */
record TableColumns(List<String> time, List<String> position, String value, String run) {
  private static final List<String> TIMES =
      List.of("valid_time", "time", "timestamp", "datetime", "date_time", "date");
  private static final List<String> RUNS =
      List.of("run", "reference_time", "forecast_reference_time", "reftime");

  static TableColumns find(List<String> names, BackgroundConfig wanted, Config config)
      throws IOException {
    List<String> position =
        Stream.of(
                wanted.position(),
                wanted.axes(),
                called(names, Role.LONGITUDE, Role.LATITUDE),
                called(names, Role.X, Role.Y))
            .limit(wanted.position().isEmpty() ? 4 : 1)
            .skip(wanted.position().isEmpty() ? 1 : 0)
            .map(way -> way.subList(0, Math.min(way.size(), wanted.axes().size())))
            .filter(
                way ->
                    way.size() == wanted.axes().size()
                        && has(names, way.stream().map(Coordinates::cellOf).toList()))
            .findFirst()
            .orElseThrow(
                () ->
                    new IOException(
                        "it has no columns "
                            + Names.list(
                                wanted.position().isEmpty() ? wanted.axes() : wanted.position())
                            + ", but "
                            + Names.list(names)
                            + ". Say which are the position, as in "
                            + Names.example(wanted, "position: [east, north]")));
    if (!has(names, wanted.time())) {
      throw new IOException(
          "it has no column " + Names.list(wanted.time()) + ", but " + Names.list(names));
    }
    List<String> time =
        !wanted.time().isEmpty()
            ? wanted.time()
            : Stream.concat(
                    Stream.of(
                        List.of(TIMES.get(0)), config.input().time(), List.of("date", "time")),
                    TIMES.stream().map(List::of))
                .filter(way -> !way.isEmpty() && has(names, way))
                .findFirst()
                .orElse(List.of());
    // Beside a valid time, xarray's tables have the run as their time.
    String run =
        Stream.concat(
                RUNS.stream(), time.equals(List.of(TIMES.get(0))) ? Stream.of("time") : Stream.of())
            .filter(name -> has(names, List.of(name)) && Text.indexOf(name, time) < 0)
            .findFirst()
            .orElse("");
    List<String> taken =
        Stream.of(time, position.stream().map(Coordinates::cellOf).toList(), List.of(run))
            .flatMap(List::stream)
            .toList();
    List<String> others =
        names.stream()
            .filter(name -> !name.startsWith("$") && Text.indexOf(name, taken) < 0)
            .toList();
    return new TableColumns(time, position, Names.variable(wanted, config, others), run);
  }

  private static boolean has(List<String> names, List<String> wanted) {
    return wanted.stream().allMatch(name -> Text.indexOf(name, names) >= 0);
  }

  private static List<String> called(List<String> names, Role first, Role second) {
    return Stream.of(first, second)
        .flatMap(role -> names.stream().filter(role::isCalled).limit(1))
        .toList();
  }

  /** The unit in a name such as "pm25 (µg/m³)", or empty. */
  String unit() {
    String inner = value.replaceFirst(".*[(\\[](.+)[)\\]]\\s*$", "$1");
    return !inner.equals(value) && Unit.known(inner).isPresent() ? inner : "";
  }
}
