package io.fieldstream.input.netcdf;

import io.fieldstream.input.table.Text;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers that count time from an origin, as in "hours since 2024-01-01". */
public final class TimeAxis {
  /** In place of a time that is missing. */
  public static final long NONE = Long.MIN_VALUE;

  private static final long DAY = 86_400_000;
  private static final Pattern SINCE = Pattern.compile("(?i)(\\w+)\\s+since\\s+(.+)");
  private static final Pattern ORIGIN =
      Pattern.compile(
          "(?i)(\\d{1,4})-(\\d\\d?)(?:-(\\d\\d?))?(?:[T\\s]+(\\d\\d?)(?::(\\d\\d?)(?::(\\d\\d?(?:\\.\\d*)?))?)?)?\\s*(?:Z|UTC|GMT)?\\s*(?:([-+]?)(\\d\\d?):?(\\d\\d)?)?");

  /** The European air-quality forecasts of Copernicus have their origin in the long name. */
  private static final Pattern NAMED_ORIGIN =
      Pattern.compile(".*time from (\\d{4})(\\d\\d)(\\d\\d)");

  private final String name;
  private final String unit;
  private final boolean leapless;
  private final LocalDate day;
  private final long sinceMidnight;

  /** Whether a variable counts time from an origin. */
  public static boolean is(Variable variable) {
    return !variable.isText() && SINCE.matcher(units(variable)).matches();
  }

  private static String units(Variable variable) {
    Matcher named = NAMED_ORIGIN.matcher(variable.says("long_name"));
    String units = variable.says("units");
    return named.matches() && units.matches("\\w+")
        ? units + named.replaceFirst(" since $1-$2-$3")
        : units;
  }

  public TimeAxis(Variable variable) throws IOException {
    name = Text.quote(variable.name());
    Matcher since = SINCE.matcher(units(variable));
    Matcher origin = ORIGIN.matcher(since.matches() ? since.group(2) : "");
    String calendar = variable.says("calendar").toLowerCase(Locale.ROOT);
    if (!calendar.matches("|standard|gregorian|proleptic_gregorian|julian|noleap|365_day")) {
      throw new IOException(
          name + " has the calendar " + Text.quote(calendar) + ", whose days are not real ones");
    }
    IOException unreadable =
        new IOException(
            name
                + " has the units "
                + Text.quote(units(variable))
                + ", not such as 'hours since 2024-01-01 00:00'");
    if (!origin.matches()) {
      throw unreadable;
    }
    unit = since.group(1).toLowerCase(Locale.ROOT);
    if (Double.isNaN(millis(unit)) && !unit.matches("months?|years?")) {
      throw unreadable;
    }
    leapless = calendar.matches("noleap|365_day");
    try {
      LocalDate written =
          LocalDate.of(
              (int) part(origin, 1), (int) part(origin, 2), (int) Math.max(1, part(origin, 3)));
      boolean julian =
          calendar.equals("julian")
              || (calendar.matches("|standard|gregorian")
                  && written.isBefore(LocalDate.of(1582, 10, 15)));
      day = julian ? written.plusDays(julianLag(written)) : written;
    } catch (DateTimeException e) {
      throw unreadable;
    }
    double zone = ("-".equals(origin.group(7)) ? -1 : 1) * (60 * part(origin, 8) + part(origin, 9));
    sinceMidnight =
        Math.round(
            60_000 * (60 * part(origin, 4) + part(origin, 5) - zone) + 1000 * part(origin, 6));
  }

  /** By how many days a Julian date is behind the same day's Gregorian one. */
  private static int julianLag(LocalDate date) {
    int year = date.getYear() - (date.getMonthValue() < 3 ? 1 : 0);
    return year / 100 - year / 400 - 2;
  }

  private static double part(Matcher origin, int group) {
    return origin.group(group) == null ? 0 : Double.parseDouble(origin.group(group));
  }

  /** The length of a unit of time, or NaN. */
  public static double millis(String unit) {
    return switch (unit.toLowerCase(Locale.ROOT)) {
      case "nanoseconds", "nanosecond", "ns" -> 1e-6;
      case "microseconds", "microsecond", "us" -> 1e-3;
      case "milliseconds", "millisecond", "msec", "ms" -> 1;
      case "seconds", "second", "secs", "sec", "s" -> 1000;
      case "minutes", "minute", "mins", "min" -> 60_000;
      case "hours", "hour", "hrs", "hr", "h" -> 3_600_000;
      case "days", "day", "d" -> DAY;
      case "weeks", "week" -> 7 * DAY;
      default -> Double.NaN;
    };
  }

  /** The times of a variable on this axis, such as the axis itself or its bounds. */
  public long[] times(Variable variable) throws IOException {
    return times(variable.values(), variable.isSingle());
  }

  /**
   * Milliseconds since 1970, or {@link #NONE}.
   *
   * @param single whether the counts have only a float's digits
   */
  public long[] times(double[] counts, boolean single) throws IOException {
    long[] times = new long[counts.length];
    for (int i = 0; i < times.length; i++) {
      times[i] = Double.isNaN(counts[i]) ? NONE : time(counts[i], single);
    }
    return times;
  }

  private long time(double count, boolean single) throws IOException {
    double length = millis(unit);
    double months = unit.startsWith("year") ? 12 * count : count;
    if (Math.abs(Double.isNaN(length) ? months * 31 : count * length / DAY) > 4e6) {
      throw new IOException(name + " has the value " + count + ", which is no possible time");
    }
    if (Double.isNaN(length)) {
      LocalDate start = day.plusMonths((long) Math.floor(months));
      return start.toEpochDay() * DAY
          + sinceMidnight
          + Math.round((months - Math.floor(months)) * start.lengthOfMonth() * DAY);
    }
    // A twenty-fourth of a day has no exact number, and an hour must not start just before itself.
    double doubt =
        length
            * (single
                ? Math.ulp((float) count)
                : Math.max(4 * Math.ulp(count), length < 60_000 ? 0 : 1e-6));
    long elapsed = Math.round(count * length) + sinceMidnight;
    for (long round : new long[] {3_600_000, 60_000, 1000}) {
      long rounded = Math.round((double) elapsed / round) * round;
      if (Math.abs(rounded - elapsed) <= doubt) {
        elapsed = rounded;
        break;
      }
    }
    if (!leapless) {
      return day.toEpochDay() * DAY + elapsed;
    }
    long days =
        365L * day.getYear() + day.withYear(2001).getDayOfYear() - 1 + Math.floorDiv(elapsed, DAY);
    LocalDate date =
        LocalDate.ofYearDay(2001, Math.floorMod(days, 365) + 1)
            .withYear((int) Math.floorDiv(days, 365));
    return date.toEpochDay() * DAY + Math.floorMod(elapsed, DAY);
  }
}
