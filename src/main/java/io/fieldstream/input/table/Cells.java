package io.fieldstream.input.table;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A row of a table.
 *
 * @param text the row as it came, if it came as text
 */
record Cells(Header header, String[] cells, String source, long line, @Nullable String text)
    implements Row {
  @Override
  public @Nullable String get(String name) {
    int index = header.indexOf(name);
    if (index < 0) {
      if (!name.startsWith("$")) {
        return null;
      }
      String listed = header.heading.stations.get(name, this);
      return listed != null ? listed : header.heading.get(name, -1);
    }
    return index >= cells.length ? null : cells[index];
  }

  @Override
  public List<String> names() {
    return header.knownNames();
  }

  @Override
  public String origin() {
    return source + ":" + line;
  }

  @Override
  public String content() {
    return text != null ? text : String.join(",", cells);
  }

  @Override
  public boolean hasDecimalCommas() {
    return header.separator != Separator.COMMA;
  }

  @Override
  public Heading heading() {
    return header.heading;
  }

  @Override
  public List<Row> byColumn(Predicate<String> wanted) {
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < Math.min(cells.length, header.names.size()); i++) {
      if (!header.names.get(i).isEmpty() && wanted.test(header.names.get(i))) {
        rows.add(new OneCell(this, i));
      }
    }
    return rows;
  }

  /** One cell of a wide table, as a row of its own. */
  private record OneCell(Cells row, int column) implements Row {
    @Override
    public @Nullable String get(String name) {
      if (name.equals(COLUMN)) {
        return row.header.names.get(column);
      }
      if (name.equals(VALUE)) {
        return row.cells[column];
      }
      return row.header.indexOf(name) < 0 ? heading().get(name, column) : row.get(name);
    }

    @Override
    public List<String> names() {
      return List.of(COLUMN, VALUE);
    }

    @Override
    public String origin() {
      return row.origin() + "[" + (column + 1) + "]";
    }

    @Override
    public String content() {
      return row.cells[0] + ", " + get(COLUMN) + ": " + row.cells[column];
    }

    @Override
    public boolean hasDecimalCommas() {
      return row.hasDecimalCommas();
    }

    @Override
    public Heading heading() {
      return row.heading();
    }
  }
}
