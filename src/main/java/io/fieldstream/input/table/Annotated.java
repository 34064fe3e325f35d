package io.fieldstream.input.table;

import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A row with some more named texts, such as the parts of its file's name. */
record Annotated(Row row, Map<String, String> more) implements Row {
  @Override
  public @Nullable String get(String name) {
    String text = more.get(name);
    return text != null ? text : row.get(name);
  }

  @Override
  public List<String> names() {
    return row.names();
  }

  @Override
  public String origin() {
    return row.origin();
  }

  @Override
  public String content() {
    return row.content();
  }

  @Override
  public @Nullable List<Row> entries(String name) {
    List<Row> entries = row.entries(name);
    return entries == null ? null : annotated(entries);
  }

  @Override
  public List<Row> unwrap(String list) {
    return annotated(row.unwrap(list));
  }

  @Override
  public String wrapper() {
    return row.wrapper();
  }

  @Override
  public List<Row> byColumn(Predicate<String> wanted) {
    return annotated(row.byColumn(wanted));
  }

  @Override
  public boolean hasDecimalCommas() {
    return row.hasDecimalCommas();
  }

  @Override
  public Heading heading() {
    return row.heading();
  }

  private List<Row> annotated(List<Row> rows) {
    return rows.stream().map(one -> one.with(more)).toList();
  }
}
