package io.fieldstream.survey;

import io.fieldstream.table.Expectation;
import io.fieldstream.table.InputException;
import io.fieldstream.table.Row;
import io.fieldstream.table.RowReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A file's columns, and the parts that they seem to play. A column that is given a part is taken
 * out of the running for others.
 */
final class Columns {
  private static final int MAX_COLUMNS = 2000;

  private final Map<String, Column> free = new LinkedHashMap<>();

  /** The name of a nested list of objects, or empty. */
  String entries = "";

  long rows;

  Columns(Path file) {
    RowReader.forEach(
        file,
        Expectation.NOTHING,
        row -> {
          if (rows == 0) {
            entries =
                row.names().stream()
                    .filter(name -> row.entries(name) != null)
                    .findFirst()
                    .orElse("");
          }
          List<Row> items = entries.isEmpty() ? null : row.entries(entries);
          for (Row item : items == null ? List.of(row) : items) {
            rows += item instanceof Row.Broken ? 0 : 1;
            for (String name :
                new LinkedHashSet<>(
                    items == null
                        ? row.names()
                        : Stream.concat(row.names().stream(), item.names().stream()).toList())) {
              String text = item.get(name);
              if (text != null
                  && !name.isEmpty()
                  && (free.size() < MAX_COLUMNS || free.containsKey(name))) {
                free.computeIfAbsent(name, Column::new).add(text, row.hasDecimalCommas());
              }
            }
          }
        });
    if (rows == 0) {
      throw new InputException(file + " has no rows");
    }
  }

  Collection<Column> free() {
    return free.values();
  }

  /** Takes the first column that passes a test and has one of some names, the likeliest first. */
  Optional<Column> take(Predicate<Column> test, String... patterns) {
    Optional<Column> found =
        Arrays.stream(patterns)
            .flatMap(
                pattern ->
                    free.values().stream()
                        .filter(column -> column.isCalled(pattern) && test.test(column)))
            .findFirst();
    found.ifPresent(column -> free.remove(column.name));
    return found;
  }

  /** Takes a position's columns: longitude and latitude, or else x with perhaps y and z. */
  List<Column> takePosition() {
    Predicate<Column> numeric = column -> column.numbers.getCount() > column.words;
    Optional<Column> longitude =
        take(numeric, "lon|long|lng|longitude|länge|laenge", "(.*_)?(lon|lng|longitude)(_.*)?");
    Optional<Column> latitude = take(numeric, "lat|latitude|breite", "(.*_)?(lat|latitude)(_.*)?");
    if (longitude.isPresent() && latitude.isPresent()) {
      return List.of(longitude.get(), latitude.get());
    }
    List<Column> found = new ArrayList<>();
    for (String axis : List.of("x|easting|east|km|chainage", "y|northing|north", "z")) {
      Optional<Column> column =
          take(numeric, axis, "(utm_?|coord_?)?(" + axis + ")_?(loc|coord|m|km|utm)?");
      if (column.isEmpty()) {
        break;
      }
      found.add(column.get());
    }
    return found;
  }
}
