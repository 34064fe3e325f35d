package io.fieldstream.input.survey;

import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Text;
import io.fieldstream.input.table.TimeParser;
import java.time.DateTimeException;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A table's time.
 *
 * @param columns empty if it has none
 * @param joined their texts, as a replay joins them
 * @param format empty if the common forms will do
 * @param zoneless whether the times have a clock, and nothing says in which zone
 */
record TimeGuess(List<Column> columns, Column joined, String format, boolean zoneless) {
  private static final long DAY = 86_400_000;
  private static final Pattern SLASHED =
      Pattern.compile("(\\d{1,2})([-/.]) ?(\\d{1,2})\\2 ?(\\d{4}|\\d\\d)(?!\\d).*");
  private static final Pattern ZONE =
      Pattern.compile(
          "(?<!\\p{L})(?:(?i:UTC|GMT)(?: ?(?<sign>[-+])"
              + " ?(?<hours>1[0-4]|0?\\d)(?::?(?<minutes>[0-5]\\d))?)?|(?<standard>[ECMP])ST)(?!\\p{L})");
  private static final Pattern SAYS_END =
      Pattern.compile(
          "(?is).*((hour|period|time|interval)[- _]ending|end of (the"
              + " )?(hour|period|interval)|stundenende|intervallende|fin de (l'heure|p.riode)).*");

  /** Takes the time's columns, and writes its keys. */
  static TimeGuess of(Table table, Hints hints, Keys keys) {
    List<Column> columns =
        hints.time().equals(Hints.NO_COLUMN)
            ? List.of()
            : hints.time().isEmpty()
                ? search(table, hints)
                : hints.time().stream().map(name -> table.take(name, "--time")).toList();
    Column joined =
        Column.of(
            "time",
            IntStream.range(0, table.rows.size())
                .mapToObj(
                    row ->
                        columns.stream()
                            .map(one -> one.texts[row])
                            .collect(Collectors.joining(" ")))
                .map(String::strip)
                .toList());
    if (columns.isEmpty()) {
      return new TimeGuess(columns, joined, "", false);
    }
    String format =
        hints.timeFormat().isEmpty() ? format(columns, joined, keys) : hints.timeFormat();
    List<String> names = columns.stream().map(column -> column.name).toList();
    TimeParser parser = new TimeParser(format, ZoneOffset.UTC);
    if (!joined.mostly(text -> TimeColumns.parses(parser, text))) {
      throw unreadable(names, joined, parser);
    }
    boolean local =
        !format.startsWith("epoch")
            && !(format.isEmpty() && joined.isNumeric())
            && !joined.example().matches(TimeColumns.WITH_OFFSET)
            && joined.counts.keySet().stream()
                .anyMatch(
                    text -> TimeColumns.parses(parser, text) && parser.parse(text) % DAY != 0);
    String zone =
        hints.zone().isEmpty() && local
            ? statedZone(String.join(" ", names))
                .or(() -> statedZone(table.heading().text()))
                .orElse("")
            : hints.zone();
    if (!columns.get(0).template.isEmpty()) {
      keys.input.put("file-name", Keys.scalar(columns.get(0).template), "");
    }
    keys.input.put("time", names, "such as " + Text.quote(joined.example()));
    if (!format.isEmpty()) {
      keys.input.put("time-format", Keys.scalar(format), "");
    }
    if (!zone.isEmpty() && !zone.equals("UTC")) {
      keys.input.put(
          "zone",
          Keys.scalar(zone),
          hints.zone().isEmpty() ? "as the header or the title says" : "");
    }
    endStamps(table, columns, joined)
        .ifPresent(
            sign -> {
              keys.input.put(
                  "time-shift", "-1s", "a time ends its period, and so belongs before it");
              keys.doubt(
                  "Times are taken as the ends of their periods, since "
                      + sign
                      + ". If they are starts, remove input.time-shift.");
            });
    return new TimeGuess(columns, joined, format, local && zone.isEmpty());
  }

  /** The zone that a column's name or a title gives, if it is a fixed one. */
  private static Optional<String> statedZone(String text) {
    Matcher zone = ZONE.matcher(text);
    if (!zone.find()) {
      return Optional.empty();
    }
    if (zone.group("standard") != null) {
      return Optional.of("-0" + (5 + "ECMP".indexOf(zone.group("standard"))) + ":00");
    }
    return Optional.of(
        zone.group("hours") == null
            ? "UTC"
            : zone.group("sign")
                + "0".repeat(2 - zone.group("hours").length())
                + zone.group("hours")
                + ":"
                + Objects.toString(zone.group("minutes"), "00"));
  }

  /** A column that is called a time must not be passed over: its rows would merge into one. */
  private static List<Column> search(Table table, Hints hints) {
    List<Column> found = TimeColumns.find(table);
    if (!found.isEmpty()) {
      return found;
    }
    Optional<Column> inFileName =
        NameParts.ofFiles(table, "time").stream()
            .filter(part -> part.distinct() > 1)
            .filter(
                part ->
                    part.mostly(
                        text -> TimeColumns.isDate(text) || text.matches(TimeColumns.DIGITS)))
            .findFirst();
    TimeParser given = new TimeParser(hints.timeFormat(), ZoneOffset.UTC);
    return inFileName
        .or(
            () ->
                table.free().stream()
                    .filter(column -> !hints.timeFormat().isEmpty())
                    .filter(column -> column.mostly(text -> TimeColumns.parses(given, text)))
                    .findFirst())
        .or(
            () ->
                table.find(column -> column.distinct() > 1, Term.SURELY_TIME, Term.DAY, Term.MONTH))
        .map(date -> TimeColumns.withClock(table, table.take(date)))
        .orElse(List.of());
  }

  private static InputException unreadable(List<String> names, Column joined, TimeParser parser) {
    String example =
        joined.counts.keySet().stream()
            .filter(text -> !TimeColumns.parses(parser, text))
            .findFirst()
            .orElse("");
    String cause = "";
    try {
      parser.parse(example);
    } catch (DateTimeException e) {
      cause = ": " + String.valueOf(e.getMessage()).replaceFirst(";.*", "");
    }
    return new InputException(
        "the time in "
            + Keys.some(names)
            + " is such as "
            + Text.quote(example)
            + cause
            + ". Pass --time-format with a Java pattern for all of that text, or --time with other"
            + " columns, or --time none");
  }

  private static String format(List<Column> columns, Column joined, Keys keys) {
    Column first = columns.get(0);
    if (TimeColumns.holdsYears(first)) {
      return partsFormat(columns);
    }
    if (first.mostly(text -> text.matches(TimeColumns.DIGITS))) {
      return TimeParser.YEAR_FIRST;
    }
    if (TimeColumns.holdsDayNumbers(first)) {
      return TimeParser.SPREADSHEET_DAYS;
    }
    if (first.isNumeric() && first.range.getMax() < 1e8) {
      if (first.mostly(text -> text.matches("(18|19|20)\\d\\d(0[1-9]|1[0-2])"))) {
        return "yyyyMM";
      }
      if (first.mostly(text -> text.matches("\\d\\d(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])"))) {
        keys.doubt(
            Text.quote(first.name)
                + " holds such as "
                + first.example()
                + ", which is taken as year, month and day. If it is not, pass --time-format, such"
                + " as ddMMyy.");
        return TimeParser.YEAR_FIRST;
      }
      keys.doubt(
          Text.quote(first.name)
              + " holds bare numbers, such as "
              + first.example()
              + ". They are taken as seconds since 1970, which keeps their order and no date.");
      return "epoch-seconds";
    }
    return joined.mostly(text -> SLASHED.matcher(text).matches())
        ? hasYearFirst(first.name, joined, keys)
            ? TimeParser.YEAR_FIRST
            : order(first.name, joined, keys)
        : "";
  }

  private static String partsFormat(List<Column> columns) {
    boolean shortYear = columns.get(0).range.getMax() < 100;
    boolean byMonth = columns.size() > 1 && columns.get(1).is(Term.MONTH);
    if (byMonth && !shortYear && (columns.size() > 2 || !columns.get(1).isNumeric())) {
      return "";
    }
    List<String> letters = byMonth ? List.of("M", "d", "H", "m", "s") : List.of("D", "H", "m", "s");
    StringBuilder format = new StringBuilder(shortYear ? "yy" : "y");
    for (int i = 1; i < Math.min(columns.size(), letters.size() + 1); i++) {
      String letter = letters.get(i - 1);
      Column column = columns.get(i);
      format.append(' ').append(letter);
      if (letter.equals("H")) {
        format.append(!column.isNumeric() ? ":mm[:ss]" : column.range.getMax() > 24 ? "mm" : "");
      }
    }
    return format.toString();
  }

  /**
   * Whether dates such as 24/03/14 start with their year: if only then all are dates, or if they
   * then lie days apart, and otherwise years.
   */
  private static boolean hasYearFirst(String name, Column joined, Keys keys) {
    List<String> dates =
        joined.counts.keySet().stream().filter(SLASHED.asMatchPredicate()).toList();
    if (!dates.stream().allMatch(date -> date.matches("\\d\\d[-/.]\\d\\d?[-/.]\\d\\d(\\D.*)?"))) {
      return false;
    }
    LongSummaryStatistics first = pastTimes(dates, TimeParser.YEAR_FIRST);
    LongSummaryStatistics last =
        Stream.of(TimeParser.DAY_FIRST, TimeParser.MONTH_FIRST)
            .map(format -> pastTimes(dates, format))
            .max(
                Comparator.comparingLong(LongSummaryStatistics::getCount)
                    .thenComparingLong(times -> times.getMin() - times.getMax()))
            .orElseThrow();
    if (first.getCount() != last.getCount() || first.getCount() == 0) {
      return first.getCount() > last.getCount();
    }
    long spanFirst = first.getMax() - first.getMin();
    long spanLast = last.getMax() - last.getMin();
    boolean yearFirst = spanLast > 5 * spanFirst + DAY;
    if (yearFirst || spanFirst <= 5 * spanLast + DAY) {
      keys.doubt(
          "In "
              + Text.quote(name)
              + ", "
              + Text.quote(dates.get(0))
              + " is taken to have its year "
              + (yearFirst
                  ? "first, since the days then lie close together. If it is last, pass"
                      + " --time-format day-first or month-first."
                  : "last. If it is first, pass --time-format year-first."));
    }
    return yearFirst;
  }

  private static LongSummaryStatistics pastTimes(List<String> dates, String format) {
    TimeParser parser = new TimeParser(format, ZoneOffset.UTC);
    long tomorrow = System.currentTimeMillis() + DAY;
    return dates.stream()
        .filter(date -> TimeColumns.parses(parser, date))
        .mapToLong(parser::parse)
        .filter(time -> time < tomorrow)
        .summaryStatistics();
  }

  /** Whether the day or the month comes first. */
  private static String order(String name, Column joined, Keys keys) {
    List<Matcher> dates =
        joined.counts.keySet().stream().map(SLASHED::matcher).filter(Matcher::matches).toList();
    long dayFirst = dates.stream().filter(date -> Integer.parseInt(date.group(1)) > 12).count();
    long monthFirst = dates.stream().filter(date -> Integer.parseInt(date.group(3)) > 12).count();
    if (dayFirst != monthFirst) {
      return dayFirst > monthFirst ? TimeParser.DAY_FIRST : TimeParser.MONTH_FIRST;
    }
    if (dates.get(0).group(2).equals(".")
        || dates.stream().allMatch(date -> date.group(1).equals(date.group(3)))) {
      return TimeParser.DAY_FIRST;
    }
    // The readings of a day that go on past midnight show which day is the next.
    List<String> unbroken =
        Stream.of(TimeParser.DAY_FIRST, TimeParser.MONTH_FIRST)
            .filter(format -> runsOverMidnight(joined, format))
            .toList();
    if (unbroken.size() != 1) {
      throw new InputException(
          "in "
              + Text.quote(name)
              + ", "
              + Text.quote(dates.get(0).group())
              + " could have the day or the month first, and no row settles it. Pass --time-format"
              + " day-first or --time-format month-first");
    }
    keys.doubt(
        "No date settles whether the day or the month comes first. They are taken as "
            + unbroken.get(0)
            + ", since only then do the days follow each other.");
    return unbroken.get(0);
  }

  private static boolean runsOverMidnight(Column joined, String format) {
    TimeParser parser = new TimeParser(format, ZoneOffset.UTC);
    long[] times =
        joined.counts.keySet().stream()
            .filter(text -> TimeColumns.parses(parser, text))
            .mapToLong(parser::parse)
            .sorted()
            .toArray();
    return IntStream.range(1, times.length)
        .anyMatch(
            i ->
                Math.floorDiv(times[i], DAY) != Math.floorDiv(times[i - 1], DAY)
                    && times[i] - times[i - 1] <= DAY / 2);
  }

  /** What shows that a time is the end of the period measured, if anything does. */
  private static Optional<String> endStamps(Table table, List<Column> columns, Column joined) {
    if (SAYS_END.matcher(table.heading().text()).matches()) {
      return Optional.of("the title says so");
    }
    if (columns.stream().anyMatch(column -> column.is(Term.END))) {
      return Optional.of("their column is called so");
    }
    boolean hourColumn =
        columns.stream()
            .anyMatch(
                column ->
                    column.is(Term.HOUR)
                        && (column.range.getMax() == 24 || column.range.getMax() == 2400));
    if (hourColumn
        || joined.counts.keySet().stream().anyMatch(text -> text.matches(".*[ T]24:00.*"))) {
      return Optional.of("their hours run up to 24");
    }
    return table.names().containsAll(List.of("location_id", "sensors_id", "datetime"))
        ? Optional.of("OpenAQ's archive stamps them so")
        : Optional.empty();
  }
}
