package io.fieldstream.input.survey;

import io.fieldstream.input.files.Part;
import io.fieldstream.input.table.Expectation;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * Where JSON keeps its rows. Both are empty for a table.
 *
 * @param rows the list in an object that wraps them
 * @param entries the list in each row that has its values
 */
record Nesting(String rows, String entries) {
  private static final int ROWS_SEEN = 20;

  static Nesting of(Part part) {
    List<Row> first = new ArrayList<>();
    part.read(Expectation.NOTHING, ROWS_SEEN, bytes -> {}, first::add);
    List<Row> items =
        first.stream().flatMap(row -> row.unwrap("").stream()).limit(ROWS_SEEN).toList();
    String wrapper = items.isEmpty() ? "" : items.get(0).wrapper();
    String list = listIn(items);
    if (!wrapper.isEmpty() || list.isEmpty()) {
      return new Nesting(wrapper, list);
    }
    String inner = listIn(items.get(0).unwrap(list).stream().limit(ROWS_SEEN).toList());
    return inner.isEmpty() ? new Nesting("", list) : new Nesting(list, inner);
  }

  /** The longest list whose items say what, when or where, unlike a report's layers of cloud. */
  private static String listIn(List<Row> rows) {
    record Found(String name, int size) {}
    List<Found> found = new ArrayList<>();
    for (Row row : rows) {
      for (String name : row.names()) {
        List<Row> items = row.entries(name);
        if (items != null && items.stream().limit(ROWS_SEEN).anyMatch(Nesting::isTelling)) {
          found.add(new Found(name, items.size()));
        }
      }
    }
    return found.stream().max(Comparator.comparingInt(Found::size)).map(Found::name).orElse("");
  }

  private static boolean isTelling(Row item) {
    return item.names().stream()
        .anyMatch(
            name ->
                Term.VALUE.names(name)
                    ? Text.number(String.valueOf(item.get(name)), true) < Double.MAX_VALUE
                    : Stream.of(
                            Term.TIME, Term.LATITUDE_WITHIN, Term.Y, Term.POINT, Term.STATION_ID)
                        .anyMatch(term -> term.names(name)));
  }

  /** Passes on the rows that a row stands for, each with the names that it knows. */
  void forEach(Row row, BiConsumer<Row, List<String>> action) {
    for (Row outer : rows.isEmpty() && !entries.isEmpty() ? List.of(row) : row.unwrap(rows)) {
      List<Row> items = entries.isEmpty() ? null : outer.entries(entries);
      List<String> names = outer.names();
      if (items == null) {
        action.accept(outer, names);
      } else {
        List<String> shared = names.stream().filter(name -> !name.equals(entries)).toList();
        items.forEach(
            item ->
                action.accept(
                    item, Stream.concat(shared.stream(), item.names().stream()).toList()));
      }
    }
  }
}
