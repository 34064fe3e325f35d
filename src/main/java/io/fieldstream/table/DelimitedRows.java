package io.fieldstream.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a delimited file. Titles, comments, units, repeated headers and empty rows are passed
 * over.
 */
final class DelimitedRows implements RowReader.Format {
  /** A quote left open for longer is a stray one, and costs only its own line. */
  private static final int MAX_LINES_IN_ROW = 50;

  private static final int MAX_UNITS_ROWS = 2;

  private final Lines lines;
  private final String source;
  private final Header header;
  private int unitsRowsAllowed;

  DelimitedRows(Lines lines, Expectation expected, String source) throws IOException {
    this.lines = lines;
    this.source = source;
    header = Header.find(lines, expected, source);
    unitsRowsAllowed = expected.columns().isEmpty() ? MAX_UNITS_ROWS : 0;
  }

  @Override
  public @Nullable Row next() throws IOException {
    for (Lines.Line line = lines.next(); line != null; line = lines.next()) {
      if (line.continues()) {
        return lines.tooLong(line, source);
      }
      String text = header.separator.leavesQuoteOpen(line.text()) ? join(line) : line.text();
      if (text == null) {
        return broken(line, "a quote is never closed");
      }
      String[] cells = header.separator.split(text);
      if (text.isBlank() || isNotData(text, cells)) {
        continue;
      }
      unitsRowsAllowed = 0;
      if (!fits(cells)) {
        return broken(
            line,
            cells.length == 0
                ? "text follows a closing quote"
                : "it has " + cells.length + " cells, and the header has " + header.names.size());
      }
      return new Cells(header, cells, source, line.number(), text);
    }
    return null;
  }

  private Row broken(Lines.Line line, String problem) {
    return new Row.Broken(problem, false, source + ":" + line.number(), line.text());
  }

  /** Spare separators at the end of a row, or of the header, do no harm. */
  private boolean fits(String[] cells) {
    int size = header.names.size();
    return cells.length == size
        || (cells.length > size
                ? Arrays.stream(cells, size, cells.length)
                : header.names.stream().skip(cells.length))
            .allMatch(String::isEmpty);
  }

  private boolean isNotData(String text, String[] cells) {
    if (cells.length == 0) {
      return false;
    }
    if (cells[0].isEmpty() && Arrays.stream(cells).allMatch(String::isEmpty)) {
      return true;
    }
    if (cells[0].equals(header.names.get(0)) && Arrays.asList(cells).equals(header.names)) {
      return true;
    }
    boolean comment = text.startsWith("#");
    if (!comment && unitsRowsAllowed == 0) {
      return false;
    }
    // A unit may be a number, such as 1 or 1e-3, but most are words.
    long numeric =
        Arrays.stream(cells)
            .filter(cell -> cell.matches("[+-]?\\.?\\d.*") && !cell.matches("1(e-\\d+|/\\D.*)?"))
            .count();
    if (comment) {
      return !fits(cells) || numeric == 0;
    }
    return fits(cells)
        && numeric == 0
        && Arrays.stream(cells).filter("1"::equals).count() * 2 < cells.length
        && unitsRowsAllowed-- > 0;
  }

  /**
   * Joins the lines of a row whose quoted cell has line ends; null if that gives no fitting row.
   */
  private @Nullable String join(Lines.Line first) throws IOException {
    List<Lines.Line> taken = new ArrayList<>();
    String text = first.text();
    while (header.separator.leavesQuoteOpen(text)
        && taken.size() < MAX_LINES_IN_ROW
        && text.length() < Lines.MAX_LENGTH) {
      Lines.Line next = lines.next();
      if (next == null) {
        break;
      }
      taken.add(next);
      text = text + "\n" + next.text();
    }
    if (!header.separator.leavesQuoteOpen(text) && fits(header.separator.split(text))) {
      return text;
    }
    lines.unread(taken);
    return null;
  }

  private record Cells(Header header, String[] cells, String source, long line, String content)
      implements Row {
    @Override
    public @Nullable String get(String name) {
      int index = header.indexOf(name);
      return index < 0 || index >= cells.length ? null : cells[index];
    }

    @Override
    public List<String> names() {
      return header.names;
    }

    @Override
    public String origin() {
      return source + ":" + line;
    }

    @Override
    public boolean hasDecimalCommas() {
      return header.separator != Separator.COMMA;
    }
  }
}
