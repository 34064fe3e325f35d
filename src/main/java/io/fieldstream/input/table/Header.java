package io.fieldstream.input.table;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The names of a table's columns, and how its lines split. */
public final class Header {
  final Separator separator;
  final List<String> names;
  final Heading heading = new Heading();

  private final Map<String, Integer> resolved = new ConcurrentHashMap<>();

  Header(Separator separator, List<String> names) {
    this.separator = separator;
    this.names = names;
  }

  static Header of(Separator separator, String line) {
    String bare = line.indexOf('#') < 0 ? line : line.replaceFirst("^\\s*+#+ *", "");
    return new Header(separator, List.of(separator.split(bare)));
  }

  /**
   * The header of a table that is not text.
   *
   * @throws InputException if it lacks a column
   */
  public static Header of(List<String> names, Expectation expected, String source) {
    Header header = new Header(Separator.COMMA, names);
    if (!header.lacking(expected).isEmpty()) {
      throw header.complaint(expected, source);
    }
    return header;
  }

  /**
   * Whether a line is another header: words that repeat two of these names, the first cell among
   * them.
   */
  boolean isSucceededBy(String[] cells) {
    return cells.length > 1
        && !cells[0].isEmpty()
        && names.contains(cells[0])
        && Arrays.stream(cells)
                .filter(cell -> !cell.isEmpty() && names.contains(cell))
                .distinct()
                .count()
            > 1
        && HeaderSearch.isWords(Arrays.asList(cells));
  }

  /** Takes the file's own word on its columns. */
  public Header declaring(Declared declared) {
    heading.declared = declared;
    return this;
  }

  /** A row under this header. */
  public Row row(String[] cells, String source, long number) {
    return new Cells(this, cells, source, number, null);
  }

  /**
   * A column's index, or -1. Of two with one name, the first counts. {@code $3} is the third,
   * whatever it is called.
   */
  int indexOf(String name) {
    Integer known = resolved.get(name);
    return known != null ? known : resolved.computeIfAbsent(name, this::search);
  }

  private int search(String name) {
    int index = Text.indexOf(name, names);
    return index < 0 && name.matches("\\$[1-9]\\d{0,5}")
        ? Integer.parseInt(name.substring(1)) - 1
        : index;
  }

  /** The names, with its number for a column that has none. */
  List<String> knownNames() {
    return !names.contains("")
        ? names
        : IntStream.range(0, names.size())
            .mapToObj(i -> names.get(i).isEmpty() ? "$" + (i + 1) : names.get(i))
            .toList();
  }

  List<String> lacking(Expectation expected) {
    List<String> lacking = expected.required().stream().filter(this::lacks).toList();
    return lacking.isEmpty() && expected.anyOf().stream().allMatch(this::lacks)
        ? expected.anyOf()
        : lacking;
  }

  private boolean lacks(String name) {
    return indexOf(name) < 0 && indexOf(Coordinates.cellOf(name)) < 0;
  }

  InputException complaint(Expectation expected, String source) {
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
