package io.fieldstream.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** The names of a delimited file's columns, and how its lines split. */
final class Header {
  private static final int MAX_TITLE_LINES = 1000;
  private static final int MAX_TITLE_LENGTH = 4 * Lines.MAX_LENGTH;

  final Separator separator;
  final List<String> names;

  private final Map<String, Integer> resolved = new ConcurrentHashMap<>();

  private Header(Separator separator, List<String> names) {
    this.separator = separator;
    this.names = names;
  }

  private static Header of(Separator separator, String line) {
    return new Header(separator, List.of(separator.split(line.replaceFirst("^\\s*#+ *", ""))));
  }

  /** A column's index, or -1. Of two with one name, the first counts. */
  int indexOf(String name) {
    Integer known = resolved.get(name);
    return known != null ? known : resolved.computeIfAbsent(name, key -> Text.indexOf(key, names));
  }

  /** Finds the header, and leaves the lines at the one after it. */
  static Header find(Lines lines, Expectation expected, String source) throws IOException {
    List<Lines.Line> seen = new ArrayList<>();
    boolean named = !expected.columns().isEmpty();
    boolean guided = !expected.required().isEmpty() || !expected.anyOf().isEmpty();
    long length = 0;
    for (Lines.Line line = lines.next();
        line != null;
        line = seen.size() < MAX_TITLE_LINES && length < MAX_TITLE_LENGTH ? lines.next() : null) {
      seen.add(line);
      length += line.text().length();

      for (Separator separator : Separator.values()) {
        Header header = of(separator, line.text());
        if (named && header.names.size() == expected.columns().size()) {
          lines.unread(seen);
          return new Header(separator, expected.columns());
        }
        if (!named
            && guided
            && header.lacking(expected).isEmpty()
            && !header.isProse(line, lines)) {
          return header;
        }
      }
    }
    if (named) {
      throw new InputException(
          source
              + ": no line has the "
              + expected.columns().size()
              + " cells that input.columns names");
    }
    Header guess = guess(seen, lines, source);
    if (guided) {
      throw guess.complaint(expected, source);
    }
    return guess;
  }

  /**
   * A comment can mention every column; a header set out with spaces is followed by a line of as
   * many cells.
   */
  private boolean isProse(Lines.Line line, Lines lines) throws IOException {
    if (separator != Separator.SPACES && !line.text().startsWith("#")) {
      return false;
    }
    Lines.Line next = lines.next();
    if (next == null) {
      return false;
    }
    lines.unread(List.of(next));
    List<String> following = of(separator, next.text()).names;
    return !next.text().isBlank() && (following.size() != names.size() || following.equals(names));
  }

  /** The header is the first wordy line with the number of cells that most lines have. */
  private static Header guess(List<Lines.Line> seen, Lines lines, String source) {
    Separator chosen = Separator.COMMA;
    int cells = 0;
    double votes = 0;
    for (Separator separator : Separator.values()) {
      Map<Integer, Long> counts =
          seen.stream()
              .collect(
                  Collectors.groupingBy(
                      line -> of(separator, line.text()).names.size(), Collectors.counting()));
      for (Map.Entry<Integer, Long> count : counts.entrySet()) {
        // Earlier separators are the less likely to occur inside a cell, so they win close counts.
        if (count.getKey() > 1 && count.getValue() > votes * (separator == chosen ? 1 : 1.5)) {
          chosen = separator;
          cells = count.getKey();
          votes = count.getValue();
        }
      }
    }
    for (int i = 0; i < seen.size(); i++) {
      Header header = of(chosen, seen.get(i).text());
      if (header.names.size() == cells
          && header.names.stream().filter(name -> !name.isEmpty()).count()
              > Math.max(1, cells / 2)) {
        if (header.names.stream().anyMatch(name -> !Double.isNaN(Text.number(name, true)))) {
          break;
        }
        lines.unread(seen.subList(i + 1, seen.size()));
        return header;
      }
    }
    throw new InputException(
        source
            + ": found no header line. If it is a table without one, name its columns in"
            + " input.columns");
  }

  private List<String> lacking(Expectation expected) {
    List<String> lacking = expected.required().stream().filter(name -> indexOf(name) < 0).toList();
    return lacking.isEmpty() && expected.anyOf().stream().allMatch(name -> indexOf(name) < 0)
        ? expected.anyOf()
        : lacking;
  }

  private InputException complaint(Expectation expected, String source) {
    List<String> lacking = lacking(expected);
    if (lacking.isEmpty()) {
      return new InputException(source + ": the line after the header has another number of cells");
    }
    return new InputException(
        source
            + ": no column "
            + lacking.stream().map(Text::quote).collect(Collectors.joining(" or "))
            + ". The nearest is "
            + Text.quote(Text.nearest(lacking.get(0), names).orElse(""))
            + ", among: "
            + names.stream().limit(40).map(Text::quote).collect(Collectors.joining(", ")));
  }
}
