package io.fieldstream.input.table;

import java.time.Month;
import java.time.format.TextStyle;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Dates with the month's name, in the main European languages. */
final class MonthNames {
  private static final List<String> LANGUAGES =
      List.of("en", "de", "fr", "es", "it", "nl", "pt", "sv", "da", "pl");
  private static final String WEEKDAY = "(?:\\p{L}{2,10}\\.?,? +)??";
  private static final String DAY = "(?<day>\\d{1,2})(?:st|nd|rd|th|er|\\.)?";
  private static final String MONTH = "(?<month>\\p{L}{3,12})\\.?";
  private static final String GAP = "(?: de |[-/, ]{0,3})";
  private static final String REST = "(?:(?:,| at|:)?(?<rest>[ T].*|\\d\\d:.*))?";
  private static final List<Pattern> ORDERS =
      List.of(
          Pattern.compile("(?<year>\\d{4})" + GAP + MONTH + GAP + DAY + REST),
          Pattern.compile(WEEKDAY + DAY + GAP + MONTH + GAP + "(?<year>\\d{4}|\\d\\d)" + REST),
          Pattern.compile(WEEKDAY + MONTH + GAP + DAY + "[-/, ]{1,2}(?<year>\\d{4})" + REST),
          Pattern.compile(WEEKDAY + MONTH + " +" + DAY + "(?<rest> \\d\\d:.*) (?<year>\\d{4})"),
          Pattern.compile(MONTH + GAP + "(?<day>)(?<year>\\d{4})(?<rest>)"),
          Pattern.compile("(?<year>\\d{4})" + GAP + MONTH + "(?<day>)(?<rest>)"));
  private static final Map<String, Integer> NUMBERS = numbers();

  private MonthNames() {}

  private static Map<String, Integer> numbers() {
    Map<String, Integer> numbers = new HashMap<>(Map.of("mrz", 3, "mär", 3, "maart", 3));
    for (String language : LANGUAGES) {
      for (Month month : Month.values()) {
        for (TextStyle style :
            List.of(TextStyle.FULL, TextStyle.FULL_STANDALONE, TextStyle.SHORT)) {
          String name = month.getDisplayName(style, Locale.forLanguageTag(language));
          numbers.putIfAbsent(name.toLowerCase(Locale.ROOT).replace(".", ""), month.getValue());
        }
      }
    }
    return numbers;
  }

  /** The text with its date as year, month and day in digits; unchanged if it names no month. */
  static String inDigits(String text) {
    for (Pattern order : ORDERS) {
      Matcher parts = order.matcher(text);
      Integer month =
          parts.matches() ? NUMBERS.get(parts.group("month").toLowerCase(Locale.ROOT)) : null;
      if (month != null) {
        String day = parts.group("day");
        String rest = parts.group("rest") == null ? "" : parts.group("rest");
        return TimeParser.fullYear(parts.group("year"))
            + "-"
            + month
            + "-"
            + (day.isEmpty() ? "1" : day)
            + (rest.matches("\\d.*") ? " " : "")
            + rest;
      }
    }
    return text;
  }
}
