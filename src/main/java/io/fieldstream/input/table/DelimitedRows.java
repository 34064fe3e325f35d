package io.fieldstream.input.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a delimited file. Titles, comments, units, repeated headers and empty rows are passed
 * over. A second table is read under its own header.
 */
final class DelimitedRows implements Rows {
  /** A quote left open for longer is a stray one, and costs only its own line. */
  private static final int MAX_LINES_IN_ROW = 50;

  private static final int MAX_UNITS_ROWS = 2;

  /** A width and a type, such as 15s or 20d, in the row under an RDB file's header. */
  private static final Pattern COLUMN_FORMAT = Pattern.compile("\\d{1,4}[sdnSDN]");

  private final Lines lines;
  private final String source;
  private final boolean headerless;
  private final boolean ragged;
  private Header header;
  private int unitsRowsAllowed;

  /** {@code ragged} is for a sheet, where a cell's place is sure however many its row has. */
  DelimitedRows(Lines lines, Header header, boolean headerless, boolean ragged, String source) {
    this.lines = lines;
    this.source = source;
    this.header = header;
    this.headerless = headerless;
    this.ragged = ragged;
    unitsRowsAllowed = headerless ? 0 : MAX_UNITS_ROWS;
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
      if (!headerless && header.isSucceededBy(cells)) {
        header = new Header(header.separator, List.of(cells));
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
        || (ragged && cells.length > 0)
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
    if (!comment && HeaderSearch.isPositionLine(Arrays.asList(cells)) && isOverDates()) {
      header.heading.add(text, header.separator, cells.length);
      return true;
    }
    if (Arrays.stream(cells).allMatch(cell -> COLUMN_FORMAT.matcher(cell).matches())) {
      return true;
    }
    // A unit may be a number, such as 1 or 1e-3, but most are words.
    long numeric =
        Arrays.stream(cells)
            .filter(
                cell ->
                    cell.matches("([<>] ?)?[+-]?\\.?\\d.*") && !cell.matches("1(e-\\d+|/\\D.*)?"))
            .count();
    boolean units =
        fits(cells)
            && numeric == 0
            && Arrays.stream(cells).filter("1"::equals).count() * 2 < cells.length
            && (comment || unitsRowsAllowed-- > 0);
    if (units && unitsRowsAllowed > 0) {
      header.heading.addUnits(cells);
      if (cells[0].matches("(?i)parameter|variable|pollutant|units?")) {
        header.heading.add(text, header.separator, cells.length);
      }
    }
    return comment ? !fits(cells) || numeric == 0 : units;
  }

  /** Under a first column of times, a label such as "y" cannot be a sensor's id. */
  private boolean isOverDates() {
    return header.names.get(0).matches("(?i)|.*(date|time|datum|zeit|fecha|day).*");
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
}
