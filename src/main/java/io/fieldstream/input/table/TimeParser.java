package io.fieldstream.input.table;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.time.zone.ZoneOffsetTransition;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads times into milliseconds since 1970. Where a text could mean two times, it refuses and names
 * the key that settles it.
 */
public final class TimeParser {
  private static final String EPOCH_SECONDS = "epoch-seconds";
  private static final String EPOCH_MILLIS = "epoch-millis";

  /** The common forms, with 03/04/2024 as the third of April. */
  public static final String DAY_FIRST = "day-first";

  /** The common forms, with 03/04/2024 as the fourth of March. */
  public static final String MONTH_FIRST = "month-first";

  /** The common forms, with 20240310, 2024031007 and 24/03/10 as dates. */
  public static final String YEAR_FIRST = "year-first";

  /** Days since 30 December 1899, as spreadsheets count them. */
  public static final String SPREADSHEET_DAYS = "spreadsheet-days";

  private static final Set<String> NAMED_FORMATS =
      Set.of("", EPOCH_SECONDS, EPOCH_MILLIS, DAY_FIRST, MONTH_FIRST, YEAR_FIRST, SPREADSHEET_DAYS);
  private static final LocalDate DAY_ZERO = LocalDate.of(1899, 12, 30);

  /** The start of year 1. */
  public static final long EARLIEST = -62_135_596_800_000L;

  /** The end of year 9999. */
  public static final long LATEST = 253_402_300_800_000L;

  private static final String CLOCK =
      "(?:,?[T _]+(\\d{1,2}?)(?:(?:[:. h]|(?=\\d\\d(?!\\d)))(\\d{1,2})(?:[:."
          + " ](\\d{1,2})(?:[.,](\\d{1,12}))?)?)?)? ?([AP]M)?"
          + " ?(Z|UTC|GMT|(?:UTC|GMT)?[+-]\\d\\d(?::?\\d\\d)?)?(?:\\[[^]]+])?";
  private static final Pattern YEAR_MONTH_DAY =
      Pattern.compile("(\\d{4})[-/. ](\\d{1,2})[-/. ](\\d{1,2})" + CLOCK, Pattern.CASE_INSENSITIVE);
  private static final Pattern YEAR_LAST =
      Pattern.compile(
          "(\\d{1,2})[-/.] ?(\\d{1,2})[-/.] ?(\\d{4}|\\d\\d)" + CLOCK, Pattern.CASE_INSENSITIVE);
  private static final Pattern SHORT_YEAR_FIRST =
      Pattern.compile("(\\d\\d)(?:[-/.](\\d{1,2})[-/.](\\d{1,2})|(\\d\\d)(\\d\\d))(\\D.*|)");
  private static final Pattern COMPACT =
      Pattern.compile("(\\d{4})(\\d\\d)(\\d\\d)T(\\d\\d)(\\d\\d)(\\d\\d)?(.*)");
  private static final Pattern DIGITS =
      Pattern.compile(
          "(\\d{4})(\\d\\d)(\\d\\d)(?:["
              + " _]?(\\d\\d)(\\d\\d)(\\d\\d)|(\\d\\d)(\\d\\d)?|(\\d\\d:.*)|([ _].*))?");
  private static final Pattern DATE_OR_EPOCH =
      Pattern.compile("(19|20)\\d\\d(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])(\\d{4}|\\d{6})?");

  private record Parsed(String text, long time) {}

  private final String format;
  private final ZoneId zone;
  private final @Nullable DateTimeFormatter formatter;

  /** Rows in a run often share their time. */
  private volatile @Nullable Parsed last;

  /**
   * A parser.
   *
   * @param format a Java pattern, one of the formats named here, or empty to recognize the common
   *     forms
   * @param zone the zone of times that name none
   * @throws IllegalArgumentException if the pattern is invalid
   */
  public TimeParser(String format, ZoneId zone) {
    this.format = format;
    this.zone = zone;
    formatter =
        NAMED_FORMATS.contains(format)
            ? null
            : new DateTimeFormatterBuilder()
                .parseCaseInsensitive()
                .appendPattern(format)
                .parseDefaulting(ChronoField.ERA, 1)
                .toFormatter(Locale.ENGLISH)
                .withResolverStyle(ResolverStyle.STRICT);
  }

  /** A parser for the common forms, in the same zone. */
  public TimeParser withoutFormat() {
    return new TimeParser("", zone);
  }

  /**
   * Reads a time.
   *
   * @throws DateTimeException saying why it cannot
   */
  public long parse(String text) {
    Parsed known = last;
    if (known != null && known.text.equals(text)) {
      return known.time;
    }
    long time;
    try {
      time =
          formatter != null
              ? fromPattern(formatter, text)
              : switch (format) {
                case EPOCH_SECONDS -> fromEpoch(text, 3);
                case EPOCH_MILLIS -> fromEpoch(text, 0);
                case SPREADSHEET_DAYS -> fromDays(text);
                case YEAR_FIRST -> recognize(spelledOut(text));
                default -> recognize(text);
              };
    } catch (ArithmeticException e) {
      time = Long.MAX_VALUE;
    }
    if (time < EARLIEST || time >= LATEST) {
      throw new DateTimeException("it is outside the years 1 to 9999");
    }
    last = new Parsed(text, time);
    return time;
  }

  /** Writes a time as this parser reads it. */
  public String format(long time) {
    if (formatter != null) {
      return formatter.format(Instant.ofEpochMilli(time).atZone(zone));
    }
    return !format.startsWith("epoch")
        ? Instant.ofEpochMilli(time).toString()
        : Long.toString(format.equals(EPOCH_SECONDS) ? Math.floorDiv(time, 1000) : time);
  }

  private long fromPattern(DateTimeFormatter pattern, String text) {
    TemporalAccessor parsed;
    try {
      parsed = pattern.parse(text);
    } catch (DateTimeParseException e) {
      if (e.getMessage() != null && e.getMessage().endsWith("0 - 23): 24")) {
        parsed = pattern.withResolverStyle(ResolverStyle.SMART).parse(text);
        return millis(inCentury(LocalDate.from(parsed)), null, zoneOf(parsed));
      }
      throw new DateTimeException(
          "it is not a time in the input.time-format " + Text.quote(format), e);
    }
    LocalDate date = parsed.query(TemporalQueries.localDate());
    LocalTime clock = parsed.query(TemporalQueries.localTime());
    if (clock == null
        && (parsed.isSupported(ChronoField.HOUR_OF_AMPM)
            || parsed.isSupported(ChronoField.MINUTE_OF_HOUR))) {
      throw new DateTimeException(
          "input.time-format gives no time of day: hours are HH, months MM and minutes mm");
    }
    if (date == null) {
      if (parsed.isSupported(ChronoField.DAY_OF_MONTH) || !parsed.isSupported(ChronoField.YEAR)) {
        throw new DateTimeException(
            "input.time-format gives no date: years are yyyy, months MM and days dd");
      }
      date =
          LocalDate.of(
              parsed.get(ChronoField.YEAR),
              parsed.isSupported(ChronoField.MONTH_OF_YEAR)
                  ? parsed.get(ChronoField.MONTH_OF_YEAR)
                  : 1,
              1);
    }
    return millis(inCentury(date), clock, zoneOf(parsed));
  }

  /**
   * Java puts a pattern's year of two digits from 2000 on, where every other form starts at 1969.
   */
  private LocalDate inCentury(LocalDate date) {
    return date.getYear() >= 2069 && format.matches("[^yu]*(yy|uu)[^yu]*")
        ? date.minusYears(100)
        : date;
  }

  private ZoneId zoneOf(TemporalAccessor parsed) {
    ZoneId named =
        parsed.isSupported(ChronoField.OFFSET_SECONDS)
            ? ZoneOffset.from(parsed)
            : parsed.query(TemporalQueries.zone());
    return named != null ? named : zone;
  }

  /** A date in bare digits, with marks between its parts. */
  private static String spelledOut(String text) {
    Matcher brief = SHORT_YEAR_FIRST.matcher(text);
    if (brief.matches()) {
      return fullYear(brief.group(1)) + brief.replaceFirst("-$2$4-$3$5$6");
    }
    Matcher parts = DIGITS.matcher(text);
    return parts.matches() ? parts.replaceFirst("$1-$2-$3 $4$7$9$10 $5$8 $6").strip() : text;
  }

  /** A day's number, with its fraction or with a time of day after it, to the nearest second. */
  private long fromDays(String text) {
    String[] parts = text.split(" ", 2);
    double days = Text.number(parts[0], true);
    double fraction = parts.length == 1 ? 0 : Text.number(parts[1], true);
    if (Double.isNaN(days)) {
      return recognize(text);
    }
    if (!(days > 0 && days < 3e6)) {
      throw new DateTimeException("it is not a spreadsheet's day number");
    }
    if (!(fraction >= 0 && fraction < 1)) {
      return recognize(DAY_ZERO.plusDays((long) days) + " " + parts[1]);
    }
    LocalDateTime time =
        DAY_ZERO.atStartOfDay().plusSeconds(Math.round((days + fraction) * 86_400));
    return millis(time.toLocalDate(), time.toLocalTime(), zone);
  }

  /** A year of two digits lies from 1969 to 2068. */
  static int fullYear(String digits) {
    int year = Integer.parseInt(digits);
    return digits.length() > 2 ? year : year + (year < 69 ? 2000 : 1900);
  }

  /**
   * How much later the time that a text was read as comes round again, as in the hour before clocks
   * go back; 0 if it does not, or if the text names its own offset.
   */
  public long repeatsAfter(String text, long time) {
    ZoneOffsetTransition change = zone.getRules().nextTransition(Instant.ofEpochMilli(time));
    if (change == null
        || !change.isOverlap()
        || change.getInstant().plus(change.getDuration()).toEpochMilli() > time
        || new TimeParser(format, change.getOffsetAfter()).parse(text) == time) {
      return 0;
    }
    return -change.getDuration().toMillis();
  }

  /** Whether clocks in the zone ever change. */
  public boolean hasClockChanges() {
    return !zone.getRules().isFixedOffset();
  }

  private long recognize(String text) {
    double number = Text.number(text, true);
    if (!Double.isNaN(number)) {
      if (DATE_OR_EPOCH.matcher(text).matches()) {
        throw new DateTimeException(
            "it could be a date or an epoch time; set input.time-format, such as "
                + YEAR_FIRST
                + " or "
                + (text.length() > 8 ? EPOCH_MILLIS : EPOCH_SECONDS));
      }
      double size = Math.abs(number);
      return fromEpoch(text, size < 1e11 ? 3 : size < 1e14 ? 0 : size < 1e17 ? -3 : -6);
    }
    Matcher compact = COMPACT.matcher(text);
    Matcher parts =
        YEAR_MONTH_DAY.matcher(
            compact.matches()
                ? compact.replaceFirst(
                    compact.group(6) == null ? "$1-$2-$3T$4:$5$7" : "$1-$2-$3T$4:$5:$6$7")
                : text);
    if (parts.matches()) {
      return withClock(LocalDate.of(group(parts, 1), group(parts, 2), group(parts, 3)), parts);
    }
    parts = YEAR_LAST.matcher(text);
    if (!parts.matches()) {
      String spaced = text.replaceAll("\\h", " ");
      if (!spaced.equals(text)) {
        return recognize(spaced);
      }
      String digits = text.matches("\\d{4}-\\d\\d") ? text + "-01" : MonthNames.inDigits(text);
      parts = YEAR_MONTH_DAY.matcher(digits);
      if (!parts.matches()) {
        throw new DateTimeException("it is no known form of time; set input.time-format");
      }
      return withClock(LocalDate.of(group(parts, 1), group(parts, 2), group(parts, 3)), parts);
    }
    boolean ordered = format.equals(DAY_FIRST) || format.equals(MONTH_FIRST);
    int first = group(parts, 1);
    int second = group(parts, 2);
    boolean dayFirst =
        ordered
            ? format.equals(DAY_FIRST)
            : first > 12 || first == second || text.charAt(parts.end(1)) == '.';
    if (!ordered && ((!dayFirst && second <= 12) || parts.group(3).length() == 2)) {
      throw new DateTimeException(
          "its day and month could be either way round; set input.time-format to day-first"
              + " or month-first"
              + (parts.group(3).length() == 2 ? ", or to year-first" : ""));
    }
    return withClock(
        LocalDate.of(
            fullYear(parts.group(3)), dayFirst ? second : first, dayFirst ? first : second),
        parts);
  }

  private static long fromEpoch(String text, int digitsToMillis) {
    double number = Text.number(text, true);
    if (!(Math.abs(number) < 1e19)) {
      throw new DateTimeException("it is not an epoch time");
    }
    return Math.abs(number) < 1e-6
        ? 0
        : new BigDecimal(text.replace(',', '.').replace('−', '-'))
            .movePointRight(digitsToMillis)
            .setScale(0, RoundingMode.FLOOR)
            .longValueExact();
  }

  private long withClock(LocalDate date, Matcher parts) {
    int hour = group(parts, 4);
    if (parts.group(8) != null) {
      hour = hour % 12 + (parts.group(8).equalsIgnoreCase("PM") ? 12 : 0);
    }
    int millis =
        parts.group(7) == null ? 0 : Integer.parseInt((parts.group(7) + "00").substring(0, 3));
    String offset = parts.group(9);
    ZoneId named =
        offset == null
            ? zone
            : Character.isLetter(offset.charAt(offset.length() - 1))
                ? ZoneOffset.UTC
                : ZoneOffset.of(
                    Character.isLetter(offset.charAt(0)) ? offset.substring(3) : offset);
    if (hour == 24 && group(parts, 5) + group(parts, 6) + millis == 0) {
      return millis(date.plusDays(1), null, named);
    }
    return millis(
        date,
        parts.group(4) == null
            ? null
            : LocalTime.of(hour, group(parts, 5), group(parts, 6), millis * 1_000_000),
        named);
  }

  /**
   * In the hour that repeats when clocks go back, a local time is taken as the first of the two.
   */
  private static long millis(LocalDate date, @Nullable LocalTime clock, ZoneId zone) {
    if (clock != null && zone.getRules().getValidOffsets(date.atTime(clock)).isEmpty()) {
      throw new DateTimeException("clocks in " + zone + " skip that time; check input.zone");
    }
    return (clock == null ? date.atStartOfDay(zone) : date.atTime(clock).atZone(zone))
        .toInstant()
        .toEpochMilli();
  }

  private static int group(Matcher parts, int group) {
    return parts.group(group) == null ? 0 : Integer.parseInt(parts.group(group));
  }
}
