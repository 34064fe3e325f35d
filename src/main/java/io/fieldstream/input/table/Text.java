package io.fieldstream.input.table;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Small rules for users' text. */
public final class Text {
  private static final Pattern THOUSANDS = Pattern.compile("[+-]?[1-9]\\d{0,2},\\d{3}");
  private static final Pattern GROUPED =
      Pattern.compile(
          "[-+−]?[1-9]\\d{0,2}([,.'’ \\u00a0\\u202f])\\d{3}(?:\\1\\d{3})*+((?!\\1)[.,]\\d+)?");
  private static final int QUOTED_LENGTH = 60;

  private Text() {}

  /**
   * Where a name is among others: exactly, or else but for case and outer spaces; -1 if it is not.
   */
  public static int indexOf(String name, List<String> among) {
    int exact = among.indexOf(name);
    return exact >= 0
        ? exact
        : IntStream.range(0, among.size())
            .filter(i -> among.get(i).strip().equalsIgnoreCase(name.strip()))
            .findFirst()
            .orElse(-1);
  }

  /** Whether the text is empty, NA, NaN or null. */
  public static boolean isAbsent(String text) {
    return text.isEmpty()
        || ((text.charAt(0) | 0x20) == 'n'
            && (text.equalsIgnoreCase("NA")
                || text.equalsIgnoreCase("NaN")
                || text.equalsIgnoreCase("null")));
  }

  /**
   * The decimal number that the text is, or NaN. A comma is the decimal mark unless it could
   * separate thousands. Thousands may be set apart in a number that also has decimals.
   */
  public static double number(String text, boolean decimalCommas) {
    char last = text.isEmpty() ? ' ' : text.charAt(text.length() - 1);
    if (((last < '0' || last > '9') && last != '.')
        || text.length() > 400
        || text.charAt(0) <= ' '
        || text.indexOf('x') >= 0
        || text.indexOf('X') >= 0) {
      return Double.NaN;
    }
    boolean comma = text.indexOf(',') >= 0;
    if (comma && !decimalCommas && THOUSANDS.matcher(text).matches()) {
      return Double.NaN;
    }
    try {
      String signed = text.charAt(0) == '−' ? "-" + text.substring(1) : text;
      return JavaDoubleParser.parseDouble(comma ? signed.replace(',', '.') : signed);
    } catch (NumberFormatException e) {
      Matcher grouped = GROUPED.matcher(text);
      return grouped.matches() && grouped.group(2) != null
          ? number(text.replace(grouped.group(1), ""), true)
          : Double.NaN;
    }
  }

  /** The mark that could separate a number's thousands, any space as a plain one; else empty. */
  public static String thousandsMark(String text) {
    Matcher grouped = GROUPED.matcher(text);
    return grouped.matches() ? grouped.group(1).replaceAll("\\h", " ").replace('’', '\'') : "";
  }

  /** A measured value: a number that may have a mark between its thousands, or end in %. */
  public static double measurement(String text, boolean decimalCommas, String thousands) {
    String bare = text.endsWith("%") ? text.substring(0, text.length() - 1).strip() : text;
    if (!thousands.isEmpty() && thousandsMark(bare).equals(thousands)) {
      return number(bare.replace(thousands, "").replaceAll("[\\h’]", ""), true);
    }
    return number(bare, decimalCommas || !(thousands.isEmpty() || thousands.equals(",")));
  }

  /** The text in quotes, shortened, and safe to print. */
  public static String quote(String text) {
    return "'"
        + printable(text.length() > QUOTED_LENGTH ? text.substring(0, QUOTED_LENGTH) + "..." : text)
        + "'";
  }

  /**
   * The text with control characters made visible, so that it cannot forge a log line or steer a
   * terminal.
   */
  public static String printable(String text) {
    StringBuilder safe = new StringBuilder();
    text.chars()
        .forEach(
            c ->
                safe.append(
                    Character.isISOControl(c)
                        ? String.format("\\u%04x", c)
                        : Character.toString(c)));
    return safe.toString();
  }

  /** The candidate that takes the fewest edits to reach. */
  public static Optional<String> nearest(String word, Collection<String> candidates) {
    return candidates.stream()
        .min(
            Comparator.comparingInt(
                candidate ->
                    edits(word.toLowerCase(Locale.ROOT), candidate.toLowerCase(Locale.ROOT))));
  }

  /** The fewest letters to add, drop or change; two neighbours that are swapped count as one. */
  private static int edits(String from, String to) {
    int[] earlier = new int[to.length() + 1];
    int[] costs = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 0; i < from.length(); i++) {
      int[] next = new int[costs.length];
      next[0] = i + 1;
      for (int j = 1; j <= to.length(); j++) {
        next[j] =
            Math.min(
                costs[j - 1] + (from.charAt(i) == to.charAt(j - 1) ? 0 : 1),
                Math.min(costs[j], next[j - 1]) + 1);
        if (i > 0
            && j > 1
            && from.charAt(i) == to.charAt(j - 2)
            && from.charAt(i - 1) == to.charAt(j - 1)) {
          next[j] = Math.min(next[j], earlier[j - 2] + 1);
        }
      }
      earlier = costs;
      costs = next;
    }
    return costs[to.length()];
  }
}
