package io.fieldstream.input.survey;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The rows of a sample that would replace each other's values, and what tells them apart. */
final class Repeats {
  private final List<Column> key;
  private final List<Column> values;

  Repeats(List<Column> key, List<Column> values) {
    this.key = new ArrayList<>(key);
    this.values = values;
  }

  static String key(List<Column> columns, int row) {
    StringBuilder key = new StringBuilder();
    columns.forEach(column -> key.append(column.texts[row]).append('\0'));
    return key.toString();
  }

  /** How many different rows some columns have. */
  static long distinct(List<Column> columns) {
    return IntStream.range(0, columns.get(0).texts.length)
        .mapToObj(row -> key(columns, row))
        .distinct()
        .count();
  }

  /** Makes a column part of the key. */
  void add(Column column) {
    key.add(column);
  }

  /** The values that would replace a different one. */
  long count() {
    return count(key);
  }

  private long count(List<Column> by) {
    long count = 0;
    for (Column value : values.subList(0, Math.min(2, values.size()))) {
      Map<String, Double> last = new HashMap<>();
      for (int row = 0; row < value.numbers.length; row++) {
        double number = value.numbers[row];
        Double before = Double.isNaN(number) ? null : last.put(key(by, row), number);
        count += before != null && before != number ? 1 : 0;
      }
    }
    return count;
  }

  /**
   * The column that leaves the fewest repeats, and no more than a share of them. One that differs
   * in nearly every row, such as a report's id, explains nothing.
   */
  Optional<Column> explainedBy(List<Column> candidates, double share) {
    record Left(Column column, long repeats) {}
    long now = count();
    return candidates.stream()
        .filter(
            column ->
                now > 0 && column.distinct() > 1 && 2 * column.distinct() <= column.filled() + 2)
        .filter(column -> column.filled() == column.texts.length)
        .map(
            column ->
                new Left(column, count(Stream.concat(key.stream(), Stream.of(column)).toList())))
        .filter(left -> left.repeats < now && left.repeats <= share * now)
        .min(Comparator.comparingLong(Left::repeats))
        .map(Left::column);
  }
}
