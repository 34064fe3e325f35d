package io.fieldstream.input.table;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Coordinates as people write them: several in one cell, as WKT, in degrees and minutes, or with a
 * hemisphere's letter. The name {@code place#2} is the second coordinate in the cell {@code place},
 * and {@code lon#W} and {@code lat#S} are cells that count westward and southward.
 */
public final class Coordinates {
  private static final int MAX_LENGTH = 200;
  private static final Pattern WRAPPING =
      Pattern.compile("(?i)^(SRID=\\d+;)?\\s*(POINT\\s*Z?M?|c)?\\s*[(\\[]+\\s*|\\s*[)\\]]+$");
  private static final List<Pattern> SEPARATORS =
      List.of(";", ",\\s+", "(?<=[NS])[\\s,/]*(?=\\d)", "\\s+", "[,/]").stream()
          .map(Pattern::compile)
          .toList();
  private static final String PART = "(\\d{1,3}(?:[.,]\\d+)?)";
  private static final Pattern DEGREES =
      Pattern.compile(
          "([-+−NSEW]?)\\s*"
              + PART
              + "(?:[°º:\\s]\\s*(?:"
              + PART
              + "(?:['′’:\\s]\\s*(?:"
              + PART
              + "\\s*(?:[\"″”]|'')?)?)?)?)?\\s*([NSEW]?)");

  private Coordinates() {}

  /** The name of the cell that a coordinate's name points into. */
  public static String cellOf(String name) {
    int mark = name.length() - 2;
    return mark > 0 && name.charAt(mark) == '#' && "123WS".indexOf(name.charAt(mark + 1)) >= 0
        ? name.substring(0, mark)
        : name;
  }

  /** A coordinate's text; the whole cell if it cannot be split, and null if there is none. */
  public static @Nullable String text(Row row, String name) {
    String own = row.get(name);
    String cell = own != null || cellOf(name).equals(name) ? null : row.get(cellOf(name));
    if (cell == null) {
      return own;
    }
    if (name.endsWith("W") || name.endsWith("S")) {
      double number = Text.number(cell, true);
      return Math.abs(number) <= 360 ? Double.toString(0 - number) : cell;
    }
    List<String> parts = split(cell);
    int index = name.charAt(name.length() - 1) - '1';
    return index < parts.size() ? parts.get(index) : cell.isEmpty() ? cell : "(" + cell + ")";
  }

  /** The two or three coordinates in a cell, or none. */
  public static List<String> split(String cell) {
    if (cell.length() <= MAX_LENGTH) {
      String bare = WRAPPING.matcher(cell).replaceAll("");
      for (Pattern separator : SEPARATORS) {
        List<String> parts = separator.splitAsStream(bare).map(String::strip).toList();
        if (parts.size() >= 2
            && parts.size() <= 3
            && parts.stream().allMatch(part -> Double.isFinite(number(part)))) {
          return parts;
        }
      }
    }
    return List.of();
  }

  /** A coordinate as a decimal number, or NaN. */
  public static double number(String text) {
    double plain = Text.number(text, true);
    if (!Double.isNaN(plain) || text.length() > MAX_LENGTH) {
      return plain;
    }
    Matcher parts = DEGREES.matcher(text);
    if (!parts.matches() || part(parts, 3) >= 60 || part(parts, 4) > 60) {
      return Double.NaN;
    }
    double degrees = part(parts, 2) + part(parts, 3) / 60 + part(parts, 4) / 3600;
    return (parts.group(1) + parts.group(5)).matches(".*[-−SW].*") ? -degrees : degrees;
  }

  private static double part(Matcher parts, int group) {
    return parts.group(group) == null ? 0 : Text.number(parts.group(group), true);
  }
}
