package io.fieldstream.survey;

import io.fieldstream.table.Text;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** What one pass over a file shows of a column. */
final class Column {
  private static final int KEPT_TEXTS = 2000;
  private static final Set<Double> SENTINELS =
      Set.of(
          -999.0, -9999.0, -99999.0, -999.9, -999.99, -9999.9, -99.99, -99.9, 9999.0, 99999.0,
          999.9, 9999.9);
  private static final Pattern MISSING_WORD =
      Pattern.compile(
          "(?i)m+|n/a|#n/a|nd|n\\.d\\.|none|nil|missing|nodata|unavailable|unknown|-+|\\?+|\\*+|\\.");

  final String name;

  /** The first different texts, with their counts. */
  final Map<String, Long> texts = new LinkedHashMap<>();

  /** The texts that look like marks of a missing value. */
  final Set<String> marks = new TreeSet<>();

  final DoubleSummaryStatistics numbers = new DoubleSummaryStatistics();
  long words;

  Column(String name) {
    this.name = name;
  }

  void add(String text, boolean decimalCommas) {
    if (Text.isAbsent(text)) {
      return;
    }
    double number = Text.number(text, decimalCommas);
    if (Double.isFinite(number)
        ? SENTINELS.contains(number)
        : MISSING_WORD.matcher(text).matches()) {
      if (marks.size() < 10) {
        marks.add(text);
      }
      return;
    }
    if (Double.isFinite(number)) {
      numbers.accept(number);
    } else {
      words++;
    }
    if (text.length() < 200 && (texts.size() < KEPT_TEXTS || texts.containsKey(text))) {
      texts.merge(text, 1L, Long::sum);
    }
  }

  /** Whether it holds numbers, but for the odd broken row. */
  boolean isNumeric() {
    return numbers.getCount() > 0
        && words <= Math.max(2, numbers.getCount() / 500)
        && words < numbers.getCount() / 20.0;
  }

  /** Whether the last part of its name, in lower case with underscores, matches a pattern. */
  boolean isCalled(String pattern) {
    return normalized(name.startsWith("/") ? name.substring(name.lastIndexOf('/') + 1) : name)
            .matches(pattern)
        || normalized(name).matches(pattern);
  }

  private static String normalized(String text) {
    return text.toLowerCase(Locale.ROOT)
        .replaceAll("\\s*[(\\[].*", "")
        .replaceAll("[^\\p{L}\\d]+", "_")
        .replaceAll("^_|_$", "");
  }

  /** Whether nearly all its texts pass a test. */
  boolean mostly(Predicate<String> test) {
    return !texts.isEmpty()
        && texts.entrySet().stream()
                .filter(text -> test.test(text.getKey()))
                .mapToLong(Map.Entry::getValue)
                .sum()
            >= 0.9 * texts.values().stream().mapToLong(Long::longValue).sum();
  }
}
