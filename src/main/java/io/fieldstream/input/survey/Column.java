package io.fieldstream.input.survey;

import io.fieldstream.input.table.Text;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/** A column in a sample of rows. */
final class Column {
  /** Fewer rows than this say nothing of a column's kind. */
  static final int TELLING_ROWS = 8;

  private static final int TEXTS_TRIED = 300;
  private static final Pattern MISSING_WORD =
      Pattern.compile(
          "(?i)m+|mq|#?n/?\\.?[adv]\\.?|none|nil|missing|no"
              + " ?data|unavailable|unknown|undefined|invalid|err(or)?|#.*[!?]|[-–—?*/._x]+|s/?d|k\\.?a\\.?|-?inf(inity)?");

  final String name;

  /** A text for each row of the sample; empty where it has none. */
  final String[] texts;

  /** The same as numbers, or NaN. */
  final double[] numbers;

  /** The different texts, with their counts. */
  final Map<String, Integer> counts = new LinkedHashMap<>();

  final DoubleSummaryStatistics range;

  /** The pattern that takes this from the name of a file or a column, or empty. */
  String template = "";

  private final boolean numeric;
  private final boolean fractional;

  Column(String name, String[] texts, ToDoubleFunction<String> parser) {
    this.name = name;
    this.texts = texts;
    numbers = new double[texts.length];
    Map<String, Double> parsed = new HashMap<>();
    int words = 0;
    for (int i = 0; i < texts.length; i++) {
      texts[i] = Text.isAbsent(texts[i]) ? "" : texts[i];
      numbers[i] =
          texts[i].isEmpty() ? Double.NaN : parsed.computeIfAbsent(texts[i], parser::applyAsDouble);
      if (!texts[i].isEmpty()) {
        counts.merge(texts[i], 1, Integer::sum);
        words +=
            Double.isFinite(numbers[i])
                    || isMissingWord(texts[i])
                    || NonDetectGuess.isWord(texts[i])
                ? 0
                : 1;
      }
    }
    range = values().summaryStatistics();
    long kinds = parsed.values().stream().filter(value -> !Double.isFinite(value)).count();
    numeric =
        range.getCount() > 0
            && (words < range.getCount() / 4.0 || (kinds <= 3 && words <= 2 * range.getCount()));
    fractional = numeric && values().anyMatch(value -> value != Math.rint(value));
  }

  static Column of(String name, List<String> texts) {
    return new Column(name, texts.toArray(String[]::new), text -> Text.number(text, false));
  }

  static boolean isMissingWord(String text) {
    return text.length() < 20 && MISSING_WORD.matcher(text).matches();
  }

  DoubleStream values() {
    return Arrays.stream(numbers).filter(Double::isFinite);
  }

  boolean is(Term term) {
    return term.names(name);
  }

  int distinct() {
    return counts.size();
  }

  int filled() {
    return counts.values().stream().mapToInt(Integer::intValue).sum();
  }

  String example() {
    return counts.isEmpty() ? "" : counts.keySet().iterator().next();
  }

  /** Whether it holds numbers, but for marks and the odd broken row. */
  boolean isNumeric() {
    return numeric;
  }

  /** Whether it holds numbers of which some have a fraction, as no id has. */
  boolean isFractional() {
    return fractional;
  }

  /** Whether it counts its rows. */
  boolean isCounter() {
    int length = Math.min(numbers.length, 200);
    int steps = 0;
    for (int i = 1; i < length; i++) {
      steps += numbers[i] == numbers[i - 1] + 1 && numbers[i] == Math.rint(numbers[i]) ? 1 : 0;
    }
    return length >= TELLING_ROWS && steps >= 0.75 * (length - 1);
  }

  /** Whether nearly all its texts pass a test. */
  boolean mostly(Predicate<String> test) {
    long passed = 0;
    long tried = 0;
    int index = 0;
    int step = 1 + distinct() / TEXTS_TRIED;
    for (Map.Entry<String, Integer> text : counts.entrySet()) {
      if (index++ % step == 0 && !isMissingWord(text.getKey())) {
        tried += text.getValue();
        passed += test.test(text.getKey()) ? text.getValue() : 0;
      }
    }
    return tried > 0 && passed >= 0.8 * tried;
  }
}
