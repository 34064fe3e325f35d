package io.fieldstream.input.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds a delimited file's header: by the names expected, or else by the file's shape. */
final class HeaderSearch {
  private static final int MAX_TITLE_LINES = 1000;
  private static final int MAX_TITLE_LENGTH = 4 * Lines.MAX_LENGTH;
  private static final Pattern JSON_LINE = Pattern.compile("\\s*+(\\[\\s*+)?\\{\\s*+\"");
  private static final Pattern POSITION_LABEL =
      Pattern.compile(
          "(?iu)(lat|lon|long|lng|latitud.?|longitud.?|breite|länge|x|y|easting|northing|elev|elevation|altitude|höhe)(\\W.*)?");
  private static final Pattern USUAL_NAME =
      Pattern.compile(
          "(?iu)(.*[\\W_])?(date|time|datetime|timestamp|datum|zeit|fecha|data|year|day|id|lat|lon|latitude|longitude|station|site|sensor)([\\W_].*)?");

  private final Lines lines;
  private final Expectation expected;
  private final String source;
  private final List<Separator> separators;
  private final List<Lines.Line> seen = new ArrayList<>();

  HeaderSearch(Lines lines, Expectation expected, String source, List<Separator> separators) {
    this.lines = lines;
    this.expected = expected;
    this.source = source;
    this.separators = separators;
  }

  /**
   * Finds the header, and leaves the lines at the one after it. If JSON comes first, returns null
   * and leaves them where they were.
   */
  @Nullable Header find() throws IOException {
    boolean named = !expected.columns().isEmpty();
    boolean guided = !expected.required().isEmpty() || !expected.anyOf().isEmpty();
    long length = 0;
    for (Lines.Line line = lines.next();
        line != null;
        line = seen.size() < MAX_TITLE_LINES && length < MAX_TITLE_LENGTH ? lines.next() : null) {
      seen.add(line);
      length += line.text().length();
      if (JSON_LINE.matcher(line.text()).lookingAt()) {
        lines.unread(seen);
        return null;
      }
      for (Separator separator : named || guided ? separators : List.<Separator>of()) {
        Header header = Header.of(separator, line.text());
        if (named && header.names.size() == expected.columns().size()) {
          Header own = new Header(separator, expected.columns());
          // Any other line above is a bad row, and is rejected as one.
          if (seen.size() > 1 && Heading.statesPlace(seen.get(0).text())) {
            own.heading.add(seen.remove(0).text(), separator, own.names.size());
          }
          lines.unread(seen);
          return own;
        }
        if (!named
            && header.lacking(expected).isEmpty()
            && !isLabelledLine(header)
            && !isProse(header, line)) {
          return settle(header, seen.size() - 1);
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
    Header guess = guess();
    if (guided) {
      throw secondTable(guess).orElseGet(() -> guess.complaint(expected, source));
    }
    return guess;
  }

  /** The complaint, if what the first table lacks is in a later one. */
  private Optional<InputException> secondTable(Header first) {
    List<String> lacking = first.lacking(expected);
    return seen.stream()
        .filter(
            line -> {
              String[] cells = first.separator.split(line.text());
              return first.isSucceededBy(cells) && Arrays.stream(cells).anyMatch(lacking::contains);
            })
        .findFirst()
        .map(
            line ->
                new InputException(
                    source
                        + ": a second table starts at line "
                        + line.number()
                        + ", and neither has all the columns. Save the stations as a file of their"
                        + " own, and pass it with --locations"));
  }

  /** Takes the lines above a header as its heading, and puts back those below it. */
  private Header settle(Header header, int index) {
    seen.subList(0, index)
        .forEach(line -> header.heading.add(line.text(), header.separator, header.names.size()));
    lines.unread(seen.subList(index + 1, seen.size()));
    return header;
  }

  /** Such as "Date,2024-03-14" in a title, where the date is the only column expected. */
  private boolean isLabelledLine(Header header) {
    List<String> filled = filled(header.names);
    return expected.required().size() == 1
        && expected.anyOf().isEmpty()
        && filled.size() == 2
        && filled.get(1).matches("\\d+[-/.]\\d+[-/.]\\d.*");
  }

  /**
   * A comment can mention every column; a header set out with spaces is followed by a line of as
   * many cells.
   */
  private boolean isProse(Header header, Lines.Line line) throws IOException {
    if (header.separator != Separator.SPACES && !line.text().startsWith("#")) {
      return false;
    }
    Lines.Line next = lines.next();
    if (next == null) {
      return false;
    }
    lines.unread(List.of(next));
    List<String> following = Header.of(header.separator, next.text()).names;
    return !filled(following).isEmpty()
        && (following.size() != header.names.size() || following.equals(header.names));
  }

  /** A separator, and the number of cells that most lines have with it. */
  private record Shape(Separator separator, int cells, double votes) {}

  private Shape commonestShape() {
    Shape best = new Shape(Separator.COMMA, 0, 0);
    for (Separator separator : separators) {
      Map<Integer, Double> counts = new TreeMap<>();
      for (Lines.Line line : seen) {
        boolean comment = line.text().startsWith("#");
        counts.merge(separator.split(line.text()).length, comment ? 1e-4 : 1, Double::sum);
      }
      for (Map.Entry<Integer, Double> count : counts.entrySet()) {
        // Earlier separators are the less likely to occur inside a cell, so they win close counts.
        double needed = best.votes * (separator == best.separator ? 1 : 1.5);
        if (count.getKey() > 1 && count.getValue() >= needed) {
          best = new Shape(separator, count.getKey(), count.getValue());
        }
      }
    }
    return best;
  }

  /**
   * Of the full lines of words above the first line of data, the header is the one with the most
   * usual names, or else the first. Lines of positions put those above them out of the running.
   */
  private Header guess() {
    Shape shape = commonestShape();
    int best = -1;
    long bestScore = -1;
    int firstData = -1;
    for (int i = 0; i < seen.size() && firstData < 0; i++) {
      List<String> cells = Header.of(shape.separator, seen.get(i).text()).names;
      if (isPositionLine(cells) || isOnePosition(cells)) {
        bestScore = -1;
      } else if (isFull(cells, shape) && !isLabelAndValue(cells, shape, best)) {
        long score = cells.stream().filter(cell -> isUsualName(cell)).count();
        if (!isWords(cells) && !isNumberedHeader(cells, score, i, shape)) {
          firstData = seen.get(i).text().startsWith("#") ? -1 : i;
        } else if (score > bestScore || (score == bestScore && supersedesComment(best, i))) {
          best = i;
          bestScore = score;
        }
      }
    }
    if (best >= 0) {
      return settle(Header.of(shape.separator, seen.get(best).text()), best);
    }
    if (firstData < 0 || !expected.equals(Expectation.NOTHING)) {
      throw new InputException(
          source
              + ": found no header line. If it is a table without one, name its columns in"
              + " input.columns");
    }
    lines.unread(seen.subList(firstData, seen.size()));
    Header unnamed =
        new Header(
            shape.separator,
            IntStream.rangeClosed(1, shape.cells).mapToObj(i -> RowReader.UNNAMED + i).toList());
    if (firstData > 0 && Heading.statesPlace(seen.get(0).text())) {
      unnamed.heading.add(seen.get(0).text(), shape.separator, shape.cells);
    }
    return unnamed;
  }

  /** Such as "Latitude,50.1" in a title. */
  private static boolean isOnePosition(List<String> cells) {
    List<String> filled = filled(cells);
    return filled.size() == 2
        && filled.get(0).length() > 1
        && POSITION_LABEL.matcher(filled.get(0)).matches()
        && Double.isFinite(Coordinates.number(filled.get(1)));
  }

  /** In a table of three columns, such a line of a title is nearly as full as a row. */
  private static boolean isLabelAndValue(List<String> cells, Shape shape, int header) {
    return shape.cells == 3
        && cells.size() > 1
        && filled(cells).equals(cells.subList(0, 2))
        && !cells.get(0).matches(".*\\d.*")
        && !isWords(cells)
        && header < 0;
  }

  private boolean supersedesComment(int earlier, int later) {
    return seen.get(earlier).text().startsWith("#") && !seen.get(later).text().startsWith("#");
  }

  private static boolean isUsualName(String cell) {
    return cell.length() < 40 && !cell.matches(".*\\d.*") && USUAL_NAME.matcher(cell).matches();
  }

  /** Spare separators may end the header, or the rows. */
  private static boolean isFull(List<String> cells, Shape shape) {
    int used = cells.size();
    while (used > 0 && cells.get(used - 1).isEmpty()) {
      used--;
    }
    int spare = shape.separator == Separator.SPACES ? 0 : 2;
    return used <= shape.cells
        && cells.size() >= shape.cells - spare
        && filled(cells).size() > Math.max(1, shape.cells / 2);
  }

  static boolean isWords(List<String> cells) {
    return cells.stream().noneMatch(HeaderSearch::isNumber);
  }

  /** A header may name its columns by sensors' numbers, or by years, after those of its keys. */
  private boolean isNumberedHeader(List<String> cells, long usualNames, int index, Shape shape) {
    if (index + 1 >= seen.size() || isNumber(cells.get(0))) {
      return false;
    }
    List<String> below = Header.of(shape.separator, seen.get(index + 1).text()).names;
    boolean overDates = !below.isEmpty() && below.get(0).matches("\\d+[-/.]\\d+[-/.]\\d.*");
    return cells.stream().filter(HeaderSearch::isNumber).allMatch(cell -> cell.matches("\\d+"))
        && (usualNames > 0 || (overDates && !cells.get(0).matches("\\d.*")));
  }

  /** Whether a line gives a coordinate or a height for each column. */
  static boolean isPositionLine(List<String> cells) {
    List<String> filled = filled(cells);
    return filled.size() > 2
        && POSITION_LABEL.matcher(filled.get(0)).matches()
        && filled.stream().skip(1).allMatch(cell -> cell.matches("[-+−]?[\\d.].*|NA"));
  }

  private static boolean isNumber(String cell) {
    return !Double.isNaN(Text.number(cell, true));
  }

  private static List<String> filled(List<String> cells) {
    return cells.stream().filter(cell -> !cell.isEmpty()).toList();
  }
}
