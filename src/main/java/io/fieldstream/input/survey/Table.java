package io.fieldstream.input.survey;

import io.fieldstream.input.files.Part;
import io.fieldstream.input.table.Bound;
import io.fieldstream.input.table.Expectation;
import io.fieldstream.input.table.Heading;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.Text;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A sample of some tables' rows: the first of each, where repeats show, and a fair draw from the
 * rest. A column that is given a part to play is taken out of the running for others.
 */
final class Table {
  private static final int MAX_COLUMNS = 5000;
  private static final int MAX_WORDS = 20;

  /** How much is read and kept. */
  enum Depth {
    GLANCE(300, 100_000, 300),
    READINGS(Long.MAX_VALUE, 600_000, 40_000),
    LIST(Long.MAX_VALUE, 3_000_000, 400_000);

    private final long rowsRead;
    private final int cellsKept;
    private final int rowsKept;

    Depth(long rowsRead, int cellsKept, int rowsKept) {
      this.rowsRead = rowsRead;
      this.cellsKept = cellsKept;
      this.rowsKept = rowsKept;
    }
  }

  final List<Part> parts;
  final Nesting nesting;
  final List<Row> rows = new ArrayList<>();

  /** The mark between thousands, or empty. */
  final String thousands;

  private final Depth depth;
  private final Set<String> names = new LinkedHashSet<>();
  private final Map<String, Column> free = new LinkedHashMap<>();

  /**
   * For each column, the first texts in all its rows that are no numbers, with one such as {@code
   * <0.5}.
   */
  private final Map<String, Set<String>> words = new HashMap<>();

  private final List<Row> drawn = new ArrayList<>();
  private final Random random = new Random(1);
  private long count;
  private long passedOver;
  private String firstProblem = "";

  Table(List<Part> parts, Depth depth) {
    this(parts, depth, List::of);
  }

  /** {@code split} takes a row apart further. */
  Table(List<Part> parts, Depth depth, Function<Row, List<Row>> split) {
    this.parts = parts;
    this.depth = depth;
    nesting = Nesting.of(parts.get(0));
    for (Part part : parts) {
      long start = count;
      Map<String, String> own = part.names();
      part.read(
          Expectation.NOTHING,
          depth.rowsRead,
          bytes -> {},
          row ->
              nesting.forEach(
                  row.with(own),
                  (item, known) ->
                      split
                          .apply(item)
                          .forEach(
                              one -> add(one, one == item ? known : one.names(), count - start))));
    }
    rows.addAll(drawn);
    if (rows.isEmpty()) {
      throw new InputException(this + " has no rows" + firstProblem);
    }
    thousands = Thousands.of(rows, names);
    names.forEach(this::offer);
    heading().labels().forEach(this::offer);
  }

  private void add(Row row, List<String> known, long inPart) {
    if (row instanceof Row.Broken broken) {
      firstProblem =
          firstProblem.isEmpty()
              ? Text.printable(" that can be read. " + row.origin() + ": " + broken.problem())
              : firstProblem;
      return;
    }
    count++;
    for (String name : known) {
      if (names.size() < MAX_COLUMNS || names.contains(name)) {
        names.add(name);
        noteWord(name, row);
      }
    }
    int half = Math.max(50, Math.min(depth.rowsKept, depth.cellsKept / (known.size() + 1))) / 2;
    if (inPart < Math.max(4, half / parts.size()) && rows.size() < 2 * half) {
      rows.add(row);
    } else if (passedOver++ < half) {
      drawn.add(row);
    } else {
      long place = random.nextLong(passedOver);
      if (place < drawn.size()) {
        drawn.set((int) place, row);
      }
    }
  }

  private void noteWord(String name, Row row) {
    Set<String> seen = words.computeIfAbsent(name, unused -> new LinkedHashSet<>());
    String text = seen.size() < MAX_WORDS ? row.get(name) : null;
    if (text != null
        && !Text.isAbsent(text)
        && !Double.isFinite(Text.measurement(text, true, ""))
        && (Bound.of(text, true, "") == null
            || seen.stream().allMatch(word -> Bound.of(word, true, "") == null))) {
      seen.add(text);
    }
  }

  /** Makes a column of a name that the rows know, if any has a text for it. */
  void offer(String name) {
    Column column = column(name, row -> Objects.toString(row.get(name), ""));
    if (column.distinct() > 0 && !column.example().startsWith("[{")) {
      free.putIfAbsent(name, column);
    }
  }

  Column column(String name, Function<Row, String> text) {
    boolean decimalCommas = rows.get(0).hasDecimalCommas();
    return new Column(
        name,
        rows.stream().map(text).toArray(String[]::new),
        one -> {
          Bound bound = Bound.of(one, decimalCommas, thousands);
          return bound != null ? bound.value() : Text.measurement(one, decimalCommas, thousands);
        });
  }

  /** The rows that were read, in the sample or not. */
  long count() {
    return count;
  }

  Heading heading() {
    return rows.get(0).heading();
  }

  List<String> names() {
    return List.copyOf(names);
  }

  /** The texts in a column that are no numbers, from all its rows. */
  List<String> words(Column column) {
    return words.getOrDefault(column.name, Set.of()).stream()
        .filter(word -> !Double.isFinite(Text.measurement(word, true, thousands)))
        .toList();
  }

  Collection<Column> free() {
    return List.copyOf(free.values());
  }

  /** The first free column that passes a test and is one of some terms, the likeliest first. */
  Optional<Column> find(Predicate<Column> test, Term... terms) {
    return Stream.of(terms)
        .flatMap(term -> free.values().stream().filter(one -> one.is(term) && test.test(one)))
        .findFirst();
  }

  Optional<Column> take(Predicate<Column> test, Term... terms) {
    return find(test, terms).map(this::take);
  }

  Column take(Column column) {
    free.remove(column.name);
    return column;
  }

  /** Takes a column that the user named with an option. */
  Column take(String name, String option) {
    if (rows.stream().allMatch(row -> row.get(name) == null)) {
      throw new InputException(
          option
              + ": "
              + this
              + " has no column "
              + Text.quote(name)
              + ", only "
              + Keys.some(names));
    }
    free.keySet().removeIf(name::equalsIgnoreCase);
    return column(name, row -> Objects.toString(row.get(name), ""));
  }

  @Override
  public String toString() {
    return parts.get(0).source() + (parts.size() > 1 ? " and " + (parts.size() - 1) + " more" : "");
  }
}
