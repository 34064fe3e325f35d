package io.fieldstream.feed;

import io.fieldstream.config.Config;
import io.fieldstream.config.InputConfig;
import io.fieldstream.config.LocationsConfig;
import io.fieldstream.table.Expectation;
import io.fieldstream.table.Row;
import io.fieldstream.table.Text;
import io.fieldstream.table.TimeParser;
import io.fieldstream.window.Layout;
import io.fieldstream.window.Location;
import io.fieldstream.window.Reading;
import io.fieldstream.window.Windows;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Applies the config's {@code input} and {@code locations} sections to rows. Thread-safe. */
public final class RowMapper {
  private final Config config;
  private final InputConfig input;
  private final Layout layout;
  private final Admission admission;
  private final double[] missingNumbers;
  private final TimeParser commonTimes;

  public RowMapper(Config config) {
    this.config = config;
    input = config.input();
    layout = config.layout();
    admission = new Admission(config);
    missingNumbers =
        input.missing().stream().mapToDouble(mark -> Text.number(mark, true)).toArray();
    commonTimes = input.times().withoutFormat();
  }

  /** The header of a file of readings. It may lack some variables, which other files bring. */
  public Expectation readingColumns() {
    List<String> required = new ArrayList<>(input.sensor());
    required.addAll(input.time());
    input.pair().ifPresent(pair -> required.addAll(List.of(pair.variable(), pair.value())));
    input.weight().ifPresent(required::add);
    if (config.locations().isEmpty()) {
      required.addAll(input.position());
      required.addAll(covariateFields());
    }
    return new Expectation(
        input.columns(),
        required,
        input.pair().isPresent() ? List.of() : input.fields().subList(0, layout.variables()));
  }

  /** The header of a station list. */
  public Expectation locationColumns() {
    LocationsConfig locations = config.locations().orElseThrow();
    return Expectation.of(
        Stream.of(locations.sensor(), locations.position(), locations.since())
            .flatMap(List::stream)
            .toList());
  }

  private List<String> covariateFields() {
    return input.fields().subList(layout.variables(), input.fields().size());
  }

  /**
   * The rows that a row stands for: the items of its nested list if each is a whole reading, or
   * else itself.
   */
  public List<Row> expand(Row row) {
    List<Row> entries = input.entries().isEmpty() ? null : row.entries(input.entries().get());
    if (entries == null || entries.isEmpty()) {
      return List.of(row);
    }
    boolean oneReading =
        input.pair().isPresent()
            && Stream.of(input.sensor(), input.time(), input.position())
                .flatMap(List::stream)
                .allMatch(
                    name ->
                        entries.stream()
                            .allMatch(entry -> Objects.equals(entry.get(name), row.get(name))));
    return oneReading ? List.of(row) : entries;
  }

  /** The reading in a row from {@link #expand}, judged at a time on the wall clock. */
  public Outcome reading(Row row, long now) {
    try {
      requireWhole(row);
      String sensor = input.sensor().isEmpty() ? ownId(row.origin()) : joined(row, input.sensor());
      long time =
          input.time().isEmpty() ? Windows.NONE : time(joined(row, input.time()), input.times());
      double[] position =
          input.position().isEmpty()
              ? Layout.absent(layout.dimensions())
              : numbers(row, input.position(), Reason.BAD_POSITION);
      return admission.check(new Reading(sensor, time, position, values(row)), now);
    } catch (Refusal refusal) {
      return refusal.outcome();
    }
  }

  /**
   * The location in a row of a station list. Its time may be in the readings' format or any common
   * one.
   */
  public Outcome location(Row row) {
    LocationsConfig locations = config.locations().orElseThrow();
    try {
      requireWhole(row);
      String text = joined(row, locations.since());
      long since;
      try {
        since = Text.isAbsent(text) ? Windows.NONE : time(text, input.times());
      } catch (Refusal otherFormat) {
        since = time(text, commonTimes);
      }
      return admission.check(
          new Location(
              joined(row, locations.sensor()),
              since,
              numbers(row, locations.position(), Reason.BAD_POSITION),
              numbers(row, covariateFields(), Reason.BAD_VALUE)));
    } catch (Refusal refusal) {
      return refusal.outcome();
    }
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

  private double[] values(Row row) {
    double[] values = Layout.absent(layout.width());
    for (int column = input.pair().isPresent() ? layout.variables() : 0;
        column < layout.weightAt();
        column++) {
      values[column] = number(row, input.fields().get(column), Reason.BAD_VALUE);
    }
    if (input.weight().isPresent()) {
      values[layout.weightAt()] = number(row, input.weight().get(), Reason.BAD_VALUE);
    }
    input
        .pair()
        .ifPresent(
            pair -> {
              for (Row entry : input.entries().map(row::entries).orElse(List.of(row))) {
                int column =
                    Text.indexOf(Objects.toString(entry.get(pair.variable()), ""), input.fields());
                double value =
                    column < 0 ? Double.NaN : number(entry, pair.value(), Reason.BAD_VALUE);
                if (!Double.isNaN(value)) {
                  values[column] = value;
                }
              }
            });
    return values;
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

  private double[] numbers(Row row, List<String> names, Reason reason) {
    double[] numbers = new double[names.size()];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = number(row, names.get(i), reason);
    }
    return numbers;
  }

  /**
   * NaN for no value. A number that marks missing values is taken at its word in a position, where
   * -99 can be real.
   */
  private double number(Row row, String name, Reason reason) {
    String text = row.get(name);
    if (text == null || Text.isAbsent(text)) {
      return Double.NaN;
    }
    double number = Text.number(text, row.hasDecimalCommas());
    if (!Double.isFinite(number)) {
      if (input.missing().contains(text)) {
        return Double.NaN;
      }
      throw new Refusal(
          reason,
          name
              + " is "
              + Text.quote(text)
              + ", not a finite number; if that means no value, add it to input.missing");
    }
    for (double mark : missingNumbers) {
      if (number == mark && (reason != Reason.BAD_POSITION || Math.abs(mark) > 360)) {
        return Double.NaN;
      }
    }
    return number;
  }

  /** Ends the mapping of one row. It has no stack trace, since a bad file may throw millions. */
  private static final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final Reason reason;

    Refusal(Reason reason, String detail) {
      super(detail, null, false, false);
      this.reason = reason;
    }

    Outcome outcome() {
      return new Outcome.Rejected(reason, String.valueOf(getMessage()));
    }
  }
}
