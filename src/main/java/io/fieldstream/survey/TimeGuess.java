package io.fieldstream.survey;

import io.fieldstream.table.InputException;
import io.fieldstream.table.Text;
import io.fieldstream.table.TimeParser;
import java.time.DateTimeException;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The columns that hold the time, and their format.
 *
 * @param columns empty if the file has no time
 * @param format empty if the common forms will do
 */
record TimeGuess(List<String> columns, String format) {
  private static final Pattern SLASHED =
      Pattern.compile(
          "(\\d{1,2})([-/.])(\\d{1,2})\\2(\\d{4}|\\d{2})(?:([ T])\\d{1,2}:\\d\\d(:\\d\\d)?("
              + " [AP]M)?)?");
  private static final String CLOCK = "\\d{1,2}:\\d\\d(:\\d\\d(\\.\\d+)?)?Z?";
  private static final String NAMED = ".*(time|date|epoch|zeit|datum).*|ts|t|day|.*_at|last_seen";

  /** Finds the time; {@code givenFormat} is the user's own word on it, or empty. */
  static TimeGuess of(Columns columns, String givenFormat) {
    TimeParser parser = new TimeParser(givenFormat, ZoneOffset.UTC);
    Optional<Column> whole =
        columns
            .take(
                column ->
                    column.mostly(
                        text ->
                            SLASHED.matcher(text).matches()
                                || (parses(parser, text)
                                    && (!givenFormat.isEmpty()
                                        || Double.isNaN(Text.number(text, true))))),
                NAMED,
                ".*")
            .or(
                () ->
                    columns.take(
                        column -> column.isNumeric() && column.numbers.getMin() > 1e7, NAMED));
    if (whole.isEmpty()) {
      return inParts(columns);
    }
    Column date = whole.get();
    Optional<Column> clock =
        date.mostly(text -> !text.contains(":") && text.length() <= 10)
            ? columns.take(column -> column.mostly(text -> text.matches(CLOCK)), ".*")
            : Optional.empty();
    List<String> names =
        Stream.concat(Stream.of(date), clock.stream()).map(column -> column.name).toList();
    if (!givenFormat.isEmpty()) {
      return new TimeGuess(names, givenFormat);
    }
    String clockFormat =
        clock
            .map(column -> column.mostly(text -> text.length() <= 5) ? " H:mm" : " H:mm:ss")
            .orElse("");
    if (date.mostly(text -> text.matches("(19|20)\\d\\d[01]\\d[0-3]\\d(\\d{4}|\\d{6})?"))) {
      return new TimeGuess(
          names,
          "yyyyMMddHHmmss".substring(0, date.texts.keySet().iterator().next().length())
              + clockFormat);
    }
    return new TimeGuess(
        names,
        date.mostly(text -> SLASHED.matcher(text).matches())
            ? slashedFormat(date) + clockFormat
            : "");
  }

  private static boolean parses(TimeParser parser, String text) {
    try {
      parser.parse(text);
      return true;
    } catch (DateTimeException e) {
      return false;
    }
  }

  private static String slashedFormat(Column date) {
    List<Matcher> dates =
        date.texts.keySet().stream().map(SLASHED::matcher).filter(Matcher::matches).toList();
    Matcher example = dates.get(0);
    String mark = example.group(2);
    boolean dayFirst =
        mark.equals(".") || dates.stream().anyMatch(parts -> Integer.parseInt(parts.group(1)) > 12);
    String rest =
        mark
            + "y".repeat(example.group(4).length())
            + (example.group(5) == null
                ? ""
                : example.group(5).replace("T", "'T'")
                    + (example.group(7) == null ? "H" : "h")
                    + ":mm"
                    + (example.group(6) == null ? "" : ":ss")
                    + (example.group(7) == null ? "" : " a"));
    if (!dayFirst && dates.stream().noneMatch(parts -> Integer.parseInt(parts.group(3)) > 12)) {
      throw new InputException(
          "in "
              + Text.quote(date.name)
              + ", "
              + Text.quote(example.group())
              + " could have the day or the month first, and no row settles it. Pass --time-format"
              + " \"d"
              + mark
              + "M"
              + rest
              + "\" or \"M"
              + mark
              + "d"
              + rest
              + "\", which becomes input.time-format");
    }
    return (dayFirst ? "d" + mark + "M" : "M" + mark + "d") + rest;
  }

  /**
   * A year, a month and so on in columns of their own. Of two called mm, the first is the month.
   */
  private static TimeGuess inParts(Columns columns) {
    List<String> names = new ArrayList<>();
    List<String> formats = new ArrayList<>();
    String[][] parts = {
      {"year|yyyy|yy|yr", "y"},
      {"month|mm|mo", "M"},
      {"day|dd|dy", "d"},
      {"hour|hh|hr", "H"},
      {"minute|min|mm|mn", "m"},
      {"second|sec|ss", "s"}
    };
    for (String[] part : parts) {
      Optional<Column> column = columns.take(Column::isNumeric, part[0]);
      if (column.isEmpty()) {
        break;
      }
      names.add(column.get().name);
      formats.add(part[1].equals("y") && column.get().numbers.getMax() < 100 ? "yy" : part[1]);
    }
    return new TimeGuess(names, String.join(" ", formats));
  }
}
