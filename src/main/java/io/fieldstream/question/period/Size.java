package io.fieldstream.question.period;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A length of the local calendar. Weeks start on Monday, and all else counts from 1970. */
public record Size(int count, ChronoUnit unit) implements Comparable<Size> {
  private static final Pattern FORM = Pattern.compile("([1-9]\\d{0,2}) ?(h|d|w|mo|y)");
  private static final Map<String, ChronoUnit> UNITS =
      Map.of(
          "h",
          ChronoUnit.HOURS,
          "d",
          ChronoUnit.DAYS,
          "w",
          ChronoUnit.WEEKS,
          "mo",
          ChronoUnit.MONTHS,
          "y",
          ChronoUnit.YEARS);

  public static Size parse(String text) {
    Matcher form = FORM.matcher(text);
    if (!form.matches()) {
      throw new IllegalArgumentException(
          "expected a period such as 1h, 8h, 1d, 1w, 1mo, 3mo or 1y");
    }
    Size size = new Size(Integer.parseInt(form.group(1)), requireNonNull(UNITS.get(form.group(2))));
    if (size.unit == ChronoUnit.HOURS && 24 % size.count != 0) {
      throw new IllegalArgumentException("a period of hours must divide the day");
    }
    return size;
  }

  /** Its usual length. */
  public long millis() {
    return count * unit.getDuration().toMillis();
  }

  private boolean inMonths() {
    return unit == ChronoUnit.MONTHS || unit == ChronoUnit.YEARS;
  }

  private int months() {
    return unit == ChronoUnit.YEARS ? 12 * count : count;
  }

  /** Whether each period of a longer size is made of whole ones of this. */
  public boolean divides(Size longer) {
    if (inMonths()) {
      return longer.inMonths() && longer.months() % months() == 0;
    }
    boolean dividesDays = millis() <= ChronoUnit.DAYS.getDuration().toMillis();
    return (dividesDays && longer.unit != ChronoUnit.HOURS)
        || (unit == longer.unit && longer.count % count == 0);
  }

  private LocalDateTime origin() {
    return LocalDate.EPOCH.minusDays(unit == ChronoUnit.WEEKS ? 3 : 0).atStartOfDay();
  }

  /** The number of the period that holds a time. */
  public long numberAt(long time, ZoneId zone) {
    LocalDateTime local = LocalDateTime.ofInstant(Instant.ofEpochMilli(time), zone);
    long number =
        inMonths()
            ? Math.floorDiv(12L * (local.getYear() - 1970) + local.getMonthValue() - 1, months())
            : Math.floorDiv(ChronoUnit.MILLIS.between(origin(), local), millis());
    // When clocks go back, a time can bear the name of a period that has ended.
    while (start(number + 1, zone).toEpochMilli() <= time) {
      number++;
    }
    return number;
  }

  private LocalDateTime localStart(long number) {
    return origin().plus(number * count, unit);
  }

  public Instant start(long number, ZoneId zone) {
    return localStart(number).atZone(zone).toInstant();
  }

  /** A period's name in the local calendar. */
  public String name(long number) {
    LocalDateTime start = localStart(number);
    return switch (unit) {
      case HOURS -> start.toString();
      case MONTHS -> YearMonth.from(start).toString();
      case YEARS -> Integer.toString(start.getYear());
      default -> start.toLocalDate().toString();
    };
  }

  @Override
  public int compareTo(Size other) {
    return Long.compare(millis(), other.millis());
  }

  @Override
  public String toString() {
    return count
        + UNITS.entrySet().stream()
            .filter(entry -> entry.getValue() == unit)
            .findFirst()
            .orElseThrow()
            .getKey();
  }
}
