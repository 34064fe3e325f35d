package io.fieldstream.input.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What stands round a table's header: titles, a row of units, and labelled lines. A labelled line
 * has one value for the whole table, as in {@code Latitude: 50.1}, or one over each column.
 */
public final class Heading {
  static final Heading NONE = new Heading();

  private static final int MAX_LABELS = 100;
  private static final int MAX_TEXT = 20_000;
  private static final Pattern LABELLED =
      Pattern.compile("(\\p{L}[^:=]{0,60}?)\\s*+[:=]\\s*+(\\S.{0,200})");

  /**
   * A name, a latitude and a longitude, and perhaps a height and a depth, as ISMN's files start.
   */
  private static final Pattern PLACE =
      Pattern.compile(
          "(?:\\S++\\s++){0,8}?(\\S*\\p{L}\\S*+)\\s++(-?\\d\\d?\\.\\d{3,}+)\\s++(-?\\d{1,3}\\.\\d{3,}+)(?:\\s++(-?[\\d.]++)(?:\\s++(-?[\\d.]++))?)?(?:\\s.*)?");

  private final Map<String, String[]> labelled = new LinkedHashMap<>();
  private final List<String> labels = new ArrayList<>();
  private final StringBuilder text = new StringBuilder();
  private String[] units = {};
  Declared declared = Declared.NOTHING;
  final StationsAbove stations = new StationsAbove();

  /** Takes a line from round a header of some width. */
  void add(String line, Separator separator, int width) {
    if (text.length() + line.length() < MAX_TEXT) {
      text.append(line).append('\n');
    }
    String bare = line.replaceFirst("^[\\s#/]++", "");
    if (line.startsWith("#") && stations.add(bare)) {
      return;
    }
    Matcher place = PLACE.matcher(bare);
    if (separator == Separator.SPACES && statesPlace(bare) && place.matches()) {
      List<String> parts = List.of("station", "latitude", "longitude", "elevation", "depth");
      IntStream.range(0, parts.size())
          .filter(i -> place.group(i + 1) != null)
          .forEach(i -> put(parts.get(i), new String[] {place.group(i + 1)}));
      return;
    }
    String[] cells =
        separator.split(separator == Separator.TAB && !line.startsWith("#") ? line : bare);
    List<String> filled = Arrays.stream(cells).filter(cell -> !cell.isEmpty()).toList();
    if (filled.isEmpty()) {
      return;
    }
    Matcher inOneCell = LABELLED.matcher(filled.size() == 1 ? filled.get(0) : bare.strip());
    if ((filled.size() == 1 || separator == Separator.SPACES) && inOneCell.matches()) {
      put(inOneCell.group(1), new String[] {inOneCell.group(2)});
    } else if (filled.size() == 2) {
      put(filled.get(0), new String[] {filled.get(1)});
    } else if (Arrays.asList(cells).lastIndexOf(filled.get(filled.size() - 1)) < width / 2
        && cells.length != width) {
      // Such as "location,G,50.1,-0.7": the numbers at its end are the value.
      List<String> numbers =
          filled.stream().skip(1).dropWhile(cell -> !cell.matches("-?\\d.*")).toList();
      put(
          filled.get(0),
          new String[] {
            String.join(", ", numbers.isEmpty() ? filled.subList(1, filled.size()) : numbers)
          });
    } else if (filled.size() > 2) {
      // A value stands for the empty cells to its right, as a merged cell does.
      int label = Arrays.asList(cells).indexOf(filled.get(0));
      cells[label] = "";
      for (int i = label + 1; i < cells.length; i++) {
        cells[i] = cells[i].isEmpty() ? cells[i - 1] : cells[i];
      }
      put(filled.get(0), cells);
    }
  }

  /** Whether a line gives a station's name and position, with no labels. */
  static boolean statesPlace(String line) {
    return line.length() < 300
        && !line.contains(": ")
        && !line.contains("=")
        && PLACE.matcher(line.strip()).matches();
  }

  private void put(String label, String[] values) {
    String name = "$" + label.replaceFirst("\\s*[:=]$", "");
    if (labels.size() < MAX_LABELS && labelled.putIfAbsent(name, values) == null) {
      labels.add(name);
    }
  }

  void addUnits(String[] cells) {
    units = units.length == 0 ? cells : units;
  }

  /** A labelled value, over a column or, with -1, for the whole table. */
  @Nullable String get(String label, int column) {
    int index = Text.indexOf(label, labels);
    String[] values = index < 0 ? null : labelled.get(labels.get(index));
    if (values == null) {
      return null;
    }
    return values.length == 1
        ? values[0]
        : column < 0 ? null : values[Math.min(column, values.length - 1)];
  }

  /** The labels, each with a dollar sign in front, as {@link Row#get} knows them. */
  public List<String> labels() {
    return Stream.concat(labels.stream(), stations.labels().stream()).toList();
  }

  /** Whether a label has a value over each column. */
  public boolean isByColumn(String label) {
    return labelled.getOrDefault(label, new String[0]).length > 1;
  }

  /** What the row of units says under a column, or nothing. */
  public String unit(int column) {
    return column >= 0 && column < units.length ? units[column] : "";
  }

  /** The lines above the header. */
  public String text() {
    return text.toString();
  }

  /** What the file says of its own columns. */
  public Declared declared() {
    return declared;
  }
}
