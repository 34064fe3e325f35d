package io.fieldstream.input.feed;

import io.fieldstream.config.Arrangement;
import io.fieldstream.config.Config;
import io.fieldstream.config.IdMatch;
import io.fieldstream.config.InputConfig;
import io.fieldstream.config.LocationsConfig;
import io.fieldstream.input.table.Coordinates;
import io.fieldstream.input.table.Expectation;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.RowReader;
import io.fieldstream.input.table.Text;
import io.fieldstream.input.table.TimeParser;
import io.fieldstream.window.Layout;
import io.fieldstream.window.Location;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Windows;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Applies the config's {@code input} and {@code locations} sections to rows. Thread-safe. */
public final class RowMapper {
  private final Config config;
  private final InputConfig input;
  private final Layout layout;
  private final Admission admission;
  private final RowValues numbers;
  private final TimeParser commonTimes;
  private final IdMatch ids;
  private final @Nullable WideColumns wide;

  public RowMapper(Config config) {
    this.config = config;
    input = config.input();
    layout = config.layout();
    admission = new Admission(config);
    numbers = new RowValues(config);
    commonTimes = input.times().withoutFormat();
    ids = config.locations().map(LocationsConfig::match).orElse(IdMatch.EXACT);
    Arrangement.Wide columns = input.arrangement().wide().orElse(null);
    wide = columns == null ? null : new WideColumns(columns, keyColumns());
  }

  /** The names that say where and when a row's values belong. */
  public List<String> keyColumns() {
    List<String> keys = new ArrayList<>(input.sensor());
    keys.addAll(input.instrument());
    keys.addAll(input.time());
    input.pair().ifPresent(pair -> keys.addAll(List.of(pair.variable(), pair.value())));
    input.weight().ifPresent(keys::add);
    input.cleaning().unit().ifPresent(keys::add);
    keys.addAll(input.cleaning().keep().keySet());
    keys.addAll(input.cleaning().drop().keySet());
    if (config.locations().isEmpty()) {
      keys.addAll(input.position());
      keys.addAll(input.fields().subList(layout.variables(), input.fields().size()));
    }
    return keys;
  }

  /** The header of a file of readings. It may lack some variables, which other files bring. */
  public Expectation readingColumns() {
    return new Expectation(
        input.columns(),
        inHeader(keyColumns()),
        input.pair().isPresent()
            ? List.of()
            : inHeader(input.fields().subList(0, layout.variables())));
  }

  /** The header of a station list. One without a header has columns such as {@code column2}. */
  public Expectation locationColumns() {
    LocationsConfig locations = config.locations().orElseThrow();
    return Expectation.of(
        inHeader(
            Stream.of(locations.sensor(), locations.position(), locations.since())
                .flatMap(List::stream)
                .filter(name -> !name.matches(RowReader.UNNAMED + "\\d+(#.)?"))
                .toList()));
  }

  /** Whether the config takes something from outside the rows, such as a file's name. */
  boolean usesOuterNames() {
    return keyColumns().stream().anyMatch(name -> name.startsWith("$"));
  }

  private static List<String> inHeader(List<String> names) {
    return names.stream().filter(name -> !name.startsWith("$")).toList();
  }

  /**
   * The rows that a row stands for: those that a JSON object wraps, the cells of a wide table, the
   * items of a nested list if each is a whole reading, or else itself.
   */
  public List<Row> expand(Row row) {
    String list = input.arrangement().rows();
    List<Row> rows =
        list.isEmpty() && input.entries().isPresent() ? List.of(row) : row.unwrap(list);
    if (wide == null && input.entries().isEmpty()) {
      return rows;
    }
    List<Row> expanded = new ArrayList<>();
    rows.forEach(one -> expanded.addAll(wide != null ? wide.cells(one) : entries(one)));
    return expanded;
  }

  /** The stations that a row of a station list stands for. */
  public List<Row> expandLocations(Row row) {
    return row.unwrap(config.locations().orElseThrow().rows());
  }

  private List<Row> entries(Row row) {
    List<Row> entries = row.entries(input.entries().orElseThrow());
    if (entries == null || entries.isEmpty()) {
      return List.of(row);
    }
    boolean oneReading =
        input.pair().isPresent()
            && Stream.of(input.sensor(), input.instrument(), input.time(), input.position())
                .flatMap(List::stream)
                .map(Coordinates::cellOf)
                .allMatch(
                    name ->
                        entries.stream()
                            .allMatch(entry -> Objects.equals(entry.get(name), row.get(name))));
    return oneReading ? List.of(row) : entries;
  }

  /** The reading in a row from {@link #expand}, judged at a time on the wall clock. */
  public Outcome reading(Row row, long now) {
    Outcome outcome;
    try {
      requireWhole(row);
      outcome =
          isKept(row) ? admission.check(unjudgedReading(row), now) : new Outcome.Skipped(true);
    } catch (Refusal refusal) {
      outcome =
          refusal
              .outcome()
              .from(row instanceof Row.Broken || input.sensor().isEmpty() ? "" : sensorOf(row));
    }
    return outcome instanceof Outcome.Used
        ? outcome
        : OwnForm.reading(row, config).map(own -> admission.check(own, now)).orElse(outcome);
  }

  /** The reading in a row that is readable. */
  Reading unjudgedReading(Row row) {
    String sensor = sensorOf(row);
    long time =
        input.time().isEmpty()
            ? Windows.NONE
            : time(joined(row, input.time()), input.times()) + input.cleaning().shift();
    double[] position =
        input.position().isEmpty()
            ? Layout.absent(layout.dimensions())
            : numbers.position(row, input.position());
    return new Reading(sensor, time, position, numbers.values(row, sensor));
  }

  private String sensorOf(Row row) {
    String sensor = input.sensor().isEmpty() ? ownId(row.origin()) : station(row);
    String instrument = sensor.isEmpty() ? "" : joined(row, input.instrument());
    return instrument.isEmpty() ? sensor : sensor + " " + instrument;
  }

  /** The id under which a station list has a row's sensor. */
  String station(Row row) {
    return ids.apply(joined(row, input.sensor()));
  }

  private boolean isKept(Row row) {
    return numbers.isKept(row)
        || input.entries().map(row::entries).orElse(List.of()).stream().anyMatch(numbers::isKept);
  }

  /** How much later a reading's local time comes round again as clocks go back, or 0. */
  long repeatsAfter(Row row, Reading reading) {
    return input
        .times()
        .repeatsAfter(joined(row, input.time()), reading.time() - input.cleaning().shift());
  }

  /**
   * The location in a row of a station list. Its time may be in the readings' format or any common
   * one.
   */
  public Outcome location(Row row) {
    Outcome outcome;
    try {
      requireWhole(row);
      outcome = admission.check(unjudgedLocation(row));
    } catch (Refusal refusal) {
      outcome = refusal.outcome();
    }
    return outcome instanceof Outcome.Located
        ? outcome
        : OwnForm.location(row, config).map(admission::check).orElse(outcome);
  }

  /** The location in a row that is readable. */
  Location unjudgedLocation(Row row) {
    LocationsConfig locations = config.locations().orElseThrow();
    String text = joined(row, locations.since());
    long since;
    try {
      since = Text.isAbsent(text) ? Windows.NONE : time(text, input.times());
    } catch (Refusal otherFormat) {
      since = time(text, commonTimes);
    }
    return new Location(
        ids.apply(joined(row, locations.sensor())),
        since,
        numbers.position(row, locations.position()),
        numbers.covariates(row));
  }

  /** The id of a row that is its own sensor: its origin, with a long path shortened. */
  public static String ownId(String origin) {
    int cut = origin.length() - 150;
    return cut <= 0
        ? origin
        : Integer.toHexString(origin.substring(0, cut).hashCode()) + origin.substring(cut);
  }

  private static void requireWhole(Row row) {
    if (row instanceof Row.Broken broken) {
      throw new Refusal(
          broken.tooLarge() ? Reason.TOO_LARGE : Reason.UNPARSEABLE, broken.problem());
    }
  }

  /** Some cells joined with spaces; empty if any is. */
  private static String joined(Row row, List<String> names) {
    String result = "";
    for (String name : names) {
      String part = row.get(name);
      if (part == null || part.isEmpty() || part.equals("null")) {
        return "";
      }
      result = result.isEmpty() ? part : result + " " + part;
    }
    return result;
  }

  private static long time(String text, TimeParser parser) {
    try {
      return parser.parse(text);
    } catch (DateTimeException e) {
      throw new Refusal(
          Reason.BAD_TIME,
          text.isEmpty()
              ? "it has no time"
              : "the time is " + Text.quote(text) + ": " + e.getMessage());
    }
  }
}
