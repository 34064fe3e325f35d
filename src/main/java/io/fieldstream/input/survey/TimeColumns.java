package io.fieldstream.input.survey;

import io.fieldstream.input.table.Text;
import io.fieldstream.input.table.TimeParser;
import java.time.DateTimeException;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Finds the columns that hold the time: a whole one, a date and a clock, or a year and its parts.
 */
final class TimeColumns {
  static final String DIGITS =
      "(18|19|20)\\d\\d(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])((\\d\\d){0,3}|["
          + " _]\\d.*|\\d\\d:\\d\\d)";

  static final String WITH_OFFSET = ".*:\\d\\d.*(Z|UTC|GMT|[+-]\\d\\d(:?\\d\\d)?)";

  private static final String CLOCK =
      "(?i)\\d{1,2}[:h]\\d\\d(:\\d\\d([.,]\\d+)?)? ?([AP]M)? ?(Z|UTC|GMT|[+-]\\d\\d:?\\d\\d)?";
  private static final List<TimeParser> PARSERS =
      Stream.of(TimeParser.DAY_FIRST, TimeParser.MONTH_FIRST, TimeParser.YEAR_FIRST)
          .map(format -> new TimeParser(format, ZoneOffset.UTC))
          .toList();

  private TimeColumns() {}

  /** Takes them, in the order in which they join; none if the table has no time. */
  static List<Column> find(Table table) {
    Optional<Column> whole =
        table.free().stream()
            .filter(TimeColumns::holdsDates)
            .max(Comparator.comparingDouble(TimeColumns::merit));
    boolean hasParts =
        table.find(TimeColumns::holdsYears, Term.YEAR).isPresent()
            && table.find(column -> true, Term.MONTH, Term.DAY_OF_YEAR).isPresent();
    return whole.isEmpty() || (hasParts && merit(whole.get()) < 6)
        ? inParts(table)
        : withClock(table, table.take(whole.get()));
  }

  /** A reading's own time changes from row to row. One in UTC, and a period's start, come first. */
  private static double merit(Column column) {
    return (column.distinct() > 1 ? 4 : 0)
        + (column.is(Term.BOOKKEEPING_TIME) ? 0 : 2)
        + (column.name.startsWith("$") ? -1 : 0)
        + (column.is(Term.TIME) ? 0.5 : 0)
        + (column.is(Term.END) ? 0 : 1.2)
        + (isUtc(column) ? 0.5 : 0)
        + (hasClock(column) ? 0.6 : 0)
        + 2.0 * column.filled() / column.texts.length
        - 2;
  }

  private static boolean isUtc(Column column) {
    return column.name.matches("(?i).*(utc|gmt).*") || column.example().matches(WITH_OFFSET);
  }

  private static boolean hasClock(Column column) {
    return column.counts.keySet().stream()
        .anyMatch(
            text ->
                column.isNumeric()
                    ? text.matches("\\d{9,}.*|.*[.,]\\d*[1-9]\\d*")
                    : text.matches(".*(\\d[:hT]\\d|\\d{4}[ _]\\d+$).*"));
  }

  private static boolean holdsDates(Column column) {
    if (!column.isNumeric()) {
      return column.mostly(text -> isDate(text) || text.matches(DIGITS));
    }
    boolean named = column.is(Term.TIME) && Kind.of(column.name) == Kind.OTHER;
    boolean id =
        Stream.of(Term.STATION_ID, Term.DEVICE_ID, Term.STATION, Term.ID).anyMatch(column::is);
    return (!id && column.mostly(text -> text.matches(DIGITS)) && (named || column.distinct() > 1))
        || (named
            && (holdsDayNumbers(column) || column.mostly(text -> Text.number(text, true) > 1e8)));
  }

  /** From 1927 to 2064. */
  static boolean holdsDayNumbers(Column column) {
    return column.isNumeric() && column.range.getMin() > 10_000 && column.range.getMax() < 60_000;
  }

  /** Whether a text is a date in some common form that is no bare number. */
  static boolean isDate(String text) {
    return text.length() >= 6
        && text.length() < 60
        && text.chars().anyMatch(Character::isDigit)
        && Double.isNaN(Text.number(text, true))
        && PARSERS.stream().anyMatch(parser -> parses(parser, text));
  }

  static boolean isMonth(String text) {
    return text.matches("\\p{L}+\\.?") && isDate("1 " + text + " 2000");
  }

  static boolean parses(TimeParser parser, String text) {
    try {
      parser.parse(text);
      return true;
    } catch (DateTimeException e) {
      return false;
    }
  }

  /** A date, and the time of day that stands nearest after it. */
  static List<Column> withClock(Table table, Column date) {
    List<Column> columns = new ArrayList<>(List.of(date));
    if (!hasClock(date)) {
      columns.addAll(clock(table, table.names().indexOf(date.name)));
    }
    return columns;
  }

  private static List<Column> clock(Table table, int after) {
    List<String> names = table.names();
    Optional<Column> clock =
        table.free().stream()
            .filter(column -> column.mostly(text -> text.replaceAll("\\h", " ").matches(CLOCK)))
            .min(
                Comparator.comparingInt(
                    column -> Math.floorMod(names.indexOf(column.name) - after, names.size() + 1)));
    if (clock.isPresent()) {
      return List.of(table.take(clock.get()));
    }
    List<Column> parts = new ArrayList<>();
    table.take(TimeColumns::holdsClockNumbers, Term.HOUR, Term.SURELY_TIME).ifPresent(parts::add);
    for (Term term : List.of(Term.MINUTE, Term.SECOND)) {
      if (!parts.isEmpty() && parts.get(parts.size() - 1).range.getMax() < 60) {
        table.take(part -> isWhole(part, 0, 59), term).ifPresent(parts::add);
      }
    }
    return parts;
  }

  /** Hours, or hours and minutes as 0730, or a spreadsheet's fractions of a day. */
  private static boolean holdsClockNumbers(Column column) {
    return isWhole(column, 0, 2400) || (column.isFractional() && column.range.getMax() < 1);
  }

  private static boolean isWhole(Column column, int least, int most) {
    return column.isNumeric()
        && !column.isFractional()
        && column.range.getMin() >= least
        && column.range.getMax() <= most;
  }

  static boolean holdsYears(Column column) {
    return isWhole(column, 1000, 2200) || (column.is(Term.YEAR) && isWhole(column, 0, 99));
  }

  /** Of two columns called mm, the first is the month. */
  private static List<Column> inParts(Table table) {
    List<Column> columns = new ArrayList<>();
    table.take(TimeColumns::holdsYears, Term.YEAR, Term.TIME).ifPresent(columns::add);
    if (columns.isEmpty()) {
      return columns;
    }
    Optional<Column> month =
        table.take(
            column -> isWhole(column, 1, 12) || column.mostly(TimeColumns::isMonth), Term.MONTH);
    month.ifPresent(columns::add);
    Optional<Column> day =
        month.isPresent()
            ? table.take(column -> isWhole(column, 1, 31), Term.DAY)
            : table.take(column -> isWhole(column, 1, 366), Term.DAY_OF_YEAR, Term.DAY);
    if (day.isPresent()) {
      columns.add(day.get());
      columns.addAll(clock(table, table.names().indexOf(day.get().name)));
    }
    return columns;
  }
}
