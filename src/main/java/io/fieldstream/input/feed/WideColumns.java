package io.fieldstream.input.feed;

import io.fieldstream.config.Arrangement;
import io.fieldstream.input.table.Coordinates;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.Text;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/** Takes a wide table's rows apart into their cells. Thread-safe. */
public final class WideColumns {
  private final Arrangement.Wide wide;
  private final List<String> keys;
  private final Map<String, Boolean> wanted = new ConcurrentHashMap<>();
  private final Map<String, Map<String, String>> parts = new ConcurrentHashMap<>();

  /** {@code keys} are the columns that hold no values, such as the time's. */
  public WideColumns(Arrangement.Wide wide, List<String> keys) {
    this.wide = wide;
    this.keys = keys.stream().map(Coordinates::cellOf).toList();
  }

  /** A row for each cell of values, with the parts of its column's name. */
  public List<Row> cells(Row row) {
    return row.byColumn(name -> wanted.computeIfAbsent(name, this::holdsValues)).stream()
        .map(
            cell ->
                cell.with(
                    parts.computeIfAbsent(
                        Objects.toString(cell.get(Row.COLUMN), ""), wide.names()::partsOf)))
        .toList();
  }

  private boolean holdsValues(String name) {
    return Text.indexOf(name, keys) < 0
        && wide.names().matches(name)
        && wide.except().stream().noneMatch(other -> other.matches(name));
  }
}
