package io.fieldstream.input.table;

import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One row of a file, or one JSON object. */
public interface Row {
  /** In a row of {@link #byColumn}, the name of its column. */
  String COLUMN = "$column";

  /** In a row of {@link #byColumn}, its cell. */
  String VALUE = "$value";

  /**
   * The text under a name or JSON pointer, without outer spaces; null if there is none. Names match
   * exactly if they can, else ignoring case.
   */
  @Nullable String get(String name);

  /** The names that {@link #get} knows. */
  List<String> names();

  /** The file and line, or the topic, partition and offset. */
  String origin();

  /** The row as it came. */
  String content();

  /**
   * The items of a nested list, each falling back on this row for what it lacks; null if there is
   * no such list.
   */
  default @Nullable List<Row> entries(String name) {
    return null;
  }

  /**
   * The rows that a JSON object wraps, or else this row itself.
   *
   * @param list the list that has them; if empty, GeoJSON's features or a table's data
   */
  default List<Row> unwrap(String list) {
    return List.of(this);
  }

  /** The pointer to the list that this row was unwrapped from, or empty. */
  default String wrapper() {
    return "";
  }

  /** A row for each cell under the wanted names. Each has the other cells and the heading too. */
  default List<Row> byColumn(Predicate<String> wanted) {
    return List.of(this);
  }

  /** What stands round the header. */
  default Heading heading() {
    return Heading.NONE;
  }

  /** This row with some more named texts. */
  default Row with(Map<String, String> more) {
    return this instanceof Broken || more.isEmpty() ? this : new Annotated(this, more);
  }

  /** Whether "1,234" can only be a decimal comma here. */
  default boolean hasDecimalCommas() {
    return false;
  }

  /** A row that could not be parsed. */
  record Broken(String problem, boolean tooLarge, String origin, String content) implements Row {
    @Override
    public @Nullable String get(String name) {
      return null;
    }

    @Override
    public List<String> names() {
      return List.of();
    }
  }
}
